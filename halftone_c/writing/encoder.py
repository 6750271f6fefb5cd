"""What every output format does: it takes pages in turn, and each page band by band."""

from typing import IO, ClassVar, NamedTuple

from halftone_c._arrays import Dots
from halftone_c._workers import ALONE, Workers
from halftone_c.writing import pixels
from halftone_c.writing.sheet import Sheet

COMPRESSIONS = {"group4": 4, "deflate": 8, "lzw": 5, "packbits": 32773, "none": 1}
"""With TIFF's number for each."""


class WriteOptions(NamedTuple):
    """The user's choices within a format."""

    lsb_first: bool = False
    ink_is_zero: bool = False
    """These two are for raw rows, and for the C source that holds them."""
    compression: str | None = None
    """For TIFF."""
    eight_bits: bool = False
    """No sample or index is narrower than a byte."""
    file_stem: str = ""
    """What C source names its arrays after. `write_sheets` fills it in for each file."""
    workers: Workers = ALONE
    """For the formats that are compressed."""


class Encoder:
    """Writes to a file that stays open, and need not be seekable."""

    holds_pages: ClassVar[bool] = True
    sheet: Sheet

    def __init__(self, file: IO[bytes], options: WriteOptions) -> None:
        self.file, self.options = file, options

    def begin_page(self, sheet: Sheet) -> None:
        """Start a page. The sheet's own bands are not read."""
        self.sheet = sheet

    @property
    def takes_packed(self) -> bool:
        """Whether `write` wants this page's rows packed."""
        return self.sheet.is_bilevel and not self.options.eight_bits

    @property
    def gray_bits(self) -> int:
        """The depth for this page, if it is gray."""
        return 8 if self.options.eight_bits else pixels.gray_bits(self.sheet.levels)

    def light_rows(self, dots: Dots, bits: int) -> Dots:
        """A gray page's band as packed rows in which 0 is black."""
        if self.takes_packed:
            return ~dots[..., 0]
        return ~pixels.pack(pixels.ink_amounts(dots[..., 0], self.sheet.levels, bits), bits)

    def write(self, dots: Dots) -> None:
        """Add a band of the sheet."""
        raise NotImplementedError

    def end_page(self) -> None:
        """Finish the page."""

    def finish(self) -> None:
        """Finish the file."""

    def close(self) -> None:
        """Free what the encoder holds, whether or not the file was finished."""
