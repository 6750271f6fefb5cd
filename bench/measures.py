"""Quality measures in plain NumPy and SciPy. They share no code with the package."""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from PIL import Image
from scipy import ndimage, signal, stats
from skimage import color

EYE_SIGMAS = (1.0, 1.5, 2.5)

RGB_TO_XYZ = (
    np.array([[4124564, 3575761, 1804375], [2126729, 7151522, 721750], [193339, 1191920, 9503041]])
    / 1e7
)

# Zhang and Wandell's constants: the opponent planes, and their Gaussians' (plane, width, weight).
_OPPONENTS = (
    np.array(
        [[2787336, 7218031, -1065520], [-4487736, 2898056, 771569], [859513, -5899859, 5011089]]
    )
    / 1e7
)
_SPREADS = (
    *((0, 0.05, 1.00327), (0, 0.225, 0.114416), (0, 7.0, -0.117686)),
    *((1, 0.0685, 0.616725), (1, 0.826, 0.383275), (2, 0.092, 0.567885), (2, 0.6451, 0.432115)),
)

# The geometric mean of `level_errors` over its three blurs, for the 256x256 void-and-cluster
# texture that Christoph Peters published (CC0).
_PUBLISHED_ERRORS = 1e-7 * np.fromstring(
    "1774.6 2693.5 2863.3 2721.9 2725.5 2856.9 2719.9 2510.7 2456.5 2434.1 2368.9 2388.0 2434.4 "
    "2460.3 2464.8 2512.1 2474.1 2549.4 2590.2 2553.5 2554.4 2575.9 2600.7 2587.8 2637.4 2635.6 "
    "2657.0 2663.2 2640.4 2681.7 2721.3 2712.2 2654.1 2685.9 2680.6 2703.0 2719.1 2704.6 2688.1 "
    "2676.0 2759.8 2755.2 2708.7 2689.8 2733.5 2734.3 2644.1 2684.3 2691.0 2737.3 2704.2 2700.3 "
    "2699.9 2668.7 2696.3 2649.1 2669.1 2630.5 2672.1 2679.2 2812.0 2804.2 2577.4 1083.3 ",
    sep=" ",
)

# sRGB values of the 24 ColorChecker patches, as X-Rite publishes them.
COLOR_CHECKER = np.frombuffer(
    bytes.fromhex(
        "735244 c29682 627a9d 576c43 8580b1 67bdaa d67e2c 505ba6 c15a63 5e3c6c 9dbc40 e0a32e"
        "383d96 469449 af363c e7c71f bb5695 0885a1 f3f3f2 c8c8c8 a0a0a0 7a7a79 555555 343434"
    ),
    np.uint8,
).reshape(24, 3)


def seen_error(error: np.ndarray) -> np.ndarray:
    """The mean square of a periodic error image after each Gaussian eye blur."""
    spectrum = np.fft.fft2(error, norm="forward")
    blurred = (ndimage.fourier_gaussian(spectrum, sigma) for sigma in EYE_SIGMAS)
    return np.array([np.vdot(each, each).real for each in blurred])


def picture_error(error: np.ndarray) -> np.ndarray:
    """The same for an image that does not wrap, without the 8 pixels at each edge."""
    blurred = (ndimage.gaussian_filter(error, sigma) for sigma in EYE_SIGMAS)
    return np.array([np.mean(each[8:-8, 8:-8] ** 2) for each in blurred])


def cluster_size(pattern: np.ndarray) -> float:
    """The mean area of the groups of dots that touch along a side."""
    _, clusters = ndimage.label(pattern)
    return np.count_nonzero(pattern) / clusters


def overlap(dots: np.ndarray) -> float:
    """How often two inks share a pixel, over how often they would by chance; the mean of pairs."""
    planes = np.moveaxis(dots.astype(bool), -1, 0)
    return float(
        np.mean([(a & b).mean() / a.mean() / b.mean() for a, b in combinations(planes, 2)])
    )


