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
from halftone_c.printer.models import CURVE_POINTS, DotOverlap, ToneCurve

PATCH_PIXELS = (40, 2400)  # the least and the most
_COLUMNS = 7
_FRAME = 2  # pixels from a patch to the outside of the line around it
_TRIAL_PATCH = (192, 192)  # that `fit_rho` halftones and simulates for each step


def wedge_steps(steps: int) -> Floats:
    """The nominal coverage of each patch."""
    return np.linspace(0, 1, _checks.integer("steps", steps, 3, 101))


def _gap(side: int) -> int:
    return side // 5 + 2 * _FRAME


def _row_width(columns: int, side: int) -> int:
    return columns * (side + _gap(side)) + _gap(side) - 2 * _FRAME


LEAST_WIDTH = _row_width(1, PATCH_PIXELS[0])


def _fitted(columns: int, side: int, width: int) -> tuple[int, int]:
    """The patches in a row, and their side. They shrink last, as an instrument needs their area."""
    while columns > 1 and _row_width(columns, side) > width:
        columns -= 1
    while _row_width(columns, side) > width:
        side -= 1
    return columns, side


def step_wedge(
    steps: int = 21, inks: int = 1, patch: int = 300, *, width: int | None = None
) -> NDArray[np.uint16]:
    """A chart to calibrate with: `steps` labelled patches from paper to solid, for each ink.

    It is (height, width, inks) coverage, and each patch is `patch` pixels a side. To keep within
    `width` pixels, it has fewer patches in a row, and then smaller ones.

    Halftone it with no printer model, print it pixel for pixel, and measure each patch.

    Examples
    --------
    >>> step_wedge(11, patch=100).shape
    (304, 888, 1)
    """
    from PIL import Image, ImageDraw, ImageFont

    tones = wedge_steps(steps)
    inks = _checks.integer("inks", inks, 1, 4)
    side = _checks.integer("patch", patch, *PATCH_PIXELS)
    columns = min(steps, _COLUMNS)
    if width is not None:
        columns, side = _fitted(columns, side, _checks.integer("width", width, LEAST_WIDTH))
    gap = _gap(side)
    step_across = side + gap
    step_down = side + gap + side // 6  # with room for a label
    rows_an_ink = math.ceil(steps / columns)
    height = inks * rows_an_ink * step_down + gap
    width = _row_width(columns, side)

    wedge = np.zeros((height, width, inks), np.uint16)
    labels = Image.new("1", (width, height))
    draw, font = ImageDraw.Draw(labels), ImageFont.load_default(side / 6)
    for ink, letter in enumerate("K" if inks == 1 else "CMYK"[:inks]):
        for step, tone in enumerate(tones):
            row, column = divmod(step, columns)
            left = gap + column * step_across
            top = gap + (ink * rows_an_ink + row) * step_down
            right, bottom = left + side, top + side
            wedge[top:bottom, left:right, ink] = round(65535 * tone)
            frame = (left - _FRAME, top - _FRAME, right + _FRAME - 1, bottom + _FRAME - 1)
            draw.rectangle(frame, outline=1)
            draw.text((left, bottom + 2 * _FRAME), f"{letter} {100 * tone:.3g}%", fill=1, font=font)
    black = 3 if inks == 4 else slice(None)  # K if there is one, and else all inks together
    wedge[np.asarray(labels), black] = 65535
    return wedge


def fit_curve(wedges: Sequence[Measurements]) -> ToneCurve:
    """Fit a `ToneCurve`, smooth and never falling, to the result of `read_measurements`.

    Isotonic regression first pools any steps that measure out of order. The curve is then the
    monotone cubic (PCHIP) through them.
    """
    from scipy import interpolate, optimize

    nominal = np.linspace(0, 1, CURVE_POINTS)
    curves = []
    for wedge in wedges:
        rising = optimize.isotonic_regression(np.clip(wedge.printed, 0, 1)).x
        curve = interpolate.pchip_interpolate(wedge.nominal, rising, nominal)
        curve = np.maximum.accumulate(curve)  # rounding can leave a flat part falling
        curve = np.clip(curve, 0, 1).round(6)
        curve[0], curve[-1] = 0, 1
        curves.append(curve)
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
        best = optimize.minimize_scalar(
            _mean_squared_miss, args=(patches, wedge), bounds=(1, math.sqrt(2)), method="bounded"
        )
        rhos.append(round(float(best.x), 4))
        misses.append(best.fun)
    return DotOverlap(rhos[0] if len(rhos) == 1 else rhos), math.sqrt(np.mean(misses))


def _mean_squared_miss(rho: float, patches: list[Dots], wedge: Measurements) -> float:
    printer = DotOverlap(rho)
    simulated = [printer.simulate(dots, edges="wrap").mean(dtype=float) for dots in patches]
    return float(np.mean((simulated - wedge.printed) ** 2))
