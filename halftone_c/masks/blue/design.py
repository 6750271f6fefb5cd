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
    info: dict[str, object] = {"method": method, "seed": (seed := _checks.seed(seed))}
    aspect = 1.0
    if dpi is not None:
        info["dpi"] = across, down = _checks.dpi(dpi)
        aspect = _checks.number(phrase("the ratio of x to y in {dpi}"), across / down, 1 / 8, 8)
    _checks.unused(
        method,
        k=None if method == "mitsa-parker" else k,
        peak=None if method == "mitsa-parker" else peak,
        spectrum=None if method == "mitsa-parker" else spectrum,
        sigma=None if method == "void-and-cluster" else sigma,
    )
    rng = np.random.default_rng(seed)
    progress = progress or _progress.silent
    if method == "multiscale":
        ranks = placing.Placer(shape, multiscale(aspect), rng).rank_from_seed(
            0.01, progress=progress
        )
    elif method == "void-and-cluster":
        info["sigma"] = sigma = _checks.number(
            "sigma", placing.SIGMA if sigma is None else sigma, 0.5, 8
        )
        placer = placing.Placer(shape, placing.gaussian(sigma, aspect), rng)
        ranks = placer.rank_from_seed(0.1, steps=8, progress=progress)
    else:
        from halftone_c.masks.blue import spectral, swapping

        placer = placing.Placer(shape, placing.gaussian(aspect=aspect), rng)
        designing = _progress.part(progress, 0, 0.8)
        if method == "mitsa-parker":
            info["k"] = k = _checks.number("k", 0.5**0.5 if k is None else k, 0.2, 1)
            if peak is not None:
                if spectrum is not None:
                    raise ValueError(
                        "peak does not apply with your own spectrum, which has its own"
                    )
                given = _checks.pair("peak", peak, "(height, width)")
                info["peak"] = height, width = (
                    _checks.number(f"the height of {option('peak')}", given[0], 1, 100),
                    _checks.number(f"the width of {option('peak')}", given[1], 0.01, 10),
                )
                spectrum = spectral.figure_1(height, width)
            elif spectrum is not None and not callable(spectrum):
                raise TypeError(f"spectrum must be a function of frequency, got {spectrum!r}")
            levels = spectral.mitsa_parker(shape, k, spectrum, aspect, rng, designing)
        else:
            levels = swapping.bippsma(shape, aspect, rng, designing)
        ranks = placer.rank_within(levels, _progress.part(progress, 0.8, 1))
    return Mask(ranks, info=info)


def multiscale(aspect: float = 1.0) -> placing.Pressure:
    """The pressure of the error seen through three blurs at once, from near to far."""
    reach = 14
    radii = placing.radii_squared(reach, aspect)
    near, middle, far = (
        eye.blur_autocorrelation(radii, sigma, reach) for sigma in (0.95, 2.3, 3.7)
    )

    def pressure(coverage: float) -> Floats:
        minority = min(coverage, 1 - coverage)
        if minority < 0.004:  # dots are further apart than the reach
            return placing.gaussian(aspect=aspect)(coverage)
        mixed: Floats = near + 1.2 * minority**0.25 * middle + 0.05 * far
        return mixed

    return pressure
