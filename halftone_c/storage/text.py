"""Text files as people, Windows and spreadsheets save them."""

import codecs
from pathlib import Path

from halftone_c.storage.atomic import StrPath

_MAX_BYTES = 1 << 24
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
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    # Only numbers and ASCII names carry meaning, so a legacy code page need not be guessed.
    text = data.decode(encoding, errors="replace")
    if data.startswith(b"PK\3\4"):
        raise ValueError("this is a spreadsheet or an archive, not text: save it as CSV")
    if "\0" in text:
        raise ValueError("this is not a text file")
    if len(data) > _MAX_BYTES:
        raise ValueError(f"this text is over the limit of {_MAX_BYTES >> 20} MiB")
    return text.replace("\ufeff", "").rstrip("\x1a").splitlines()
