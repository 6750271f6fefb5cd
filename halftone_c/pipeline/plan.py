"""What will be done to a picture, decided from its header alone."""

from typing import TYPE_CHECKING

import numpy as np

from halftone_c import color
from halftone_c._levels import Levels
from halftone_c.pipeline import methods, tables
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.tone import INKS
from halftone_c.reading.page import Needs, Picture

if TYPE_CHECKING:
    from halftone_c.palettes.tables import PaletteJob

# A decoder shrinks by plain averaging, so this much is left for the better filter to do.
_FILTER_SHARE = 2
_MAX_SIDE = 2**28
_PLACEHOLDER_DPIS = (72, 96, 180)  # what cameras and screenshots write


class Plan:
    """The page that a picture becomes: its size, resolution, inks and levels."""

    def __init__(
        self, picture: Picture, settings: Settings, one_ink_by_default: bool = False
    ) -> None:
        self.settings, self._picture = settings, picture
        self.method, options = methods.METHODS[settings.method], settings.method_options
        self.palette = options.get("device_palette", options.get("palette"))
        """The colours to write."""
        self.palette_job = None if self.palette is None else _palette_job(settings)
        usual = (
            "gray"
            if one_ink_by_default
            else "cmyk"
            if picture.space == "cmyk"
            else self.method.inks
        )
        self._inks = settings.tone.inks_for(picture.space, usual)
        if self.palette_job:
            self.letters, self.levels, self.steps = "k", len(self.palette), self.palette_job.levels
        else:
            self.letters, self.steps = INKS[self._inks], _ink_levels(settings, self._inks)
            self.levels = self.steps.number

        self.layout = layout = settings.geometry.lay_out(picture)
        self.width, self.height, self.dpi = layout.width, layout.height, layout.dpi
        tall, wide = self.method.cell(options)
        if settings.geometry.sets_size_of(picture):  # the coverage has a pixel for each cell
            left, top, width, height = layout.placement
            left, top = left + wide // 2, top + tall // 2  # to the nearest cell
            self.layout = layout._replace(
                width=-(-layout.width // wide),
                height=-(-layout.height // tall),
                placement=(left // wide, top // tall, -(-width // wide), -(-height // tall)),
            )
        else:  # each pixel grows into a cell
            self.width, self.height = layout.width * wide, layout.height * tall
            if self.dpi and not settings.geometry.dpi:
                self.dpi = self.dpi[0] * wide, self.dpi[1] * tall
        if self.method.needs_dpi:
            self.dpi = self.dpi or methods.DEFAULT_DPI
        for size in (self.width, self.height), layout.placement[2:]:
            if size[0] * size[1] > settings.reading.max_pixels:
                raise ValueError(
                    f"a print of {size[0]}x{size[1]} pixels is over the limit of "
                    f"{settings.reading.max_pixels:.0f}: lower --dpi, --width or --height, "
                    "or raise it with --max-pixels"
                )
        longest = max(self.width, self.height, *layout.placement[2:], picture.width, picture.height)
        if longest > _MAX_SIDE:
            raise ValueError(f"a side of {longest} pixels is over the limit of {_MAX_SIDE}")

    def placeholder_dpi(self) -> float | None:
        """The picture's resolution, if that sets the print's size and looks like a default."""
        geometry, own = self.settings.geometry, self._picture.dpi
        if not own or own[0] != own[1] or own[0] not in _PLACEHOLDER_DPIS:
            return None
        if geometry.dpi is None:
            return own[0] if self.method.needs_dpi or geometry.units - {"px"} else None
        return own[0] if self.dpi != own and not geometry.units else None

    def tables(self, decoded: Picture, masked: bool = False) -> tables.Tables:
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
        return Needs(
            self.layout.turn,
            1 if resample == "crisp" else shrinkage / _FILTER_SHARE,
            one_ink and self.tables(turned).needs_only_luma,
            self.settings.overlaps,
            (width, height),
            "smooth"
            if resample == "auto" and self.levels > 2 and not self.palette_job
            else resample,
        )


def _palette_job(settings: Settings) -> "PaletteJob":
    from halftone_c.palettes.palette import palette_of
    from halftone_c.palettes.tables import job_for

    palette = palette_of(settings.method_options["palette"], settings.tone.linear)
    usual = "nearest" if settings.method == "threshold" else "perceptual"
    return job_for(palette, settings.tone.intent or usual)


def _ink_levels(settings: Settings, inks: str) -> Levels:
    """A gray or RGB file's even values are sRGB's, and so uneven in light.

    CMYK values are amounts of ink, and a printer's curve was measured on even levels.
    """
    options = settings.method_options
    levels: Levels = options.get("levels", Levels())
    if levels.coverages or not settings.tone.linear or inks == "cmyk" or "printer" in options:
        return levels
    light = color.srgb_to_linear(np.rint(np.linspace(0, 255, levels.number)[::-1]) / 255)
    return Levels.of_samples(65535 - np.rint(light * 65535))
