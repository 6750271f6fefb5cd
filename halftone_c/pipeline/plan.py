"""What will be done to a picture, decided from its header alone."""

from typing import TYPE_CHECKING

import numpy as np

from halftone_c import color
from halftone_c._levels import Levels
from halftone_c._native.pipeline import GRAYS_FOR_SMOOTHING
from halftone_c._tables import Tables
from halftone_c._wording import advice
from halftone_c.pipeline import methods, tables
from halftone_c.pipeline.geometry import Layout, Placement
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.tone import INKS
from halftone_c.reading.page import Dpi, Needs, Picture

if TYPE_CHECKING:
    from halftone_c.palettes.tables import PaletteJob

# A decoder shrinks by plain averaging, so this factor is left for the better filter to do.
_LEFT_TO_THE_FILTER = 2
_MAX_SIDE = 2**28  # HT_MAX_WIDTH in halftone.h
_PLACEHOLDER_DPIS = (72, 96, 180)  # what cameras and screenshots write


class Plan:
    """The page that a picture becomes: its size, resolution, inks and levels."""

    width: int
    height: int
    dpi: Dpi | None
    """These three are the output's."""
    layout: Layout
    """The page of coverage. It is smaller than the output if each pixel becomes a cell of dots."""
    letters: str
    """One for each plane of the output. A palette's indices are one plane."""
    levels: int
    """How many values a pixel of the output can take."""
    method_levels: Levels
    """The levels that the method works with. Of a palette, it sees only the distinct colours."""

    def __init__(
        self, picture: Picture, settings: Settings, one_ink_by_default: bool = False
    ) -> None:
        self.settings, self._picture = settings, picture
        self.method = methods.METHODS[settings.method]
        options = settings.method_options
        self.palette = options.get("device_palette", options.get("palette"))
        """The colours to write."""
        self.palette_job = None if self.palette is None else _palette_job(settings)
        self._inks = settings.tone.inks_for(picture.space, self._usual_inks(one_ink_by_default))
        self._choose_levels()
        layout = settings.geometry.lay_out(picture)
        self._choose_size(layout)
        self._check_size(layout.placement)

    def _usual_inks(self, one_ink_by_default: bool) -> str:
        if one_ink_by_default:
            return "gray"
        return "cmyk" if self._picture.space == "cmyk" else self.method.inks

    def _choose_levels(self) -> None:
        if self.palette_job:
            self.letters = "k"
            self.method_levels = self.palette_job.levels
            self.levels = len(self.palette)
        else:
            self.letters = INKS[self._inks]
            self.method_levels = _ink_levels(self.settings, self._inks)
            self.levels = self.method_levels.number

    def _choose_size(self, layout: Layout) -> None:
        geometry = self.settings.geometry
        cell_height, cell_width = self.method.cell(self.settings.method_options)
        self.dpi = layout.dpi
        if geometry.sets_size_of(self._picture):  # the coverage shrinks to a pixel for each cell
            self.width, self.height = layout.width, layout.height
            self.layout = geometry.in_cells(layout, cell_height, cell_width)
        else:  # each pixel grows into a cell
            self.width, self.height = layout.width * cell_width, layout.height * cell_height
            self.layout = layout
            if layout.dpi and not geometry.dpi:
                across, down = layout.dpi
                self.dpi = across * cell_width, down * cell_height
        if self.method.needs_dpi:
            self.dpi = self.dpi or methods.DEFAULT_DPI

    def _check_size(self, placed: Placement) -> None:
        """The picture counts before it is cropped, as well as the page."""
        limit = self.settings.reading.max_pixels
        for width, height in (self.width, self.height), (placed.width, placed.height):
            if width * height > limit:
                raise ValueError(
                    f"a print of {width}x{height} pixels is over the limit of {limit:.0f}"
                    + advice("lower {dpi}, {width} or {height}, or raise it with {max_pixels}")
                )
        longest = max(max(each.width, each.height) for each in (self, placed, self._picture))
        if longest > _MAX_SIDE:
            raise ValueError(f"a side of {longest} pixels is over the limit of {_MAX_SIDE}")

    @property
    def grays(self) -> int:
        """How many grays the output can show without mixing, with its black and white."""
        return self.palette_job.grays if self.palette_job else self.levels

    @property
    def has_separable_dots(self) -> bool:
        """Whether the method alone turns the pipeline's coverage into dots, row by row."""
        return self.method.streams and not self.palette_job

    def placeholder_dpi(self) -> float | None:
        """The picture's resolution, if that sets the print's size and looks like a default."""
        geometry, own = self.settings.geometry, self._picture.dpi
        if not own or own[0] != own[1] or own[0] not in _PLACEHOLDER_DPIS:
            return None
        if geometry.dpi is None:
            has_side_on_paper = bool(geometry.units - {"px"})
            sets_the_size = self.method.needs_dpi or has_side_on_paper
        else:  # the picture is resized from its own resolution, unless a side is given
            sets_the_size = self.dpi != own and not geometry.units
        return own[0] if sets_the_size else None

    def tables(self, decoded: Picture, masked: bool = False) -> Tables:
        """The colour work for the picture as its decoder gives it."""
        if decoded.space != self._picture.space:  # its luma, which has no use for the RGB profile
            decoded = decoded._replace(icc=None)
        if self.palette_job:
            adjusted = tables.to_adjusted_srgb(decoded, self.settings.tone)
            return self.palette_job.tables(adjusted, masked)
        return tables.for_inks(decoded, self.settings.tone, self._inks)

    def needs(self) -> Needs:
        """The least that the decoder can give."""
        turned = self._picture.turned(self.layout.turn)
        _, _, width, height = self.layout.placement
        shrinkage = min(turned.width / width, turned.height / height)
        one_ink = self.palette_job.is_gray if self.palette_job else self.letters == "k"
        resample = self.settings.geometry.resample
        reduction = 1 if resample == "crisp" else shrinkage / _LEFT_TO_THE_FILTER
        if resample == "auto" and self.grays >= GRAYS_FOR_SMOOTHING:
            resample = "smooth"
        return Needs(
            turn=self.layout.turn,
            reduction=reduction,
            luma=one_ink and self.tables(turned).needs_only_luma,
            size=(width, height),
            resample=resample,
        )


def _palette_job(settings: Settings) -> "PaletteJob":
    from halftone_c.palettes.tables import job_of

    tone = settings.tone
    return job_of(settings.method, settings.method_options, tone.linear, tone.intent)


def _ink_levels(settings: Settings, inks: str) -> Levels:
    """Each ink's levels, with the coverage that each one stands for.

    A gray or RGB file holds evenly spaced sRGB values, which are uneven in linear light. CMYK
    values are amounts of ink, and a printer's curve was measured on even levels: those stay even.
    """
    options = settings.method_options
    levels: Levels = options.get("levels", Levels())
    if levels.coverages or not settings.tone.linear or inks == "cmyk" or "printer" in options:
        return levels
    written = np.rint(np.linspace(0, 255, levels.number)[::-1])  # from paper to solid
    light = color.srgb_to_linear(written / 255)
    return Levels.of_samples(65535 - np.rint(light * 65535))
