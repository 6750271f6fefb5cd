"""Palette files that are text: GIMP's, JASC's, Paint.NET's, plain lists and spreadsheets."""

import csv
import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

Entry: TypeAlias = str | list[int]
"""Three numbers, or text that should name a colour."""

_PADDING = '",;\t '  # a spreadsheet quotes and pads even a line that is no row
_DELIMITERS = "\t;,"
_MAX_TITLE_ROWS = 20
_SHORTEST_MISTYPED_CODE = 5
_LIKENESS = 0.8  # difflib's ratio, from which words are taken for a misspelt colour
_HEADINGS = {"red": "r", "green": "g", "blue": "b", "alpha": "a", "colour": "color", "rgb": "hex"}
_NAME_HEADINGS = ("name", "ink", "color")
_NUMBERS_AT_AN_END = re.compile(r"^(\d{1,3}\s+){1,3}(?=\D)|(\s+\d{1,3}){3}$")
_WHOLE_NUMBER = re.compile(r"(\d{1,9})(?:[.,]0+)?")  # a spreadsheet may write 255.0 or 255,0
_TRIPLE = re.compile(r"[\s,;]+".join([r"(\d{1,3})(?:\.0+)?"] * 3) + r"(?:[\s,;]+[^\d\s,;].*)?")
_TRAILING_REMARK = re.compile(r"[\s,;]+([^\d\s,;].*)?$")
_CODE = re.compile(r"(0x)?[0-9a-f]{6}|#.+|rgb\(.*", re.IGNORECASE)
_PAINT_NET_CODE = re.compile(r"(?P<alpha>[0-9a-f]{2})(?P<rgb>[0-9a-f]{6})", re.IGNORECASE)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|[A-Z]+[!?])(?=$|[,;\t])")
_COMMENT = re.compile(
    r"""
    $ | //
    | sep=.$                                # Excel's note of its delimiter
    | ;(?![\s;]*([\d.,]+;){2}[\d.,]+[;\s]*$)  # Paint.NET's, but not a row with an empty first cell
    | \#(?![0-9a-f]{3}([0-9a-f]{3})?\b)     # but not a hex code
    """,
    re.IGNORECASE | re.VERBOSE,
)
_NUMBERED_NAME = re.compile(r"#\s*\d")
_HEX_CODE = re.compile(r"#[0-9a-f]{3}|#?[0-9a-f]{6}", re.IGNORECASE)
_LABEL = re.compile(r'(name|columns):|"?r(ed)?\W+g(reen)?\W+b(lue)?\b', re.IGNORECASE)
_GIMP_HEADER = re.compile(r"$|#|gimp palette|(name|columns|channels):", re.IGNORECASE)


def entries(lines: list[str]) -> Iterator[tuple[int, Entry, str]]:
    """Each opaque colour, after its line's number and before its name, which may be empty.

    Lines are parsed only as they are asked for.
    """
    first = next((line.strip().strip(_PADDING).lower() for line in lines if line.strip()), "")
    if first.startswith("gimp palette"):
        return _gimp(lines)
    return _jasc(lines) if first == "jasc-pal" else _table(lines)


def _integers(fields: list[str]) -> list[int] | None:
    matches = [_WHOLE_NUMBER.fullmatch(field) for field in fields]
    return [int(match[1]) for match in matches if match] if all(matches) else None


def _leading_integers(text: str, count: int) -> list[int] | None:
    fields = re.split(r"[\s,;]+", text.replace('"', "").strip())[:count]
    return _integers(fields) if len(fields) == count else None


def _gimp(lines: list[str]) -> Iterator[tuple[int, Entry, str]]:
    """Three numbers and any name. Aseprite adds a column of alpha."""
    columns = 3
    for number, line in enumerate(lines, 1):
        text = line.strip().strip(_PADDING)
        if re.match(r"channels:\s*rgba", text, re.IGNORECASE):
            columns = 4
        elif not _GIMP_HEADER.match(text):
            values = _leading_integers(text, columns)
            if values is None:
                yield number, text, ""
            elif values[3:] != [0]:
                name = "".join(re.split(r"[\s,;]+", text, maxsplit=columns)[columns:]).strip('" ')
                yield number, values[:3], "" if name == "Untitled" else name


def _jasc(lines: list[str]) -> Iterator[tuple[int, Entry, str]]:
    """After its name come a version and the count."""
    texts = (line.strip().strip(_PADDING) for line in lines)
    rows = [(number, text) for number, text in enumerate(texts, 1) if text]
    header, colours = rows[:3], rows[3:]
    if len(header) < 3 or _leading_integers(header[2][1], 1) != [len(colours)]:
        raise ValueError(f"its third line must give the count of colours, which is {len(colours)}")
    for number, text in colours:
        yield number, _leading_integers(text, 3) or text, ""


