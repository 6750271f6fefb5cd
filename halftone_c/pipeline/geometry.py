"""The size and resolution of the print, and where the picture lies on it."""

from dataclasses import dataclass
from typing import NamedTuple

from halftone_c._wording import advice, setting
from halftone_c.options.values import Length
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.page import Dpi, Picture

MAX_SIDE = 2**28  # HT_MAX_WIDTH in halftone.h
_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0}
_HUGE = 1e18  # pixels: keeps an absurd size finite, until the plan refuses it


class Placement(NamedTuple):
    """Where the picture lies on the page, in pixels. It may reach beyond the page."""

    left: int
    top: int
    width: int
    height: int


class Layout(NamedTuple):
    """A page, in pixels."""

    width: int
    height: int
    placement: Placement
    dpi: Dpi | None
    turn: Orientation


@dataclass(frozen=True)
class Geometry:
    """The print's size. Each field is declared in `halftone_c.options`."""

    dpi: Dpi | None
    width: Length | None
    height: Length | None
    fit: str
    align: str
    rotate: int | str
    mirror: bool
    resample: str
    sharpen: float

    def __post_init__(self) -> None:
        if self.fit != "contain":
            self._require_box(setting("fit", self.fit))
        if self.align != "center":
            self._require_box(setting("align", self.align))
            if self.fit == "stretch":
                raise ValueError(
                    f"{setting('align', self.align)} does not apply with "
                    f"{setting('fit', 'stretch')}, which neither pads nor crops"
                )
        if self.rotate == "auto":
            self._require_box(setting("rotate", "auto"))
        if self.resample != "auto" and not (self.dpi or self.width or self.height):
            raise ValueError(
                f"{setting('resample', self.resample)} does not apply without a size"
                + advice("give {width}, {height} or {dpi}")
            )

    def _require_box(self, what: str) -> None:
        if not (self.width and self.height):
            raise ValueError(
                f"{what} needs a box to fill" + advice("give both {width} and {height}")
            )

    def sets_size_of(self, picture: Picture) -> bool:
        """Whether the user has asked for a size, rather than for the picture's own pixels."""
        return bool(self.width or self.height or (self.dpi and picture.dpi))

    @property
    def units(self) -> set[str]:
        """The units of the sides that were given."""
        return {side.unit for side in (self.width, self.height) if side}

    def lay_out(self, picture: Picture) -> Layout:
        """The page for an upright picture."""
        if self.rotate != "auto":
            return self._lay_out(picture, int(self.rotate), self.fit)

        def share_filled(degrees: int) -> float:
            page = self._lay_out(picture, degrees, "contain")
            return page.placement.width * page.placement.height / (page.width * page.height)

        return self._lay_out(picture, max((0, 90), key=share_filled), self.fit)

    def in_cells(self, layout: Layout, cell_height: int, cell_width: int) -> Layout:
        """The same page with one pixel for each cell of dots. A partial cell counts as whole."""
        columns = _cells_over(layout.width, cell_width)
        rows = _cells_over(layout.height, cell_height)
        placed = layout.placement
        width = _cells_over(placed.width, cell_width)
        height = _cells_over(placed.height, cell_height)
        # Rounding must not open a gap at the side that the picture keeps to.
        left = columns - width if "right" in self.align else _nearest_cell(placed.left, cell_width)
        top = rows - height if "bottom" in self.align else _nearest_cell(placed.top, cell_height)
        placement = Placement(left, top, width, height)
        return layout._replace(width=columns, height=rows, placement=placement)

    def _lay_out(self, upright: Picture, degrees: int, fit: str) -> Layout:
        turn = Orientation.clockwise(degrees)
        picture = upright.turned(turn)
        dpi = self.dpi or picture.dpi
        box_width = in_pixels("width", self.width, dpi[0] if dpi else None)
        box_height = in_pixels("height", self.height, dpi[1] if dpi else None)
        exact_width = _scaled_width(picture, dpi, box_width, box_height, fit)

        if dpi and self.dpi is None and self.units == {"px"}:
            # The resolution changes with the pixels, so that the print stays as large on paper.
            dpi = dpi[0] * exact_width / picture.width, dpi[1] * exact_width / picture.width
        width, height = _whole(exact_width), _whole(_height_at(exact_width, picture, dpi))
        page_width, page_height = _whole(box_width or width), _whole(box_height or height)
        if fit == "stretch":
            width, height = page_width, page_height
        left = self._margin(page_width - width, "left", "right")
        top = self._margin(page_height - height, "top", "bottom")
        return Layout(page_width, page_height, Placement(left, top, width, height), dpi, turn)

    def _margin(self, spare: int, near_side: str, far_side: str) -> int:
        """How much of the spare room lies before the picture. Both are negative in cropping."""
        if near_side in self.align:
            return 0
        return spare if far_side in self.align else int(spare / 2)


def _scaled_width(
    picture: Picture, dpi: Dpi | None, box_width: float | None, box_height: float | None, fit: str
) -> float:
    """The picture's width on the page, in pixels and before rounding."""
    widths = []  # at which it would just meet each given side
    if box_width:
        widths.append(box_width)
    if box_height:
        widths.append(box_height / _height_at(1, picture, dpi))
    if widths:
        return max(widths) if fit == "cover" else min(widths)
    if dpi and picture.dpi:
        return picture.width * (dpi[0] / picture.dpi[0])
    return picture.width


def _height_at(width: float, picture: Picture, dpi: Dpi | None) -> float:
    """The height that keeps the picture's shape on paper, even where pixels are not square."""
    return picture.height * width / picture.width * _pixel_aspect(picture.dpi) / _pixel_aspect(dpi)


def _pixel_aspect(dpi: Dpi | None) -> float:
    """A pixel's height over its width."""
    return dpi[0] / dpi[1] if dpi else 1.0


def in_pixels(side: str, length: Length | None, dpi: float | None) -> float | None:
    """A length at a resolution. `side` is its name, for an error."""
    if length is None:
        return None
    if length.unit == "px":
        return min(length.amount, _HUGE)
    if dpi is None:
        raise ValueError(
            f"a {side} of {length.amount:g}{length.unit} needs a resolution, and the picture has "
            "none" + advice("give {dpi}")
        )
    return length.amount * (dpi / _PER_INCH[length.unit])


def _whole(pixels: float) -> int:
    return max(1, round(min(pixels, _HUGE)))


def _cells_over(pixels: int, cell: int) -> int:
    return (pixels + cell - 1) // cell


def _nearest_cell(position: int, cell: int) -> int:
    return (position + cell // 2) // cell
