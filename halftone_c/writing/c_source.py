"""C source for firmware: an X bitmap, or a header that holds any sheet or a set-up."""

import re
import unicodedata
from typing import IO

import numpy as np

from halftone_c._arrays import Dots, packed_bits
from halftone_c.writing.encoder import Encoder, WriteOptions
from halftone_c.writing.raw import raw_rows
from halftone_c.writing.sheet import Sheet

_LONGEST_NAME = 63  # readers of XBM have short buffers for its first lines
_BYTES_A_LINE = 16
_BYTE_AS_TEXT = np.array([list(b"0x%02x, " % value) for value in range(256)], np.uint8)


class Xbm(Encoder):
    """An X11 bitmap: one ink at two levels, with the first pixel in the lowest bit."""

    holds_pages = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if not sheet.is_bilevel:
            raise ValueError(
                "XBM holds one ink at two levels: write a C array (.h); "
                "or for several inks or colours, put {ink} in the name"
            )
        name = identifier(self.options.file_stem)
        # Readers match these lines as text, so there is no comment and no const.
        self.file.write(
            f"#define {name}_width {sheet.width}\n"
            f"#define {name}_height {sheet.height}\n"
            f"static unsigned char {name}_bits[] = {{\n".encode()
        )

    def write(self, dots: Dots) -> None:
        rows = raw_rows(dots, self.sheet.levels, self.options._replace(lsb_first=True))
        self.file.write(_as_initializers(rows))

    def end_page(self) -> None:
        self.file.write(b"};\n")


class CHeader(Encoder):
    """The bytes of raw output as an array, with macros that describe them.

    A later page has the same, with ``_page2`` and so on after the name.
    """

    takes_packed = True

    def __init__(self, file: IO[bytes], options: WriteOptions) -> None:
        super().__init__(file, options)
        self._name = identifier(options.file_stem)
        self._page_names: list[str] = []

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if self._page_names:
            name = f"{self._name}_page{len(self._page_names) + 1}"
        else:
            name = self._name
            self._write_lines(f"#ifndef {name}_included", f"#define {name}_included")
        self._page_names.append(name)

        bits = packed_bits(sheet.levels)
        facts = {
            "width": sheet.width,
            "height": sheet.height,
            "planes": len(sheet.inks),
            "levels": sheet.levels,
            "bits_per_pixel": bits,
            "row_bytes": (sheet.width * bits + 7) // 8,
        }
        self._write_lines("", *(f"#define {name}_{fact} {value}" for fact, value in facts.items()))
        if sheet.palette is not None:
            colors = (f"{{{red}, {green}, {blue}}}," for red, green, blue in sheet.palette.tolist())
            self._write_lines(f"static const unsigned char {name}_palette[][3] = {{", *colors, "};")
        self._write_lines(self._layout_comment(), f"static const unsigned char {name}_bits[] = {{")

    def write(self, dots: Dots) -> None:
        self.file.write(_as_initializers(raw_rows(dots, self.sheet.levels, self.options)))

    def end_page(self) -> None:
        self._write_lines("};")

    def finish(self) -> None:
        name, pages = self._name, self._page_names
        self._write_lines("", f"#define {name}_pages {len(pages)}")
        if len(pages) > 1:
            table = f"static const unsigned char *const {name}_page_bits[] = {{"
            self._write_lines(table, *(f"{page}_bits," for page in pages), "};")
        self._write_lines("", "#endif")

    def _layout_comment(self) -> str:
        """Only fixed text goes into a comment, which a user's words could end."""
        sheet, options = self.sheet, self.options
        end = "lowest" if options.lsb_first else "highest"
        sentences = [f"Rows from the top, with the first pixel in a byte's {end} bits."]
        if sheet.palette is None:
            sentences.append(f"Paper has every bit {int(options.ink_is_zero)}.")
        else:
            sentences.append(
                "A pixel is an index into the palette"
                + (", with every bit inverted." if options.ink_is_zero else ".")
            )
        if len(sheet.inks) > 1:
            order = "in printing order" if sheet.needs_simulating else ", ".join(sheet.inks.upper())
            sentences.append(f"Each row comes once for each plane: {order}.")
        return "/* " + "\n * ".join(sentences) + " */"

    def _write_lines(self, *lines: str) -> None:
        self.file.write("".join(line + "\n" for line in lines).encode())


def setup_as_header(data: bytes, file_stem: str) -> bytes:
    """A set-up's bytes as an array, at the alignment that C needs to read them in place."""
    name = identifier(file_stem)
    opening = f"""\
/* A halftone-c set-up: ht_setup_load({name}_setup, sizeof {name}_setup, &setup, &options) */
#ifndef {name}_setup_included
#define {name}_setup_included

#if defined(__GNUC__)
__attribute__((aligned(4)))
#elif defined(_MSC_VER)
__declspec(align(4))
#elif defined(__cplusplus)
alignas(4)
#else
_Alignas(4)
#endif
static const unsigned char {name}_setup[{len(data)}] = {{
"""
    array = _as_initializers(np.frombuffer(data, np.uint8).reshape(1, -1))
    return opening.encode() + array + b"};\n\n#endif\n"


def identifier(stem: str) -> str:
    """A file's name as the start of C identifiers. Each gets a suffix, so keywords are safe."""
    characters = []
    for character in unicodedata.normalize("NFKD", stem):
        if character.isascii():
            characters.append(character)
        elif character.isalnum():  # by its code, so that names in other scripts stay distinct
            characters.append(f"u{ord(character):04x}")
    # The end is kept, as that is where a page's number and an ink's name stand.
    name = re.sub("[^A-Za-z0-9]+", "_", "".join(characters))[-_LONGEST_NAME:].strip("_")
    if name[:1].isalpha():
        return name
    return f"halftone_{name}" if name else "halftone"


def _as_initializers(rows: Dots) -> bytes:
    """(rows, bytes) as hexadecimal with commas. Each row starts a new line."""
    text = _BYTE_AS_TEXT[rows]
    last_characters = text[..., -1]
    last_characters[:, _BYTES_A_LINE - 1 :: _BYTES_A_LINE] = ord("\n")
    last_characters[:, -1] = ord("\n")
    return text.tobytes()
