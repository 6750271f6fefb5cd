"""The one table of methods, which `halftone`, the command and its help all read."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from halftone_c import _arrays, _checks, _wording
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c._levels import Levels
from halftone_c.diffusion.kernels import INKS_TOGETHER, KERNELS
from halftone_c.inks.ink_set import InkSet
from halftone_c.reading.page import Dpi

if TYPE_CHECKING:
    from halftone_c._native.diffusion import DiffuserOptions
    from halftone_c._native.screen import ScreenOptions
    from halftone_c.masks.mask import Mask
    from halftone_c.palettes.tables import PaletteJob

DEFAULT = "floyd-steinberg"
_DARKEST_ANGLE = 45
DEFAULT_DPI = (600.0, 600.0)
"""For methods that need a resolution, where neither the file nor the user gives one."""


class Job(NamedTuple):
    """One page, and the options that the user gave for the method."""

    inks: int
    dpi: Dpi
    options: Mapping[str, Any]
    linear: bool
    progress: Progress
    levels: Levels
    colors: "PaletteJob | None" = None
    """A palette, unless it is of grays: that is one ink at several levels."""
    ink_set: InkSet | None = None
    """Unless there is a palette."""

    def only(self, *names: str) -> dict[str, Any]:
        """Those of the named options that were given."""
        return {name: self.options[name] for name in names if name in self.options}

    def without(self, *names: str) -> dict[str, Any]:
        """The other options."""
        return {name: value for name, value in self.options.items() if name not in names}


InC: TypeAlias = "DiffuserOptions | ScreenOptions"
"""A method that is the last stage of the C pipeline."""
WholePage: TypeAlias = Callable[[Samples], Dots]
"""A method that takes the pipeline's (height, width, inks) of coverage all at once."""


@dataclass(frozen=True)
class Method:
    """A way to halftone pictures. Each imports its own code, so that a job loads no other's."""

    summary: str
    options: tuple[str, ...]
    start: Callable[[Job], "InC | WholePage"]
    streams: bool = True
    inks: str = "gray"
    """What an RGB or gray picture is printed with, unless the user says."""
    needs_dpi: bool = False
    cell: Callable[[Mapping[str, Any]], tuple[int, int]] = lambda options: (1, 1)
    """The (height, width) of dots that one pixel becomes."""
    by_inks: Callable[[Job, int], list[tuple[slice, "DiffuserOptions"]]] | None = None
    """For diffusion without a palette: up to so many groups of inks that need no other's dots."""
    mask: Callable[[Job], "Mask"] | None = None
    """For a method that thresholds against one, before any correction for the printer."""


def _diffusion_options(kernel: str | None, job: Job) -> dict[str, Any]:
    options = {"kernel": kernel, **job.without("threads", "levels", *PALETTE_OPTIONS)}
    if options["kernel"] is None:
        raise ValueError(_wording.phrase("the method 'diffusion' needs a {kernel} of your own"))
    return options


def _diffusion(kernel: str | None, job: Job) -> InC:
    from halftone_c.diffusion import recipe

    options = _diffusion_options(kernel, job)
    if job.colors:
        return recipe.to_palette(
            job.colors.colors,
            keep_grays=job.colors.keeps_grays,
            cache=job.colors.caches_choices,
            **options,
        )
    return recipe.Recipe(job.inks, levels=job.levels, **options).native()


def _diffusion_by_inks(
    kernel: str | None, job: Job, most: int
) -> list[tuple[slice, "DiffuserOptions"]]:
    from halftone_c.diffusion.recipe import Recipe

    recipe = Recipe(job.inks, levels=job.levels, **_diffusion_options(kernel, job))
    groups = _arrays.split(job.inks, 1 if recipe.coupled else most)
    return [(group, recipe.native(group)) for group in groups]


def _screen(mask: "Mask", job: Job) -> InC:
    from halftone_c._native.screen import ScreenOptions

    if job.options.get("printer") is not None:
        mask = mask.compensated(job.options["printer"])
    if job.colors:
        if mask.inks > 1:
            raise ValueError(
                f"a palette needs a mask with one plane, and this has {mask.inks}: "
                + _wording.either(python="give mask.plane(0)", command="give a mask for one ink")
            )
        # The darkest colours take the lowest thresholds, so a compensated mask serves any number.
        row, column = mask._phase(job.options.get("origin", (0, 0)))
        plane = np.ascontiguousarray(mask.thresholds).reshape(1, *mask.shape)
        return ScreenOptions(plane, 3, job.levels.number, row, column)
    return mask._native(job.inks, job.levels, **job.only("origin"))


