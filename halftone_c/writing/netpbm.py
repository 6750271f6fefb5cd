"""Netpbm's formats."""

from halftone_c._arrays import Dots
from halftone_c.writing import pixels
from halftone_c.writing.encoder import Encoder
from halftone_c.writing.sheet import Sheet

_OTHERWISE = "write TIFF, PNG or PAM; or for several inks, put {ink} in the name"


class Pbm(Encoder):
    """One bilevel ink."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if not sheet.is_gray or sheet.levels > 2:
            raise ValueError("PBM holds one ink at two levels: " + _OTHERWISE)
        self.file.write(b"P4\n%d %d\n" % (sheet.width, sheet.height))

    def write(self, dots: Dots) -> None:
        self.file.write(dots.tobytes())


class Pgm(Encoder):
    """One ink, with a value for each level."""

    takes_packed = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        if not sheet.is_gray:
            raise ValueError("PGM holds one ink: " + _OTHERWISE)
        self.file.write(b"P5\n%d %d\n%d\n" % (sheet.width, sheet.height, sheet.levels - 1))

    def write(self, dots: Dots) -> None:
        self.file.write((self.sheet.levels - 1 - dots).tobytes())


class Ppm(Encoder):
    """Anything, as RGB."""

    takes_packed = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        self.file.write(b"P6\n%d %d\n255\n" % (sheet.width, sheet.height))

    def write(self, dots: Dots) -> None:
        self.file.write(pixels.rgb(self.sheet, dots).tobytes())


class Pam(Encoder):
    """Gray, RGB or CMYK, with a value for each level."""

    takes_packed = False

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        color_kind = b"CMYK" if sheet.inks == "cmyk" else b"RGB"
        kind = b"GRAYSCALE" if sheet.is_gray else color_kind
        depth, maxval = (len(sheet.inks), sheet.levels - 1) if sheet.palette is None else (3, 255)
        header = b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n"
        self.file.write(header % (sheet.width, sheet.height, depth, maxval, kind))

    def write(self, dots: Dots) -> None:
        if self.sheet.palette is not None:
            dots = pixels.rgb(self.sheet, dots)
        elif self.sheet.inks != "cmyk":
            dots = self.sheet.levels - 1 - dots
        self.file.write(dots.tobytes())


class Pnm(Encoder):
    """For each page, the plainest of netpbm's formats that holds it."""

    def begin_page(self, sheet: Sheet) -> None:
        super().begin_page(sheet)
        kind: type[Encoder]
        if sheet.is_gray:
            kind = Pbm if sheet.is_bilevel else Pgm
        else:
            kind = Pam if sheet.inks == "cmyk" else Ppm
        self._page = kind(self.file, self.options)
        self._page.begin_page(sheet)

    def write(self, dots: Dots) -> None:
        self._page.write(dots)
