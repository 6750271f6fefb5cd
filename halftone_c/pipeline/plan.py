"""What will be done to a picture, decided from its header alone."""

from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from halftone_c import _progress, color
from halftone_c._checks import Progress
from halftone_c._levels import Levels
from halftone_c._native.pipeline import GRAYS_FOR_SMOOTHING
from halftone_c._tables import Tables
from halftone_c._wording import advice
from halftone_c.diffusion.kernels import INKS_TOGETHER
from halftone_c.inks.ink_set import InkSet, process_inks
from halftone_c.pipeline import methods, tables
from halftone_c.pipeline.choosing_inks import (
    choke_in_pixels,
    choose_inks,
    has_ink_limit,
    is_solved,
    remarks_on,
)
from halftone_c.pipeline.geometry import Layout, Placement
from halftone_c.pipeline.printer_curves import Correction, has_printer_model, share_correction
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Dpi, Needs, Picture

if TYPE_CHECKING:
    from halftone_c.palettes.tables import PaletteJob

Output: TypeAlias = Literal["one ink", "picture", "plates"]
"""What the page will be written as, which decides how many inks it can have."""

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

    def __init__(self, picture: Picture, settings: Settings, output: Output = "picture") -> None:
        self.settings, self._picture = settings, picture
        self.method = methods.METHODS[settings.method]
        options = settings.method_options
        self.palette = options.get("device_palette", options.get("palette"))
        """The colours to write."""
        self.palette_job = None if self.palette is None else _palette_job(settings)
        self.ink_set = process_inks("gray")
        """A palette's indices are written as one ink's levels are."""
        if not self.palette_job:
            usual, with_spots = self._usual_inks(output), output == "plates"
            self.ink_set = choose_inks(picture, settings.tone, usual, with_spots)
        self._choose_levels()
        layout = settings.geometry.lay_out(picture)
        self._choose_size(layout)
        self._check_size(layout.placement)
        self._choke = choke_in_pixels(settings.tone, self.dpi, self.method.cell(options))

    def _usual_inks(self, output: Output) -> str:
        if output == "one ink":
            return "gray"
        return "cmyk" if self._picture.space == "cmyk" else self.method.inks

    def _choose_levels(self) -> None:
        if self.palette_job:
            self.letters = "k"
            self.method_levels = self.palette_job.levels
            self.levels = len(self.palette)
        else:
            self.letters = self.ink_set.letters
            self.method_levels = _ink_levels(self.settings, self.ink_set)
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
    def remarks(self) -> list[str]:
        """What the picture holds, or the options ask for, that will not be printed."""
        return remarks_on(self.ink_set, self._picture, self.settings.tone)

    def job(self, progress: Progress = _progress.silent) -> methods.Job:
        """What the method is told."""
        return self._plain_job._replace(options=self._correction.options, progress=progress)

    @cached_property
    def _plain_job(self) -> methods.Job:
        """With the whole correction for the printer still left to the method."""
        options = dict(self.settings.method_options)
        kernel = options.get("kernel", self.settings.method)
        # Plates that are printed in turn are never in such register that dots could avoid others.
        has_other_inks = self.ink_set.has_other_inks or self._is_solved
        keeps_dots_apart = isinstance(kernel, str) and kernel in (*INKS_TOGETHER, "dbs")
        if has_other_inks and keeps_dots_apart and len(self.letters) > 1:
            options.setdefault("independent_inks", True)
        has_colors = self.palette_job and not self.palette_job.is_gray
        return methods.Job(
            inks=len(self.letters),
            dpi=self.dpi or methods.DEFAULT_DPI,
            options=options,
            linear=self.settings.tone.linear,
            progress=_progress.silent,
            levels=self.method_levels,
            colors=self.palette_job if has_colors else None,
            ink_set=None if self.palette_job else self.ink_set,
        )

    @property
    def _is_solved(self) -> bool:
        return is_solved(self.ink_set, self._picture, self.settings.tone)

    @cached_property
    def _correction(self) -> Correction:
        if self.palette_job:
            return Correction(self._plain_job.options)
        is_limited = has_ink_limit(self.ink_set, self._picture, self.settings.tone)
        return share_correction(self.method, self._plain_job, is_limited)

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
        mask = self.method.mask(self.job()) if self.method.mask and self._is_solved else None
        tone, levels = self.settings.tone, self.method_levels
        for_inks = tables.for_inks(decoded, tone, self.ink_set, mask, levels)
        return for_inks._replace(choke=self._choke, ink_curves=self._correction.curves)

    def needs(self) -> Needs:
        """The least that the decoder can give."""
        turned = self._picture.turned(self.layout.turn)
        if self._is_solved:  # it is kept, and its working memory is free again for the picture
            self.tables(turned)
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
            spots=bool(self.ink_set.picture_spots),
        )


def _palette_job(settings: Settings) -> "PaletteJob":
    from halftone_c.palettes.tables import job_of

    tone = settings.tone
    return job_of(settings.method, settings.method_options, tone.linear, tone.intent)


def _ink_levels(settings: Settings, ink_set: InkSet) -> Levels:
    """Each ink's levels, with the coverage that each one stands for.

    A gray or RGB file holds evenly spaced sRGB values, which are uneven in linear light. Other
    values are amounts of ink, and a printer's curve was measured on even levels: those stay even.
    """
    options = settings.method_options
    levels: Levels = options.get("levels", Levels())
    holds_srgb = ink_set.is_plain and ink_set.process != "cmyk"
    if levels.coverages or not settings.tone.linear or not holds_srgb or has_printer_model(options):
        return levels
    written = np.rint(np.linspace(0, 255, levels.number)[::-1])  # from paper to solid
    light = color.srgb_to_linear(written / 255)
    return Levels.of_samples(65535 - np.rint(light * 65535))