def nearest_color(colors: "PaletteJob") -> InC:
    """Gives each pixel the palette's nearest."""
    from halftone_c.diffusion import recipe

    passes_no_error = [[0]]
    return recipe.to_palette(colors.colors, passes_no_error, edge_noise=False)


def _nearest(job: Job) -> InC:
    from halftone_c import color
    from halftone_c._native.screen import ScreenOptions

    if job.colors:
        return nearest_color(job.colors)
    threshold = 65535 // 2
    if "cutoff" in job.options:
        if job.levels.number > 2:
            raise ValueError(
                _wording.phrase("{cutoff} does not apply to several levels: each takes its nearest")
            )
        gray = (job.options["cutoff"] - 0.5) / 255  # midway between it and the value below
        light = color.srgb_to_linear(gray) if job.linear else gray
        threshold = int(65535 * (1 - light))
    mask = np.full((1, 1, 1), threshold, np.uint16)
    return ScreenOptions(mask, job.inks, job.levels.number, coverages=job.levels.array)


def _named_mask(name: str | None, job: Job) -> "Mask":
    from halftone_c.masks.mask import Mask
    from halftone_c.masks.ready import find

    mask = job.options.get("mask", name)
    if not isinstance(mask, Mask | str | os.PathLike):
        raise ValueError(
            _wording.phrase("the method 'mask' needs a {mask}, its file or its name")
            + ("" if mask is None else f", got {mask!r}")
        )
    return find(mask, job.inks)


def _clustered(job: Job) -> "Mask":
    from halftone_c.masks.clustered.design import screens_for

    options = job.only("lpi", "angle", "shape", "lattice", "min_dot", "threads")
    if not (job.ink_set and job.ink_set.has_other_inks) or job.inks == 1:
        return screens_for(job.inks, job.dpi, **options)

    from halftone_c.inks.angles import usual_angles
    from halftone_c.masks.clustered.rosettes import with_neutral_rosettes

    if not isinstance(angle := options.get("angle", _DARKEST_ANGLE), tuple):
        options["angle"] = usual_angles(job.ink_set, angle)
    return with_neutral_rosettes(screens_for(job.inks, job.dpi, **options))


def _by_mask(
    summary: str, options: tuple[str, ...], mask: Callable[[Job], "Mask"], **facts: Any
) -> Method:
    return Method(summary, options, lambda job: _screen(mask(job), job), mask=mask, **facts)


def _content_dependent(job: Job) -> WholePage:
    from halftone_c.content_screening.pipeline import ccds

    if job.ink_set and job.ink_set.has_other_inks:
        raise ValueError(
            "the method 'ccds' models gray, CMY and CMYK inks only: for others, use 'clustered-dot'"
        )
    options = job.only("seed", "distance", "printer", "refine")
    if job.only("lpi", "shape"):
        options["screens"] = _clustered(job._replace(inks=4))

    def screen_page(coverage: Samples) -> Dots:
        result = ccds(coverage, dpi=job.dpi, progress=job.progress, **options)
        if "stages" in job.options:
            from halftone_c.content_screening.sheet import draw_stages
            from halftone_c.writing.files import save_picture

            save_picture(draw_stages(result), job.options["stages"])
        return result.dots

    return screen_page


def _search(job: Job) -> WholePage:
    options = job.without("levels", *PALETTE_OPTIONS)
    if job.colors:
        from halftone_c.searching.palette import search_palette

        return partial(search_palette, job=job.colors, progress=job.progress, **options)

    from halftone_c.searching.inks import light_of_inks, search_inks

    if job.ink_set:
        options["transmittances"], options["paper"] = light_of_inks(job.ink_set)
    return partial(search_inks, levels=job.levels, progress=job.progress, **options)


def _patterns(job: Job) -> WholePage:
    from halftone_c.patterns.selection import dot_patterns

    return partial(dot_patterns, dpi=job.dpi, progress=job.progress, **job.without("threads"))


def _pattern_cell(options: Mapping[str, Any]) -> tuple[int, int]:
    from halftone_c.patterns.selection import DEFAULT_CELL

    return _checks.size(options.get("cell", DEFAULT_CELL), 2, 8, "cell")


