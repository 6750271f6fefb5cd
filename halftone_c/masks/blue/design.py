"""Blue-noise masks for one ink."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _checks, _progress
from halftone_c._checks import Progress
from halftone_c._wording import option, phrase
from halftone_c.color import Floats
from halftone_c.masks.blue import placing
from halftone_c.masks.mask import Mask
from halftone_c.metrics import eye

METHODS = ("multiscale", "void-and-cluster", "mitsa-parker", "bippsma")

# The filter of "multiscale" is three Gaussian blurs. These values were found by trial.
_SIGMAS = (0.95, 2.3, 3.7)  # pixels: as seen from near, middle and far
_MIDDLE_WEIGHT, _FAR_WEIGHT = 1.2, 0.05
_REACH = 14  # pixels
_TOO_SPARSE = 0.004  # below this coverage, dots are further apart than the reach


def blue_noise(
    size: int | tuple[int, int],
    *,
    method: str = "multiscale",
    seed: int = 0,
    dpi: float | tuple[float, float] | None = None,
    k: float | None = None,
    peak: tuple[float, float] | None = None,
    spectrum: Callable[[Floats], ArrayLike] | None = None,
    sigma: float | None = None,
    progress: Progress | None = None,
) -> Mask:
    """Design a mask whose dots are evenly spread at every level, and which tiles with no seam.

    Parameters
    ----------
    size : int or (height, width)
        8 to 2048 a side.
    method : {"multiscale", "void-and-cluster", "mitsa-parker", "bippsma"}
        "multiscale" has the least grain.
    seed : int
    dpi : (x, y), optional
        Unequal resolutions, so that dots are even on paper. Only their ratio counts.
    k : float, optional
        For "mitsa-parker": the principal frequency is ``k sqrt(g)`` cycles a pixel. The default is
        1/sqrt(2).
    peak : (height, width), optional
        For "mitsa-parker": ask for the paper's figure 1, such as (1.5, 0.25). The height is over
        the power of high frequencies, and the width over the principal frequency. The cut-off is
        then exact, but the grain is about three times as much.
    spectrum : callable, optional
        Likewise, any power spectrum: it takes an array of frequencies over the principal one.
    sigma : float, optional
        For "void-and-cluster": the filter's width in pixels. The default, 1.9, is that of the
        published textures; Ulichney's own is 1.5.
    progress : callable, optional
        Called with the share done.

    References
    ----------
    Mitsa and Parker, "A Novel Halftoning Technique; the Blue Noise Mask".

    Examples
    --------
    >>> blue_noise((16, 32))
    <Mask 16x32, 1 ink(s)>
    """
    shape = _checks.size(size, 8, 2048)
    method = _checks.choice("method", method, METHODS)
    seed = _checks.seed(seed)
    info: dict[str, object] = {"method": method, "seed": seed}
    aspect = 1.0
    if dpi is not None:
        info["dpi"] = across, down = _checks.dpi(dpi)
        aspect = _checks.number(phrase("the ratio of x to y in {dpi}"), across / down, 1 / 8, 8)
    if method != "mitsa-parker":
        _checks.unused(method, k=k, peak=peak, spectrum=spectrum)
    if method != "void-and-cluster":
        _checks.unused(method, sigma=sigma)
    rng = np.random.default_rng(seed)
    progress = progress or _progress.silent

    if method == "multiscale":
        placer = placing.Placer(shape, multiscale(aspect), rng)
        return Mask(placer.rank_from_seed(coverage=0.01, progress=progress), info=info)
    if method == "void-and-cluster":
        sigma = placing.SIGMA if sigma is None else sigma
        info["sigma"] = sigma = _checks.number("sigma", sigma, 0.5, 8)
        placer = placing.Placer(shape, placing.gaussian(sigma, aspect), rng)
        return Mask(placer.rank_from_seed(coverage=0.1, steps=8, progress=progress), info=info)

    # The other two give 256 levels, and void-and-cluster ranks the cells within each.
    from halftone_c.masks.blue import spectral, swapping  # these load pyFFTW

    placer = placing.Placer(shape, placing.gaussian(aspect=aspect), rng)
    designing = _progress.part(progress, 0, 0.8)
    if method == "mitsa-parker":
        info["k"] = k = _checks.number("k", 0.5**0.5 if k is None else k, 0.2, 1)
        _check_spectrum(spectrum, peak)
        if peak is not None:
            info["peak"] = peak = _checked_peak(peak)
            spectrum = spectral.figure_1(*peak)
        levels = spectral.mitsa_parker(shape, k, spectrum, aspect, rng, designing)
    else:
        levels = swapping.bippsma(shape, aspect, rng, designing)
    return Mask(placer.rank_within(levels, _progress.part(progress, 0.8, 1)), info=info)


def _check_spectrum(spectrum: object, peak: object) -> None:
    if spectrum is None:
        return
    if peak is not None:
        raise ValueError("peak does not apply with your own spectrum, which has its own")
    if not callable(spectrum):
        raise TypeError(f"spectrum must be a function of frequency, got {spectrum!r}")


def _checked_peak(peak: object) -> tuple[float, float]:
    height, width = _checks.pair("peak", peak, "(height, width)")
    return (
        _checks.number(f"the height of {option('peak')}", height, 1, 100),
        _checks.number(f"the width of {option('peak')}", width, 0.01, 10),
    )


def multiscale(aspect: float = 1.0) -> placing.Filter:
    """The filter that minimises the squared error as seen through three blurs at once."""
    radii = placing.radii_squared(_REACH, aspect)
    near, middle, far = (eye.blur_autocorrelation(radii, sigma, _REACH) for sigma in _SIGMAS)

    def footprint_at(coverage: float) -> Floats:
        minority = min(coverage, 1 - coverage)
        if minority < _TOO_SPARSE:
            return placing.gaussian(aspect=aspect)(coverage)
        mixed: Floats = near + _MIDDLE_WEIGHT * minority**0.25 * middle + _FAR_WEIGHT * far
        return mixed

    return footprint_at
