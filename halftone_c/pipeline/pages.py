"""A page through a method to a sheet: what `halftone` and the command share."""

import dataclasses
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._arrays import Dots
from halftone_c.pipeline import methods
from halftone_c.pipeline import tone as tones
from halftone_c.pipeline.geometry import Geometry, resample
from halftone_c.printer import models
from halftone_c.reading.page import Page, ReadOptions, Sheet, check_size, in_bands


@dataclass(frozen=True)
class Settings:
    """Checked options, sorted by the stage that uses them."""

    method: str
    method_options: Mapping[str, Any]
    reading: ReadOptions
    tone: tones.Tone
    geometry: Geometry

    @classmethod
    def parse(cls, method: str, options: Mapping[str, Any]) -> "Settings":
        """Settings from the options of `halftone`. None stands for an option's default."""
        rest = {name: value for name, value in options.items() if value is not None}

        def take(stage: Any) -> Any:
            names = [field.name for field in dataclasses.fields(stage) if field.name in rest]
            return stage(**{name: rest.pop(name) for name in names})

        if isinstance(rest.get("printer"), str | os.PathLike):
            rest["printer"] = models.load(rest["printer"])
        if ("printer" in rest or method == "dot-patterns") and "profile" not in rest:
            rest.setdefault("linear", True)  # a model of the print is a model of light
        reading, tone, geometry = take(ReadOptions), take(tones.Tone), take(Geometry)
        if method == methods.DEFAULT and ("mask" in rest or "kernel" in rest):
            method = "mask" if "mask" in rest else "diffusion"
        methods.check_options(method, rest)
        if "palette" in rest:
            from halftone_c.reading.palettes import parse_colors

            rest["palette"] = parse_colors(rest["palette"])
            clashes = [name for name in rest if name not in ("palette", "kernel", "serpentine")]
            clashes += [name for name in _INK_OPTIONS if getattr(tone, name) is not None]
            if clashes:
                raise ValueError(f"{clashes[0]} does not apply with a palette")
        return cls(method, rest, reading, tone, geometry)


_INK_OPTIONS = ("inks", "profile", "black_start", "ink_limit")


def render_page(page: Page, settings: Settings, one_ink_by_default: bool = False) -> Sheet:
    """The page's halftone. The work is done as the sheet's bands are read."""
    if "palette" in settings.method_options:
        return _render_to_palette(page, settings)
    method, options = methods.METHODS[settings.method], settings.method_options
    default = "gray" if one_ink_by_default else "cmyk" if page.space == "cmyk" else method.inks
    inks = settings.tone.inks_for(page, default)
    width, height, dpi = settings.geometry.fit(page)
    tall, wide = method.cell(options)
    if settings.geometry.width is None and not (settings.geometry.dpi and page.dpi):
        # No size was asked for, so the picture grows by the cell.
        size = width * wide, height * tall
        dpi = dpi if settings.geometry.dpi else dpi and (dpi[0] * wide, dpi[1] * tall)
    else:
        size = width, height
        width, height = -(-width // wide), -(-height // tall)
    check_size(*size, settings.reading.max_pixels)
    coverage: Iterator[NDArray[Any]] = tones.coverage_bands(page, settings.tone, inks)
    if (width, height) != (page.width, page.height):
        coverage = resample(coverage, width, height)
    letters = tones.INKS[inks]
    job = methods.Job(width, len(letters), dpi or methods.DEFAULT_DPI, options)

    def dots() -> Iterator[Dots]:
        halftoner = None
        for band in coverage if method.streams else [np.concatenate(list(coverage))]:
            halftoner = halftoner or method.start(job)  # a header alone sets no memory aside
            yield from in_bands(halftoner(band)[: size[1], : size[0]])

    levels = _checks.integer("levels", options.get("levels", 2), 2, 256)
    return Sheet(*size, letters, levels, dots(), job.dpi if method.needs_dpi else dpi)


def _render_to_palette(page: Page, settings: Settings) -> Sheet:
    from halftone_c.pipeline.palette import PaletteDiffuser

    options = {"kernel": settings.method, **settings.method_options}
    palette = settings.method_options["palette"]
    width, height, dpi = settings.geometry.fit(page)
    check_size(width, height, settings.reading.max_pixels)
    rgb = tones.srgb_bands(page, settings.tone)
    if (width, height) != (page.width, page.height):
        rgb = map(tones.narrow, resample(rgb, width, height))
    diffuser = PaletteDiffuser(width, linear=settings.tone.linear, **options)
    return Sheet(width, height, "k", len(palette), map(diffuser.process, rgb), dpi, palette)
