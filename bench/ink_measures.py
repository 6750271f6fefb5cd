"""Overprinted inks in plain NumPy: transparent, and multiplying in linear light."""

from collections.abc import Mapping, Sequence

import numpy as np
from PIL import Image

import halftone_c as ht
from bench.colour_measures import ideal_light
from bench.measures import light, oklab

BLUE, PINK, YELLOW = (0, 120, 191), (255, 72, 176), (255, 232, 0)  # a risograph's
GREEN, ORANGE, BLACK = (0, 169, 92), (255, 108, 47), (0, 0, 0)
RISO = [BLUE, PINK, YELLOW]


def overprinted(
    coverage: np.ndarray, inks: Sequence, paper: Sequence[int] | None = None
) -> np.ndarray:
    """Linear light of (..., inks) dots or independent tints. With a `paper`, the first plane is an
    opaque white on it."""
    tints = coverage[..., -len(inks) :, None]
    passed = np.prod(1 - tints * (1 - light(np.array(inks))), axis=-2)
    if paper is None:
        return passed
    stock = light(np.array(paper))
    return passed * (stock + coverage[..., :1] * (1 - stock))


def light_with_light_inks(planes: np.ndarray, strength: float | None = None) -> np.ndarray:
    """Of ideal CMYK, which light cyan and magenta of a strength may follow."""
    passed = ideal_light(planes[..., :4])
    if strength:
        passed[..., :2] *= 1 - strength * planes[..., 4:]
    return passed


def dots_of(plates: Mapping[str, Image.Image]) -> np.ndarray:
    """(height, width, inks) from 0 for paper to 1."""
    return np.dstack([1 - np.asarray(plate.convert("L")) / 255 for plate in plates.values()])


def encoded(linear: np.ndarray) -> np.ndarray:
    """8-bit sRGB."""
    linear = linear.clip(0, 1)
    curved = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return np.rint(255 * curved).astype(np.uint8)


def oklab_distance(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Between two linear colours, times 100."""
    return 100 * np.linalg.norm(oklab(one) - oklab(other), axis=-1)


def spot_error(
    method: str, inks: Sequence = RISO, patches: int = 6, side: int = 192, **options: object
) -> float:
    """The mean error of a square chart of random colours that the inks can make."""
    wanted = overprinted(np.random.default_rng(0).random((patches, patches, len(inks))), inks)
    chart = encoded(wanted).repeat(side, axis=0).repeat(side, axis=1)
    plates = ht.halftone_plates(chart, method, inks=inks, intent="absolute", **options)
    printed = overprinted(dots_of(plates), inks).reshape(patches, side, patches, side, 3)
    settled = printed[:, side // 6 :, :, side // 12 : -side // 12]
    return float(oklab_distance(settled.mean(axis=(1, 3)), wanted).mean())
