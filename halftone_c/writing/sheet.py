"""A halftone on its way out."""

from collections.abc import Callable, Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots

_METRES_AN_INCH = 0.0254
_LARGEST_INT32 = 2**31 - 1


class Sheet(NamedTuple):
    """One halftoned page. Its dots are made as its bands are read."""

    width: int
    height: int
    inks: str
    """A letter for each plane: "k", "cmy" or "cmyk"."""
    levels: int
    bands: Callable[[bool], Generator[Dots]]
    """Gives (rows, width, planes) of levels or palette indices, once. If asked for packed rows, it
    gives their bytes in place of the width."""
    dpi: tuple[float, float] | None = None
    palette: NDArray[np.uint8] | None = None
    paper: int = 0
    """The index of the palette's colour that takes no ink."""
    name: str | None = None
    """Of a plate's ink."""
    dpi_is_assumed: bool = False
    placeholder_dpi: float | None = None
    """The picture's resolution, if that set the size on paper and looks like a default."""

    @property
    def dots_per_metre(self) -> list[int]:
        """As PNG and BMP store the resolution; zeros if there is none."""
        return [min(round(dpi / _METRES_AN_INCH), _LARGEST_INT32) for dpi in self.dpi or (0, 0)]

    @property
    def is_gray(self) -> bool:
        """Whether it is the levels of one ink."""
        return len(self.inks) == 1 and self.palette is None

    @property
    def is_bilevel(self) -> bool:
        """Whether it is one ink's dots."""
        return self.is_gray and self.levels == 2