class _Row(NamedTuple):
    """A record of CSV. A quoted cell may carry it over several lines."""

    number: int
    text: str
    cells: list[str]
    delimiter: str

    @property
    def as_headings(self) -> list[str]:
        """Its cells in a standard spelling if they head a table's columns, or else nothing."""
        names = [_HEADINGS.get(cell.lower(), cell.lower()) for cell in self.cells]
        is_heading = {"r", "g", "b"} <= {*names} or {"hex", "color", "name"} & {*names}
        return names if is_heading else []

    @property
    def heads_values(self) -> bool:
        """Whether its headings say which columns hold a colour's numbers or code."""
        return {"r", "g", "b"} <= {*self.as_headings} or "hex" in self.as_headings


def _table(lines: list[str]) -> Iterator[tuple[int, Entry, str]]:
    """A colour a row, perhaps under a title and headings."""
    heading = _heading_row(lines)
    if heading:
        headings = heading.as_headings
        rows = _rows(lines, heading.number - 1, heading.delimiter if len(headings) > 1 else None)
    else:
        headings, rows = [], _without_title(_rows(lines))
    for row in rows:
        if row.as_headings and not _has_values(row):
            headings = row.as_headings
        elif not _LABEL.match(row.text):
            entry = _entry(row, headings)
            if entry is not None:
                yield row.number, entry, _name(row, headings, entry)


def _heading_row(lines: list[str]) -> _Row | None:
    """The row of headings, if only titles lie above it. A title may hold a heading's word."""
    found = None
    for _, row in zip(range(_MAX_TITLE_ROWS), _rows(lines), strict=False):
        if row.heads_values:
            return row
        if _has_values(row):
            break
        if row.as_headings:
            found = found or row
    return found


def _without_title(rows: Iterator[_Row]) -> Iterator[_Row]:
    """Words above rows of numbers or codes are a title. Elsewhere they may be a misspelt colour."""
    top = [row for _, row in zip(range(2), rows, strict=False)]
    if len(top) == 2 and _has_values(top[1]) and not _has_values(top[0]):
        first, *others = filter(None, top[0].cells)
        if first[0].isalpha() and not others and not _resembles_colour(first):
            del top[0]
    yield from top
    yield from rows


def _resembles_colour(words: str) -> bool:
    """Whether it is a colour's name or code, or would be but for a slip."""
    from PIL import ImageColor

    letters = words.lower().replace(" ", "")
    if "(" in letters[:4] or _is_mistyped_code(words):  # as in hsl(0, 0%, 0%)
        return True
    return any(_is_slip_for(letters, name) for name in ImageColor.colormap)


def _is_mistyped_code(word: str) -> bool:
    strays = re.sub("[0-9a-f]", "", word.lower())
    return len(word) >= _SHORTEST_MISTYPED_CODE and len(strays) <= 1


def _is_slip_for(letters: str, name: str) -> bool:
    if len(letters) == len(name):
        wrong = sum(typed != meant for typed, meant in zip(letters, name, strict=True))
        if wrong <= 1 or sorted(letters) == sorted(name):
            return True
    return bool(difflib.get_close_matches(letters, [name], cutoff=_LIKENESS))


def _rows(lines: list[str], start: int = 0, delimiter: str | None = None) -> Iterator[_Row]:
    """The rows that are not blank or comments. With no delimiter given, each finds its own."""
    while start < len(lines):
        line = lines[start].strip()
        if error_cell := _SPREADSHEET_ERROR.match(line):  # it would pass for a comment
            raise ValueError(
                f"line {start + 1}: {error_cell[0]} is a spreadsheet's error: mend that cell"
            )
        if _COMMENT.match(line) and not _is_row_after_all(line, delimiter):
            start += 1
            continue
        if delimiter and (delimiter in _outside_brackets(line) or line.startswith('"')):
            row = _record(lines, start, delimiter)
        else:
            row = _likeliest_record(lines, start)
        start += row.text.count("\n") + 1
        if any(row.cells):
            yield row


def _is_row_after_all(line: str, delimiter: str | None) -> bool:
    """Whether what starts as a comment does is a row, as a spreadsheet writes it.

    `delimiter` is that of the table's headings, if it has any.
    """
    if not line.startswith(("#", ";") if delimiter == ";" else "#"):
        return False
    try:
        row = _record([line], 0, delimiter) if delimiter else _likeliest_record([line], 0)
    except ValueError:  # a comment need not close its quotation marks
        return False
    first, *others = row.cells
    if first in ("", "#") and row.heads_values:
        return True
    if not (_first_run(others) or any(map(_HEX_CODE.fullmatch, others))):
        return False
    if not delimiter:  # so "# 2 inks, #000" and "#9,9,9,9" are comments
        return first[1:2].isdigit() and not first[1:].isdigit()
    return not first or bool(_NUMBERED_NAME.match(first))


