"""The curves and look-up tables that the C pipeline applies, in the layout that it reads."""

from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import rules

DEFAULT_INK_LIMIT = 280
"""In percent, where no profile separates."""

Values: TypeAlias = NDArray[np.uint16]
Underbase: TypeAlias = Literal["by alpha", "by table"]


class Tables(NamedTuple):
    """The fields of ``ht_pipeline_options`` that halftone.h describes under the same names."""

    to_srgb: Values | None = None
    invert: bool = False
    curve: Values | None = None
    contrast: float = 1
    saturation: float = 1
    decoding: Values | None = None
    black_start: float = 0
    ink_limit: float = DEFAULT_INK_LIMIT / 100
    separation: Values | None = None
    grays: Sequence[Values] = ()
    exact_colors: Values | None = None
    text_black: bool = False
    mixtures: Values | None = None
    spot_tables: Sequence[Values] = ()
    ink_curves: Sequence[Values] = ()
    black_spot: int = 0
    paper: tuple[int, int, int] = (255, 255, 255)
    underbase: Underbase | None = None
    choke: tuple[int, int] = (0, 0)
    light_inks: float = 0
    final_ink_limit: float = 0
    picture_spots: int = 0

    @property
    def change_nothing(self) -> bool:
        """Whether every field has its default."""
        return all(
            not isinstance(value, np.ndarray) and value == default
            for value, default in zip(self, Tables(), strict=True)
        )

    @property
    def needs_only_luma(self) -> bool:
        """Whether one ink would come out the same from an RGB picture's luma."""
        steps = self.to_srgb, self.curve, self.decoding, self.separation, self.mixtures
        is_adjusted = self.contrast != 1 or self.saturation != 1
        return all(step is None for step in steps) and not (is_adjusted or self.spot_tables)


class Indexed(NamedTuple):
    """A palette, as a page of its indices needs it."""

    colors: NDArray[np.uint8]
    """(count, 3): the sRGB to write, in the user's order."""
    indices: NDArray[np.uint8]
    """For each of the method's own levels or colours, its place among those."""
    paper: int
    """The place of the colour that takes no ink."""
    grays: int
    """How many of the distinct colours lie between its black and white, with those two."""
    is_gray: bool
    """Whether the method takes it as the levels of one ink."""


def grid(points: int, channels: int = 3) -> NDArray[np.uint8]:
    """The number of each node of a table along each axis: (points, ..., points, channels)."""
    return np.moveaxis(np.indices((points,) * channels, np.uint8), 0, -1)


def as_table(nodes: Values) -> Values:
    """Nodes with the four values each that C reads."""
    table = np.zeros((*nodes.shape[:-1], 4), np.uint16)
    table[..., : nodes.shape[-1]] = nodes
    return table


def resampled(curve: Values, points: int) -> Values:
    """The same curve with so many points, read along its straight lines."""
    places = np.linspace(0, len(curve) - 1, points)
    return np.array(np.rint(np.interp(places, np.arange(len(curve)), curve)), np.uint16)


@cache
def srgb_decoding() -> Values:
    """Linear light for each 16-bit value."""
    return rules.srgb_decoding()
