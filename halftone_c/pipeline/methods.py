"""The one table of methods, which `halftone`, the command and its help all read."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from halftone_c import _checks
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c.diffusion.kernels import KERNELS
from halftone_c.reading.page import Dpi

if TYPE_CHECKING:
    from halftone_c._native.diffusion import DiffuserOptions
    from halftone_c._native.screen import ScreenOptions
    from halftone_c.masks.mask import Mask

DEFAULT = "floyd-steinberg"
DEFAULT_DPI = (600.0, 600.0)
"""For methods that need a resolution, where neither the file nor the user gives one."""


class Job(NamedTuple):
    """One page, and the options that the user gave for the method."""

    inks: int
    dpi: Dpi
    options: Mapping[str, Any]
    linear: bool
    progress: Progress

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


def _diffusion(kernel: str | None, job: Job) -> InC:
    from halftone_c.diffusion import recipe

    options = {"kernel": kernel, **job.without("threads", "palette")}
    if options["kernel"] is None:
        raise ValueError("the method 'diffusion' needs a kernel of your own")
    if "palette" in job.options:
        from halftone_c.pipeline.palette import channels

        return recipe.to_palette(channels(job.options["palette"], job.linear), **options)
    return recipe.Recipe(job.inks, **options).native()


def _screen(mask: "Mask", job: Job) -> InC:
    if "printer" in job.options:
        mask = mask.compensated(job.options["printer"])
    levels = _checks.integer("levels", job.options.get("levels", 2), 2, 256)
    return mask._native(job.inks, levels, **job.only("origin"))


def _named_mask(name: str | None, job: Job) -> InC:
    from halftone_c.masks.mask import Mask
    from halftone_c.masks.ready import find

    mask = job.options.get("mask", name)
    if not isinstance(mask, Mask | str | os.PathLike):
        raise ValueError(f"the method 'mask' needs a mask, its file or its name, got {mask!r}")
    return _screen(find(mask, job.inks), job)


def _clustered(job: Job, inks: int) -> "Mask":
    from halftone_c.masks.clustered.design import screens_for

    return screens_for(inks, job.dpi, **job.only("lpi", "angle", "shape", "lattice"))


def _content_dependent(job: Job) -> WholePage:
    from halftone_c.content_screening.pipeline import ccds

    options = job.only("seed", "distance", "printer", "refine")
    if job.only("lpi", "shape"):
        options["screens"] = _clustered(job, 4)

    def screen_page(coverage: Samples) -> Dots:
        result = ccds(coverage, dpi=job.dpi, progress=job.progress, **options)
        if "stages" in job.options:
            from halftone_c.content_screening.sheet import draw_stages
            from halftone_c.writing.files import save_picture

            save_picture(draw_stages(result), job.options["stages"])
        return result.dots

    return screen_page


def _search(job: Job) -> WholePage:
    from halftone_c.direct_binary_search import dbs

    return partial(dbs, progress=job.progress, **job.options)


def _patterns(job: Job) -> WholePage:
    from halftone_c.patterns.selection import dot_patterns

    return partial(dot_patterns, dpi=job.dpi, progress=job.progress, **job.without("threads"))


def _pattern_cell(options: Mapping[str, Any]) -> tuple[int, int]:
    from halftone_c.patterns.selection import DEFAULT_CELL

    return _checks.size(options.get("cell", DEFAULT_CELL), 2, 8, "cell")


_SCREEN = ("levels", "origin", "threads", "printer")
_DIFFUSION = (
    *("serpentine", "hysteresis", "interference", "edge_noise", "levels", "seed", "threads"),
    *("printer", "palette"),
)
_KERNEL_SUMMARIES = {
    "floyd-steinberg": "error diffusion: sharp, and the fastest",
    "atkinson": "error diffusion that drops a quarter of the error, for contrast",
    "levien": "error diffusion for clustered dots; use with hysteresis",
    "ulichney": "Floyd-Steinberg with randomly perturbed weights",
    "ostromoukhov": "error diffusion with weights tuned for each level",
    "zhou-fang": "tuned weights and threshold noise: no regular textures",
}

METHODS: dict[str, Method] = {
    **{
        name: Method(
            _KERNEL_SUMMARIES.get(name, "error diffusion"), _DIFFUSION, partial(_diffusion, name)
        )
        for name in KERNELS
    },
    "diffusion": Method(
        "error diffusion with your own kernel", (*_DIFFUSION, "kernel"), partial(_diffusion, None)
    ),
    "bayer": Method("16x16 ordered dither", _SCREEN, partial(_named_mask, "bayer")),
    "blue-noise": Method(
        "mask: even, fine grain at the highest speed", _SCREEN, partial(_named_mask, "blue-noise")
    ),
    "jointly-blue": Method(
        "colour masks whose overlays are even too",
        _SCREEN,
        partial(_named_mask, "jointly-blue"),
        inks="cmy",
    ),
    "green-noise": Method(
        "masks of small clusters, for printers that lose lone dots",
        _SCREEN,
        partial(_named_mask, "green-noise"),
    ),
    "clustered-dot": Method(
        "periodic screens, for laser printers and presses",
        (*_SCREEN, "lpi", "angle", "shape", "lattice"),
        lambda job: _screen(_clustered(job, job.inks), job),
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
        ("printer", "seed", "annealing", "threads"),
        _search,
        streams=False,
    ),
    "dot-patterns": Method(
        "each pixel becomes a cell of dots, chosen under a printer model",
        ("cell", "printer", "distance", "seed", "selection", "threads"),
        _patterns,
        streams=False,
        needs_dpi=True,
        cell=_pattern_cell,
    ),
    "mask": Method("your own mask", (*_SCREEN, "mask"), partial(_named_mask, None)),
}


def check_options(name: str, options: Mapping[str, Any]) -> Method:
    """The method, if it exists and takes all of the options."""
    method = METHODS[_checks.choice("method", name, METHODS)]
    for option in options:
        if option not in method.options:
            takers = [other for other, each in METHODS.items() if option in each.options]
            if not takers:
                known = {known: None for each in METHODS.values() for known in each.options}
                _checks.choice("option", option, known)
            raise ValueError(
                f"{option} does not apply to the method {name!r}: it goes with "
                + ", ".join(takers if len(takers) < 8 else [*takers[:2], "...", *takers[-3:]])
            )
    return method
