"""What every output format does: it takes pages in turn, and each page band by band."""

from typing import IO, ClassVar, NamedTuple

from halftone_c._arrays import Dots
from halftone_c.writing.sheet import Sheet


class RawLayout(NamedTuple):
    """How raw rows are packed."""

    lsb_first: bool = False
    ink_is_zero: bool = False


class Encoder:
    """Writes to a file that stays open, and need not be seekable."""

    holds_pages: ClassVar[bool] = True
    sheet: Sheet

    def __init__(self, file: IO[bytes], layout: RawLayout) -> None:
        self.file, self.layout = file, layout

    def begin_page(self, sheet: Sheet) -> None:
        """Start a page. The sheet's own bands are not read."""
        self.sheet = sheet

    @property
    def takes_packed(self) -> bool:
        """Whether `write` wants this page's rows packed."""
        return self.sheet.is_bilevel

    def write(self, dots: Dots) -> None:
        """Add a band of the sheet."""
        raise NotImplementedError

    def end_page(self) -> None:
        """Finish the page."""

    def finish(self) -> None:
        """Finish the file."""

    def close(self) -> None:
        """Free what the encoder holds, whether or not the file was finished."""
