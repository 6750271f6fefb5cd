"""The size and resolution of the print, and where the picture lies on it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from halftone_c import _checks
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import Dpi, Picture

FITS = ("contain", "cover", "stretch")
RESAMPLINGS = ("auto", "smooth", "crisp")
ROTATIONS = (0, 90, 180, 270, "auto")
_LENGTH = r"\s*(\d+\.?\d*|\.\d+)\s*(px|mm|cm|in|)\s*"
_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0}


class Layout(NamedTuple):
    """A page, in pixels."""

    width: int
    height: int
    placement: tuple[int, int, int, int]
    """The picture's left, top, width and height. It may reach beyond the page."""
    dpi: Dpi | None
    turn: Orientation


@dataclass(frozen=True)
class Geometry:
    """`halftone` explains each field."""

    dpi: float | Dpi | None = None
    width: int | str | None = None
    height: int | str | None = None
    fit: str = "contain"
    rotate: int | str = 0
    resample: str = "auto"

    def __post_init__(self) -> None:
        if self.dpi is not None:
            _checks.dpi(self.dpi)
        has_box = None not in (_parse("width", self.width), _parse("height", self.height))
        if _checks.choice("fit", self.fit, FITS) != "contain" and not has_box:
            raise ValueError(f"fit {self.fit!r} needs a box to fill: give both width and height")
        if isinstance(self.rotate, bool | float) or self.rotate not in ROTATIONS:
            raise ValueError(f"rotate must be 0, 90, 180, 270 or 'auto', got {self.rotate!r}")
        if self.rotate == "auto" and not has_box:
            raise ValueError("rotate 'auto' needs a box to fill: give both width and height")
        sized = (self.dpi, self.width, self.height) != (None, None, None)
        if _checks.choice("resample", self.resample, RESAMPLINGS) != "auto" and not sized:
            raise ValueError("resample does not apply without a size: give width, height or dpi")

    def sets_size_of(self, picture: Picture) -> bool:
        """Whether the user has asked for a size, rather than for the picture's own pixels."""
        return bool(self.width or self.height or (self.dpi and picture.dpi))

    @property
    def units(self) -> set[str]:
        """Those of the sides that were given."""
        sides = _parse("width", self.width), _parse("height", self.height)
        return {side[1] for side in sides if side}

    def lay_out(self, picture: Picture) -> Layout:
        """The page for an upright picture."""
        if self.rotate != "auto":
            return self._lay_out(picture, int(self.rotate), self.fit)

        def filled(degrees: int) -> float:
            page = self._lay_out(picture, degrees, "contain")
            return page.placement[2] * page.placement[3] / (page.width * page.height)

        return self._lay_out(picture, max((0, 90), key=filled), self.fit)

    def _lay_out(self, upright: Picture, degrees: int, fit: str) -> Layout:
        turn = Orientation.clockwise(degrees)
        picture = upright.turned(turn)
        dpi = picture.dpi if self.dpi is None else _checks.dpi(self.dpi)
        sides = _parse("width", self.width), _parse("height", self.height)
        box_width, box_height = (
            side and _in_pixels(*side, dpi, axis) for axis, side in enumerate(sides)
        )

        # On paper the picture keeps its shape, even where pixels are not square.
        def height_at(width: float) -> float:
            return picture.height * width / picture.width * _tallness(picture.dpi) / _tallness(dpi)

        widths = [width for width in (box_width, box_height and box_height / height_at(1)) if width]
        own_width = picture.width * (dpi[0] / picture.dpi[0] if dpi and picture.dpi else 1)
        width = (max if fit == "cover" else min)(widths, default=own_width)
        if dpi and self.dpi is None and self.units == {"px"}:
            dpi = (
                dpi[0] * width / picture.width,
                dpi[1] * width / picture.width,
            )  # as large on paper
        placed = _whole(width), _whole(height_at(width))
        page = _whole(box_width or placed[0]), _whole(box_height or placed[1])
        if fit == "stretch":
            placed = page
        left, top = (int((outer - inner) / 2) for outer, inner in zip(page, placed, strict=True))
        return Layout(*page, (left, top, *placed), dpi, turn)


def _whole(pixels: float) -> int:
    return max(1, round(min(pixels, 1e18)))


def _tallness(dpi: Dpi | None) -> float:
    return dpi[0] / dpi[1] if dpi else 1.0


def _in_pixels(amount: float, unit: str, dpi: Dpi | None, axis: int) -> float:
    if unit == "px":
        return min(amount, 1e18)
    if dpi is None:
        side = ("width", "height")[axis]
        raise ValueError(f"a {side} in {unit} needs a resolution, and it has none: give --dpi")
    return amount * (dpi[axis] / _PER_INCH[unit])


def _parse(name: str, length: int | str | None) -> tuple[float, str] | None:
    if not isinstance(length, str):
        return None if length is None else (_checks.integer(name, length, 1), "px")
    match = re.fullmatch(_LENGTH, length, re.IGNORECASE)
    unit = (match[2].lower() or "px") if match else ""
    if not match or not float(match[1]) or (unit == "px" and not match[1].isdigit()):
        raise ValueError(f"{name} must be like 384, 384px, 48mm or 4.5in, got {length!r}")
    return float(match[1]), unit
