"""The one table of methods, which `halftone`, the command and its help all read."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import halftone_c as ht
from halftone_c import _checks
from halftone_c._arrays import Dots, Samples
from halftone_c.diffusion.kernels import KERNELS
from halftone_c.io.page import Dpi

DEFAULT = "floyd-steinberg"
Halftoner: TypeAlias = Callable[[Samples], Dots]
"""Turns a page's next (rows, width, inks) of coverage into dots."""


@dataclass(frozen=True)
class Job:
    """One page, and the options that the user gave for the method."""

    width: int
    inks: int
    dpi: Dpi | None
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Method:
    """A way to halftone pictures."""

    summary: str
    options: tuple[str, ...]
    start: Callable[[Job], Halftoner]
    streams: bool = True
    inks: str = "gray"
    """What an RGB or gray picture is printed with, unless the user says."""


def _diffusion(kernel: str | None, job: Job) -> Halftoner:
    options = {"kernel": kernel, **job.options}
    if options["kernel"] is None:
        raise ValueError("the method 'diffusion' needs a kernel of your own")
    return ht.Diffuser(job.width, job.inks, **options).process


def _screen(mask: "ht.Mask", job: Job) -> Halftoner:
    options = {name: job.options[name] for name in ("levels", "threads") if name in job.options}
    row, column = _checks.pair("origin", job.options.get("origin", (0, 0)), "(row, column)")
    top, left = _checks.integer("origin", row), _checks.integer("origin", column)

    def screen_band(coverage: Samples) -> Dots:
        nonlocal top
        top += len(coverage)
        return ht.threshold(coverage, mask, origin=(top - len(coverage), left), **options)

    return screen_band


def _shipped_mask(name: str, job: Job) -> Halftoner:
    return _screen(ht.masks.shipped(name, job.inks), job)


def _own_mask(job: Job) -> Halftoner:
    mask = job.options.get("mask")
    if not isinstance(mask, ht.Mask | str | os.PathLike):
        raise ValueError(f"the method 'mask' needs a mask, its file or its name, got {mask!r}")
    return _screen(ht.masks.find(mask, job.inks), job)


_SCREEN = ("levels", "origin", "threads")
_DIFFUSION = (
    *("serpentine", "hysteresis", "interference", "edge_noise", "levels", "seed", "threads"),
    "palette",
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
    "bayer": Method("16x16 ordered dither", _SCREEN, partial(_shipped_mask, "bayer")),
    "mask": Method("your own mask", (*_SCREEN, "mask"), _own_mask),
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