PALETTE_OPTIONS = ("palette", "device_palette")
_SCREEN = ("levels", "origin", "threads", "printer")
_ONE_MASK = (*_SCREEN, *PALETTE_OPTIONS)
_DIFFUSION = (
    *("serpentine", "hysteresis", "interference", "edge_noise", "levels", "seed", "threads"),
    *("printer", *PALETTE_OPTIONS),
)
_KERNEL_SUMMARIES = {
    "fine": "error diffusion with the best dots: smooth, and pale lines are kept",
    "balanced": "a little faster than fine, and grainier",
    "floyd-steinberg": "error diffusion: sharp, and the fastest",
    "atkinson": "error diffusion that drops a quarter of the error, for contrast",
    "levien": "error diffusion for clustered dots; use with hysteresis",
    "levien-even": "levien without its stripes in the mid-tones",
    "ulichney": "Floyd-Steinberg with randomly perturbed weights",
    "ostromoukhov": "error diffusion with weights tuned for each level",
    "zhou-fang": "tuned weights and threshold noise: no regular textures",
}

METHODS: dict[str, Method] = {
    **{
        name: Method(
            _KERNEL_SUMMARIES.get(name, "error diffusion"),
            (*_DIFFUSION, "independent_inks") if name in INKS_TOGETHER else _DIFFUSION,
            partial(_diffusion, name),
            by_inks=partial(_diffusion_by_inks, name),
        )
        for name in ("fine", "balanced", *KERNELS)
    },
    "diffusion": Method(
        "error diffusion with your own kernel",
        (*_DIFFUSION, "kernel"),
        partial(_diffusion, None),
        by_inks=partial(_diffusion_by_inks, None),
    ),
    "bayer": _by_mask("16x16 ordered dither", _ONE_MASK, partial(_named_mask, "bayer")),
    "blue-noise": _by_mask(
        "mask: even, fine grain at the highest speed", _ONE_MASK, partial(_named_mask, "blue-noise")
    ),
    "jointly-blue": _by_mask(
        "colour masks whose overlays are even too",
        _SCREEN,
        partial(_named_mask, "jointly-blue"),
        inks="cmy",
    ),
    "green-noise": _by_mask(
        "masks of small clusters, for printers that lose lone dots",
        _ONE_MASK,
        partial(_named_mask, "green-noise"),
    ),
    "clustered-dot": _by_mask(
        "periodic screens, for laser printers and presses",
        (*_ONE_MASK, "lpi", "angle", "shape", "lattice", "min_dot"),
        _clustered,
        needs_dpi=True,
    ),
    "ccds": Method(
        "clustered dots, with screens chosen for each region's colour",
        ("lpi", "shape", "seed", "distance", "printer", "refine", "stages", "threads"),
        _content_dependent,
        streams=False,
        inks="cmyk",
        needs_dpi=True,
    ),
    "dbs": Method(
        "direct binary search: the least error, and the slowest",
        ("printer", "seed", "annealing", "threads", "levels", "independent_inks", *PALETTE_OPTIONS),
        _search,
        streams=False,
    ),
    "dot-patterns": Method(
        "each pixel becomes a cell of dots, chosen under a printer model",
        ("cell", "printer", "distance", "seed", "selection", "carry", "threads"),
        _patterns,
        streams=False,
        needs_dpi=True,
        cell=_pattern_cell,
    ),
    "mask": _by_mask("your own mask", (*_ONE_MASK, "mask"), partial(_named_mask, None)),
    "threshold": Method(
        "no dithering, for text and codes: each pixel takes the nearest level or colour",
        ("levels", "cutoff", "threads", *PALETTE_OPTIONS),
        _nearest,
    ),
}


def check_options(name: str, options: Mapping[str, Any]) -> Method:
    """The method, if it exists and takes all of the options."""
    method = METHODS[_checks.choice("method", name, METHODS)]
    for option in options:
        if option not in method.options:
            raise ValueError(
                f"{_wording.option(option)} does not apply to the method {name!r}: "
                f"it goes with {taking(option)}"
            )
    return method


def taking(option: str) -> str:
    """The methods that take an option, in words."""
    takers = [name for name, method in METHODS.items() if option in method.options]
    if len(takers) == len(METHODS):
        return "every method"
    kernels = {*KERNELS, "diffusion"}
    if kernels <= set(takers):
        takers = ["every diffusion kernel", *(name for name in takers if name not in kernels)]
    return ", ".join(takers)
