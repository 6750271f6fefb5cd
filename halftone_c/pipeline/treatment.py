"""How a picture's colours become dots, whatever its size: the inks, the tables and the method."""

from functools import cached_property
from typing import TYPE_CHECKING, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c._levels import Levels
from halftone_c._native import rules
from halftone_c._tables import Indexed, Tables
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
from halftone_c.pipeline.printer_curves import (
    Correction,
    for_planes,
    has_printer_model,
    share_correction,
)
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Dpi, Picture

if TYPE_CHECKING:
    from halftone_c._native.diffusion import DiffuserOptions
    from halftone_c.palettes.tables import PaletteJob

InkGroups: TypeAlias = "list[tuple[slice, DiffuserOptions]]"


class Treatment(Protocol):
    """It is worked out from the options, or read from a set-up."""

    ink_set: InkSet
    """For a palette it is one black ink, as indices are written like one ink's levels."""
    levels: Levels
    """The levels that the method works with. Of a palette, it sees only the distinct colours."""
    indexed: Indexed | None
    """The palette, if there is one."""

    @property
    def remarks(self) -> list[str]:
        """What the picture holds, or the options ask for, that will not be printed."""

    def prepare(self) -> None:
        """Build any table that takes much memory to build, before the picture needs it."""

    def tables(self, decoded: Picture, masked: bool = False) -> Tables:
        """The colour work for the picture as its decoder gives it."""

    def start(self, progress: Progress = _progress.silent) -> "methods.InC | methods.WholePage":
        """The method."""

    def by_inks(self, most: int) -> InkGroups:
        """For diffusion without a palette: up to so many groups that need no other's dots."""

    def for_coverage(self) -> "methods.InC | None":
        """What C must know of the method to give the coverage that it would take."""


class FromOptions:
    """The treatment that the options ask for."""

    def __init__(
        self, picture: Picture, settings: Settings, dpi: Dpi | None, usual: str, with_spots: bool
    ) -> None:
        """`usual` and `with_spots` are as for `choose_inks`."""
        self._picture, self._settings, self._dpi = picture, settings, dpi
        self._method = methods.METHODS[settings.method]
        options = settings.method_options
        self._palette_job = job = _palette_job(settings) if "palette" in options else None
        self.indexed: Indexed | None = None
        if job:
            written: NDArray[np.uint8] = options.get("device_palette", options["palette"])
            indices = job.given_indices.astype(np.uint8)
            self.indexed = Indexed(written, indices, job.paper, job.grays, job.is_gray)
            self.ink_set, self.levels = process_inks("gray"), job.levels
        else:
            self.ink_set = choose_inks(picture, settings.tone, usual, with_spots)
            self.levels = _ink_levels(settings, self.ink_set)
        self._choke = choke_in_pixels(settings.tone, dpi, self._method.cell(options))

    @property
    def remarks(self) -> list[str]:
        """See `Treatment`, as for the other public names."""
        return remarks_on(self.ink_set, self._picture, self._settings.tone)

    def prepare(self) -> None:
        if self._is_solved:
            self.tables(self._picture)

    def tables(self, decoded: Picture, masked: bool = False) -> Tables:
        tone = self._settings.tone
        if self._palette_job:
            for_palette = self._palette_job.tables(tables.to_adjusted_srgb(decoded, tone), masked)
            return for_palette._replace(ink_curves=self._correction.curves)
        mask = self._method.mask(self._job()) if self._method.mask and self._is_solved else None
        for_inks = tables.for_inks(decoded, tone, self.ink_set, mask, self.levels)
        return for_inks._replace(choke=self._choke, ink_curves=self._correction.curves)

    def start(self, progress: Progress = _progress.silent) -> "methods.InC | methods.WholePage":
        return self._method.start(self._job(progress))

    def by_inks(self, most: int) -> InkGroups:
        assert self._method.by_inks
        return self._method.by_inks(self._job(), most)

    def for_coverage(self) -> "methods.InC | None":
        colors = self._plain_job.colors
        return methods.nearest_color(colors) if colors else None

    def _job(self, progress: Progress = _progress.silent) -> methods.Job:
        """What the method is told."""
        return self._plain_job._replace(options=self._correction.options, progress=progress)

    @cached_property
    def _plain_job(self) -> methods.Job:
        """With the whole correction for the printer still left to the method."""
        options = dict(self._settings.method_options)
        inks = len(self.ink_set.planes)
        if "printer" in options and not self._palette_job:
            options["printer"] = for_planes(options["printer"], self.ink_set)
        kernel = options.get("kernel", self._settings.method)
        # Plates that are printed in turn are never in such register that dots could avoid others.
        has_other_inks = self.ink_set.has_other_inks or self._is_solved
        keeps_dots_apart = isinstance(kernel, str) and kernel in (*INKS_TOGETHER, "dbs")
        if has_other_inks and keeps_dots_apart and inks > 1:
            options.setdefault("independent_inks", True)
        has_colors = self._palette_job and not self._palette_job.is_gray
        return methods.Job(
            inks=inks,
            dpi=self._dpi or methods.DEFAULT_DPI,
            options=options,
            linear=self._settings.tone.linear,
            progress=_progress.silent,
            levels=self.levels,
            colors=self._palette_job if has_colors else None,
            ink_set=None if self._palette_job else self.ink_set,
        )

    @property
    def _is_solved(self) -> bool:
        return is_solved(self.ink_set, self._picture, self._settings.tone)

    @cached_property
    def _correction(self) -> Correction:
        if self._plain_job.colors:
            return Correction(self._plain_job.options)
        is_limited = has_ink_limit(self.ink_set, self._picture, self._settings.tone)
        return share_correction(self._method, self._plain_job, is_limited)


def _palette_job(settings: Settings) -> "PaletteJob":
    from halftone_c.palettes.tables import job_of

    tone = settings.tone
    return job_of(settings.method, settings.method_options, tone.linear, tone.intent)


def _ink_levels(settings: Settings, ink_set: InkSet) -> Levels:
    """Each ink's levels, with the coverage that each one stands for."""
    options = settings.method_options
    levels: Levels = options.get("levels", Levels())
    if levels.coverages or not settings.tone.linear:
        return levels
    is_gray_or_cmy = ink_set.is_plain and ink_set.process != "cmyk"
    if rules.has_srgb_levels(is_gray_or_cmy=is_gray_or_cmy, has_model=has_printer_model(options)):
        return Levels.of_srgb(levels.number)
    return levels