def level_errors(ranks: np.ndarray) -> np.ndarray:
    """`seen_error` of a mask's patterns at the 8-bit levels 2, 6, ... 254."""
    counts = np.rint(np.arange(2, 255, 4) * ranks.size / 255)
    return np.array([seen_error((ranks < count) - count / ranks.size) for count in counts])


def grain(ranks: np.ndarray) -> tuple[float, float]:
    """Seen error over the published texture's: the geometric mean of all levels, and the worst."""
    by_level = stats.gmean(level_errors(ranks), axis=1) / _PUBLISHED_ERRORS
    return float(stats.gmean(by_level)), float(by_level.max())


def periodicity(ranks: np.ndarray) -> float:
    """The strongest line in five patterns' spectra, over the mean power."""
    patterns = ranks < np.array([1, 2, 4, 8, 12])[:, None, None] * ranks.size / 16
    power = abs(np.fft.fft2(patterns - patterns.mean(axis=(1, 2), keepdims=True))) ** 2
    return float((power.max(axis=(1, 2)) / power.mean(axis=(1, 2))).max())


def drawn_coverage(dots: np.ndarray, rho: float, samples: int = 32) -> np.ndarray:
    """Each pixel's inked share, found by drawing every dot as a disc on a fine grid. Edges wrap."""
    height, width = dots.shape
    inside = (np.arange(3 * samples) + 0.5) / samples - 1.5
    disc = (np.hypot(inside[:, None], inside) <= rho / 2**0.5).reshape(3, samples, 3, samples)
    inked = np.zeros((height, width, samples * samples // 8), np.uint8)
    for dy, dx in np.ndindex(3, 3):
        inked |= np.roll(dots > 0, (dy - 1, dx - 1), (0, 1))[..., None] * np.packbits(
            disc[dy, :, dx]
        )
    return np.bitwise_count(inked).sum(axis=2) / samples**2


def seen_lab(xyz: np.ndarray, per_degree: int, mode: str = "reflect") -> np.ndarray:
    """CIELAB under D65 after S-CIELAB's blurs, by separable convolution, as its authors have it."""
    fineness = -(-224 // per_degree)
    half = -(-per_degree * fineness // 2) - 1
    tent = 1 - abs(np.arange(1 - fineness, fineness)) / fineness

    def blur(plane: np.ndarray, width: float) -> np.ndarray:
        bell = signal.windows.gaussian(
            2 * half + 1, (width * per_degree * fineness - 1) / 2.354820045
        )
        taps = signal.convolve(bell / bell.sum(), tent, "same")[half % fineness :: fineness]
        return ndimage.convolve1d(ndimage.convolve1d(plane, taps, 0, mode=mode), taps, 1, mode=mode)

    planes = np.moveaxis(xyz @ _OPPONENTS.T, -1, 0)
    blurred = [
        sum(weight * blur(planes[p], width) for p, width, weight in _SPREADS if p == n)
        for n in range(3)
    ]
    return lab(np.dstack(blurred) @ np.linalg.inv(_OPPONENTS).T)


def direct_scielab(
    a: np.ndarray, b: np.ndarray, per_degree: int, mode: str = "reflect"
) -> np.ndarray:
    """S-CIELAB of two XYZ pictures."""
    return np.linalg.norm(seen_lab(a, per_degree, mode) - seen_lab(b, per_degree, mode), axis=-1)


def lab(xyz: np.ndarray) -> np.ndarray:
    """CIELAB under D65."""
    ratio = xyz / RGB_TO_XYZ.sum(axis=1)
    f = np.where(ratio > 216 / 24389, np.cbrt(ratio), (24389 / 27 * ratio + 16) / 116)
    return np.stack(
        [116 * f[..., 1] - 16, 500 * (f[..., 0] - f[..., 1]), 200 * (f[..., 1] - f[..., 2])], -1
    )


def checker_error(ranks: np.ndarray, per_degree: int = 40) -> float:
    """Mean S-CIELAB of CMY masks' ColorChecker patches from their own mean colours; ideal inks."""
    errors = []
    for counts in np.rint((1 - COLOR_CHECKER / 255) * ranks[..., 0].size):
        xyz = (ranks >= counts) @ RGB_TO_XYZ.T
        errors.append(
            direct_scielab(
                xyz, np.ones_like(xyz) * xyz.mean(axis=(0, 1)), per_degree, "wrap"
            ).mean()
        )
    return float(np.mean(errors))


def peak(pattern: np.ndarray) -> float:
    """A pattern's strongest spectral line over its mean power: about 20 if it never repeats."""
    power = abs(np.fft.rfft2(pattern - pattern.mean())) ** 2
    return float(power.max() / (pattern.size * pattern.var()))


def streaks(pattern: np.ndarray) -> float:
    """How much oftener a pattern changes along one axis than along the other."""
    changes = (pattern[1:] != pattern[:-1]).mean(), (pattern[:, 1:] != pattern[:, :-1]).mean()
    return float(max(changes) / max(min(changes), 1e-9))


def light(srgb: np.ndarray) -> np.ndarray:
    """Linear light from 8-bit sRGB, by scikit-image."""
    return (
        color.rgb2xyz(np.asarray(srgb, float) / 255) @ np.linalg.inv(color.colorconv.xyz_from_rgb).T
    )


def oklab(linear: np.ndarray) -> np.ndarray:
    """Oklab by way of XYZ, as Ottosson defines it."""
    cones = [[8189330, 3618667, -1288597], [329845, 9293119, 361456], [482003, 2643663, 6338517]]
    axes = [[2104543, 7936178, -40720], [19779985, -24285922, 4505937], [259040, 7827718, -8086758]]
    return np.cbrt(linear @ RGB_TO_XYZ.T @ np.transpose(cones) / 1e7) @ np.transpose(axes) / 1e7


class PanelErrors(NamedTuple):
    """How a chart looks on a panel, to an eye that has adapted to its black and white."""

    mean_hue: float
    worst_hue: float
    lightness: float
    chroma_kept: float
    gray_steps_lost: int


def panel_errors(halftone: Callable[[Image.Image], Image.Image], palette: list) -> PanelErrors:
    """Of the ColorChecker's colours, six vivid ones and 18 grays. Black and white come first."""
    vivid = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0], [255, 128, 0], [255, 0, 255]]
    patches = np.uint8([*COLOR_CHECKER[:18], *vivid, *([gray] * 3 for gray in range(0, 256, 15))])
    chart = Image.fromarray(patches.reshape(6, 7, 3)).resize((672, 576), Image.Resampling.NEAREST)
    shown = light(np.asarray(halftone(chart).convert("RGB"))).reshape(6, 96, 7, 96, 3)
    black, white = light(np.array(palette[:2]))
    seen = oklab(
        (shown[:, 24:88, :, 12:84].mean(axis=(1, 3)).reshape(-1, 3) - black) / (white - black)
    )
    wanted = oklab(light(patches))
    turns = (seen[:24, 1:] @ [1, 1j]) / (wanted[:24, 1:] @ [1, 1j])
    hues = abs(np.angle(turns, deg=True))
    lost = int((np.diff(seen[24:, 0]) < 0.01).sum())
    return PanelErrors(
        hues.mean(), hues.max(), abs(seen - wanted)[:24, 0].mean(), abs(turns).mean(), lost
    )


def mottle(ranks: np.ndarray) -> float:
    """The far blur's seen error over coverages 1/4 to 3/4, in ten-thousandths."""
    shares = np.arange(64, 193, 8) / 256
    return 1e4 * float(np.mean([seen_error((ranks < g * ranks.size) - g)[2] for g in shares]))


def lone_pixels(ranks: np.ndarray) -> float:
    """Dots and holes that touch none of their kind, in each thousand pixels, over all levels."""
    around = np.array([np.roll(ranks, step, axis) for step in (1, -1) for axis in (0, 1)])
    levels_alone = (around.min(axis=0) - ranks).clip(0) + (ranks - around.max(axis=0)).clip(0)
    return 1e3 * float(levels_alone.mean() / ranks.size)
