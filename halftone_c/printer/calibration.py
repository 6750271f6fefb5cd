"""From a printed and measured step wedge to a printer model."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _checks
from halftone_c._arrays import Dots
from halftone_c._native.diffusion import DiffuserOptions, Engine
from halftone_c.color import Floats
from halftone_c.printer.measurements import Measurements
from halftone_c.printer.models import DotOverlap, ToneCurve

_COLUMNS = 7
_TRIAL_PATCH = (192, 192)


def wedge_steps(steps: int) -> Floats:
    """The nominal coverage of each patch."""
    return np.linspace(0, 1, _checks.integer("steps", steps, 3, 101))


def step_wedge(steps: int = 21, inks: int = 1, patch: int = 300) -> NDArray[np.uint16]:
    """(height, width, inks) coverage of labelled patches, `patch` pixels a side, for each ink.

    Halftone it with no printer model, print it pixel for pixel, and measure each patch.

    Examples
    --------
    >>> step_wedge(11, patch=100).shape
    (304, 888, 1)
    """
    from PIL import Image, ImageDraw, ImageFont

    tones = wedge_steps(steps)
    inks, side = _checks.integer("inks", inks, 1, 4), _checks.integer("patch", patch, 40, 2400)
    gap, rows = side // 5 + 4, -(-steps // _COLUMNS)
    pitch = side + gap, side + gap + side // 6
    wedge = np.zeros(
        (inks * rows * pitch[1] + gap, min(steps, _COLUMNS) * pitch[0] + gap - 4, inks), np.uint16
    )
    labels = Image.new("1", wedge.shape[1::-1])
    draw, font = ImageDraw.Draw(labels), ImageFont.load_default(side / 6)
    for ink, letter in enumerate("K" if inks == 1 else "CMYK"[:inks]):
        for step, tone in enumerate(tones):
            left, top = (
                gap + step % _COLUMNS * pitch[0],
                gap + (ink * rows + step // _COLUMNS) * pitch[1],
            )
            wedge[top : top + side, left : left + side, ink] = round(65535 * tone)
            draw.rectangle((left - 2, top - 2, left + side + 1, top + side + 1), outline=1)
            draw.text((left, top + side + 4), f"{letter} {100 * tone:.3g}%", fill=1, font=font)
    wedge[np.asarray(labels), 3 if inks == 4 else slice(None)] = 65535
    return wedge


def fit_curve(wedges: Sequence[Measurements]) -> ToneCurve:
    """A smooth curve that never falls, through each ink's measurements."""
    from scipy import interpolate, optimize

    nominal = np.linspace(0, 1, 257)
    curves = []
    for wedge in wedges:
        rising = optimize.isotonic_regression(np.clip(wedge.printed, 0, 1)).x
        curve = np.maximum.accumulate(interpolate.pchip_interpolate(wedge.nominal, rising, nominal))
        curves.append(np.r_[0, np.clip(curve[1:-1], 0, 1).round(6), 1])
    return ToneCurve(nominal, curves[0] if len(curves) == 1 else np.transpose(curves))


def diffuse(coverage: NDArray[Any]) -> Dots:
    """Serpentine Floyd-Steinberg for one ink.

    It calls C directly, because the diffusion package imports this one.
    """
    options = DiffuserOptions(inks=1, levels=2, kernel="floyd-steinberg", serpentine=True)
    samples = _arrays.with_inks(_arrays.to_samples(coverage))
    dots = np.empty(samples.shape, np.uint8)
    Engine(options, coverage.shape[1], False).process(samples, dots)
    return dots[..., 0]


def fit_rho(
    wedges: Sequence[Measurements], halftoner: Callable[[NDArray[Any]], Dots] = diffuse
) -> tuple[DotOverlap, float]:
    """The dot-overlap model nearest to the measurements, and its root-mean-square miss.

    `halftoner` must turn flat coverage into dots as they were for the printed wedge. The
    default is serpentine Floyd-Steinberg, as `halftone_c.diffuse` gives with no options.
    """
    from scipy import optimize

    rhos, misses = [], []
    for wedge in wedges:
        patches = [halftoner(np.full(_TRIAL_PATCH, tone)) for tone in wedge.nominal]

        def miss(rho: float, patches: list[Dots] = patches, wedge: Measurements = wedge) -> float:
            printed = [
                DotOverlap(rho).simulate(dots, edges="wrap").mean(dtype=float) for dots in patches
            ]
            return float(np.mean((printed - wedge.printed) ** 2))

        best = optimize.minimize_scalar(miss, bounds=(1, math.sqrt(2)), method="bounded")
        rhos.append(round(float(best.x), 4))
        misses.append(best.fun)
    return DotOverlap(rhos[0] if len(rhos) == 1 else rhos), math.sqrt(np.mean(misses))
