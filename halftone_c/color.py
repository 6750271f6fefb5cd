"""Colour conversions, and the colours of inks. Colours lie along the last axis."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c._wording import advice, either, option

Floats: TypeAlias = NDArray[np.floating[Any]]

LINEAR_TO_XYZ = np.array(  # sRGB primaries under D65
    [
        [0.4124564, 0.3575761, 0.1804375],
        [0.2126729, 0.7151522, 0.0721750],
        [0.0193339, 0.1191920, 0.9503041],
    ]
)
D65 = LINEAR_TO_XYZ.sum(axis=1)
IDEAL_INKS = np.array([[0.0, 1, 1], [1, 0, 1], [1, 1, 0], [0, 0, 0]])
"""Solid cyan, magenta, yellow and black in sRGB, each absorbing its band and nothing else."""
CURVED_TO_LAB = np.array([[0.0, 116, 0], [500, -500, 0], [0, 200, -200]])
"""From the cube roots of X, Y and Z to L*, a* and b*, but for a constant."""
_LAB_KNEE = 6 / 29  # the cube root at which CIELAB's curve becomes a straight line
_TO_CONES = np.array(  # Ottosson's Oklab
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ]
)
_TO_OKLAB = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ]
)


def _floats(values: ArrayLike) -> Floats:
    array = np.asarray(values)
    return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)


def srgb_to_linear(encoded: ArrayLike) -> Floats:
    """Linear light from sRGB values, both from 0 to 1. The curve is that of IEC 61966-2-1."""
    value = _floats(encoded)
    curved = ((np.maximum(value, 0) + 0.055) / 1.055) ** 2.4
    return np.where(value <= 0.04045, value / 12.92, curved)


def linear_to_srgb(linear: ArrayLike) -> Floats:
    """sRGB values from linear light, which is clipped to 0..1."""
    light = np.clip(_floats(linear), 0, 1)
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def linear_to_xyz(linear: ArrayLike) -> Floats:
    """CIE XYZ, with Y = 1 for white, from linear sRGB."""
    light = _floats(linear)
    return light @ LINEAR_TO_XYZ.T.astype(light.dtype)


def linear_to_oklab(linear: ArrayLike) -> Floats:
    """Oklab, in which a hue stays the same as chroma falls, from linear sRGB."""
    light = _floats(linear)
    roots: Floats = np.cbrt(light @ _TO_CONES.T.astype(light.dtype))
    oklab: Floats = roots @ _TO_OKLAB.T.astype(light.dtype)
    return oklab


def oklab_slopes(linear: Floats, changes: Floats) -> Floats:
    """How Oklab changes at (..., 3) linear sRGB above 0, for each of (..., count, 3) changes."""
    root_slopes = 1 / (3 * np.cbrt(linear @ _TO_CONES.T) ** 2)
    # As rows of one matrix, which is far quicker than a stack of small ones.
    of_cones = (changes.reshape(-1, 3) @ _TO_CONES.T).reshape(changes.shape)
    of_cones *= root_slopes[..., None, :]
    slopes: Floats = (of_cones.reshape(-1, 3) @ _TO_OKLAB.T).reshape(changes.shape)
    return slopes


def oklab_to_linear(oklab: ArrayLike) -> Floats:
    """Linear sRGB from Oklab."""
    values = _floats(oklab)
    roots = values @ np.linalg.inv(_TO_OKLAB.T).astype(values.dtype)
    return roots * roots * roots @ np.linalg.inv(_TO_CONES.T).astype(values.dtype)


def lab_slope(ratio: Floats) -> Floats:
    """The derivative of CIELAB's cube root, at XYZ over the white's."""
    return np.maximum(ratio, _LAB_KNEE**3) ** (-2 / 3) / 3


def xyz_to_lab(xyz: ArrayLike, white: ArrayLike = D65) -> Floats:
    """CIELAB from XYZ."""
    values = _floats(xyz)
    ratio = values / np.asarray(white, values.dtype)
    curved: Floats = np.where(
        ratio > _LAB_KNEE**3, np.cbrt(ratio), ratio / (3 * _LAB_KNEE**2) + 4 / 29
    )
    lab: Floats = (curved - 4 / 29) @ CURVED_TO_LAB.T.astype(values.dtype)
    return lab


def lightness_to_luminance(lightness: ArrayLike) -> Floats:
    """Y over the white's Y, from L*."""
    rooted = (_floats(lightness) + 16) / 116
    return np.where(rooted > _LAB_KNEE, rooted**3, 3 * _LAB_KNEE**2 * (rooted - 4 / 29))


def ink_colors(inks: int, colors: ArrayLike | None = None) -> Floats:
    """Each solid ink on white paper as (inks, 3) linear light.

    `colors` are sRGB from 0 to 1. The default is ideal black, CMY or CMYK.
    """
    if colors is None:
        if inks not in (1, 3, 4):
            raise ValueError(
                f"only 1, 3 or 4 inks have default colours, got {inks}"
                + advice("give {ink_colors}")
            )
        return IDEAL_INKS[3:].copy() if inks == 1 else IDEAL_INKS[:inks].copy()
    given = np.asarray(colors, np.float64)
    if given.shape != (inks, 3) or not ((given >= 0) & (given <= 1)).all():
        raise ValueError(
            either(
                python=f"ink_colors must be {inks} sRGB triples from 0 to 1, got {given.tolist()}",
                command=f"{option('ink_colors')} must have a colour for each of {inks} ink(s)",
            )
        )
    return srgb_to_linear(given)


def neugebauer_primaries(solids: Floats) -> Floats:
    """Linear light of each overprint of `ink_colors`; bit i of the index stands for ink i."""
    primaries: Floats = np.ones((1, 3))
    for solid in solids:
        primaries = np.concatenate([primaries, primaries * solid])
    return primaries


def mix_inks(
    coverage: ArrayLike, solids: Floats, paper: Floats | None = None, underbase: bool = False
) -> Floats:
    """Linear light of (..., inks) coverage from 0 to 1, for solids from `ink_colors`.

    The inks' transmittances multiply. So coverages of 0 and 1 give the Neugebauer primaries, and
    tints give the mean of those, weighted by Demichel's equations.

    `paper` is the stock's linear light; the default is white. With `underbase`, the first ink is
    opaque, and hides the paper.
    """
    amounts = _floats(coverage)
    if underbase:
        stock = np.ones(3) if paper is None else paper
        paper = stock + amounts[..., :1] * (solids[0] - stock)
        amounts, solids = amounts[..., 1:], solids[1:]
    light = np.ones((3, *amounts.shape[:-1]), amounts.dtype)
    for ink, solid in enumerate(solids):
        for channel in np.flatnonzero(solid < 1):
            light[channel] *= 1 - amounts[..., ink] * float(1 - solid[channel])
    light = np.moveaxis(light, 0, -1)
    if paper is not None:
        light *= paper
    return light