def _likeliest_record(lines: list[str], start: int) -> _Row:
    """A name may hold one delimiter while another parts the cells, so each is tried."""
    readings: list[_Row] = []
    for delimiter in _DELIMITERS:
        row = _record(lines, start, delimiter)
        if not readings or (len(row.cells) > 1 and delimiter in _outside_brackets(row.text)):
            readings.append(row)
    return max(readings, key=_likelihood)


def _outside_brackets(text: str) -> str:
    """The commas of rgb(200, 0, 0) are no delimiters."""
    return re.sub(r"\([^()]*\)", "", text)


def _likelihood(row: _Row) -> tuple[bool, bool]:
    is_split = len(row.cells) > 1
    return is_split and bool(row.as_headings or _cells_have_values(row.cells)), is_split


def _record(lines: list[str], start: int, delimiter: str) -> _Row:
    def following_lines() -> Iterator[str]:
        yield from (lines[index] + "\n" for index in range(start, len(lines)))
        raise csv.Error("a quotation mark is never closed")

    reader = csv.reader(following_lines(), delimiter=delimiter, skipinitialspace=True)
    try:
        cells = [cell.strip() for cell in next(reader)]
    except csv.Error as error:
        raise ValueError(f"line {start + 1}: {error}") from None
    text = "\n".join(line.strip() for line in lines[start : start + reader.line_num])
    return _Row(start + 1, text, cells, delimiter)


def _has_values(row: _Row) -> bool:
    """Whether it gives a colour by numbers or a code, which a title would not."""
    return bool(_bare_triple(row)) or _cells_have_values(row.cells)


def _cells_have_values(cells: list[str]) -> bool:
    has_code = any(_CODE.fullmatch(cell) or _PAINT_NET_CODE.fullmatch(cell) for cell in cells)
    return has_code or len(_first_run(cells)) >= 3


def _bare_triple(row: _Row) -> list[int] | None:
    """Three numbers with any separators, and then perhaps a name."""
    text = " ".join(row.text.replace('"', "").strip(_PADDING).splitlines())
    triple = _TRIPLE.fullmatch(text)
    return [int(part) for part in triple.groups()] if triple else None


def _first_run(cells: list[str]) -> list[int]:
    """The first three or more numbers in a row, whether in cells of their own or in one."""
    run: list[int] = []
    for cell in filter(None, cells):
        numbers = _integers(cell.split())
        if numbers and not re.search(r"\d{4}", cell):  # 000000 is a code
            run += numbers
        elif len(run) >= 3:
            break
        else:  # a name may be followed by its numbers, with only spaces between
            trailing = re.search(r"(?<!\S)(\d{1,3}\s+){2,}\d{1,3}(?!\S)", cell)
            run = [int(part) for part in trailing[0].split()] if trailing else []
    return run if len(run) >= 3 else []


def _entry(row: _Row, headings: list[str]) -> Entry | None:
    """The row's colour, or None if it is transparent."""
    named = dict(zip(headings, row.cells, strict=False))
    if _integers([named.get("a", "")]) == [0]:
        return None
    if {"r", "g", "b"} <= named.keys():
        values = [named[letter] or "?" for letter in "rgb"]
        return _integers([_TRAILING_REMARK.sub("", value) for value in values]) or " ".join(values)
    if "hex" in named:  # a spreadsheet takes 000000 for the number 0
        return named["hex"].zfill(6) if named["hex"].isdecimal() else named["hex"]
    if not headings and (triple := _bare_triple(row)):
        return triple
    return _unlabelled_entry(row)


def _name(row: _Row, headings: list[str], entry: Entry) -> str:
    """The cell under such a heading, or else the first words that are no part of the colour."""
    named = dict(zip(headings, row.cells, strict=False))
    for heading in _NAME_HEADINGS:
        if heading in named and named[heading] != entry and not _is_value(named[heading]):
            return " ".join(named[heading].split())
    if headings:
        return ""
    words = (_NUMBERS_AT_AN_END.sub("", cell) for cell in row.cells if cell != entry)
    return " ".join(next((each for each in words if each and not _is_value(each)), "").split())


def _is_value(cell: str) -> bool:
    is_code = _HEX_CODE.fullmatch(cell) or _PAINT_NET_CODE.fullmatch(cell)
    return bool(is_code or cell.lower().startswith("rgb(") or _integers(cell.split()))


def _unlabelled_entry(row: _Row) -> Entry | None:
    filled = [cell for cell in row.cells if cell]
    if code := _PAINT_NET_CODE.fullmatch(filled[0]):
        return None if code["alpha"] == "00" else code["rgb"]
    run = _first_run(filled)
    if len(run) > 3:
        raise ValueError(
            f"line {row.number}: which of {' '.join(map(str, run))} are the colour? "
            "Add a row of headings with R, G and B"
        )
    codes = [*filter(_CODE.fullmatch, filled)]
    if len(codes) > 1 and _NUMBERED_NAME.match(codes[0]) and not _HEX_CODE.fullmatch(codes[0]):
        del codes[0]
    return run or next(iter(codes), " ".join(filled))
