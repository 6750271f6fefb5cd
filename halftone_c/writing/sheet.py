"""A halftone on its way out."""

from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots
from halftone_c.inks.ink_set import InkSet

_METRES_AN_INCH = 0.0254
_LARGEST_INT32 = 2**31 - 1


class Sheet(NamedTuple):
    """One halftoned page. Its dots are made as its bands are read."""

    width: int
    height: int
    inks: str
    """A letter for each plane, as an `Ink` has."""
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
    ink_set: InkSet | None = None
    """The names and colours of the planes, unless there is a palette or this is one plate."""
    coverages: tuple[int, ...] | None = None
    """Of each level, on the 16-bit scale, if they are uneven."""
    remarks: Sequence[str] = ()
    """What will not be printed."""

    @property
    def needs_simulating(self) -> bool:
        """Whether a picture can only show what its inks would print, and not hold them."""
        return self.ink_set is not None and not self.ink_set.is_plain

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
