"""Text files as people, Windows and spreadsheets save them."""

import codecs
from pathlib import Path

from halftone_c.storage.atomic import StrPath

_MAX_BYTES = 1 << 24
_ZIP = b"PK\3\4"
_BYTE_ORDER_MARK, _DOS_END_OF_FILE = "\ufeff", "\x1a"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_lines(path: StrPath) -> list[str]:
    """A small text file's lines, whatever its encoding and line ends."""
    with Path(path).open("rb") as file:
        data = file.read(_MAX_BYTES + 1)
    # Only numbers and ASCII names carry meaning, so a legacy code page need not be guessed.
    text = data.decode(_encoding_of(data), errors="replace")
    if data.startswith(_ZIP):
        raise ValueError("this is a spreadsheet or an archive, not text: save it as CSV")
    if "\0" in text:
        raise ValueError("this is not a text file")
    if len(data) > _MAX_BYTES:
        raise ValueError(f"this text is over the limit of {_MAX_BYTES >> 20} MiB")
    return text.replace(_BYTE_ORDER_MARK, "").rstrip(_DOS_END_OF_FILE).splitlines()


def _encoding_of(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    if b"\0" in data[:2]:  # UTF-16 with no mark, starting with an ASCII character
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"
