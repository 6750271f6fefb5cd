"""Masks for several inks, designed so that their overlays are even too."""

import numpy as np
from numpy.typing import ArrayLike

from halftone_c import _checks, _progress, color
from halftone_c._checks import Progress
from halftone_c.masks.blue import design as blue
from halftone_c.masks.blue import placing
from halftone_c.masks.joint import perceptual, swapping
from halftone_c.masks.mask import Mask

METHODS = ("perceptual", "mjbnm-steered", "mjbnm", "jbnm")
_USUAL_PER_DEGREE, _STEERED_PER_DEGREE = 40, 23


def jointly_blue(
    size: int | tuple[int, int],
    *,
    method: str = "perceptual",
    samples_per_degree: float | None = None,
    seed: int = 0,
    inks: int | None = None,
    ink_colors: ArrayLike | None = None,
    progress: Progress | None = None,
) -> Mask:
    """Design a plane for each ink, so that single inks and mixtures all look smooth.

    Parameters
    ----------
    size : int or (height, width)
        8 to 1024 a side.
    method : {"perceptual", "mjbnm-steered", "mjbnm", "jbnm"}
        In "perceptual", S-CIELAB places every dot. The last two are the paper's, for CMY.
        "mjbnm-steered" is an extension of its loop, in which S-CIELAB also chooses the swaps.
    samples_per_degree : float, optional
        Printer pixels in a degree of view: 40, or 23 for "mjbnm-steered". "jbnm" has no eye model.
    seed : int
    inks : int, optional
        For "perceptual": 3 for CMY, which is the default, or 4 for CMYK.
    ink_colors : (inks, 3) array, optional
        For "perceptual": 2 to 6 solid inks on white paper, as sRGB from 0 to 1.
    progress : callable, optional
        Called with the share done.

    References
    ----------
    Kwon, Kim, Lee and Ha, "Modified Jointly-Blue Noise Mask Approach Using S-CIELAB Color
    Difference".

    Examples
    --------
    >>> jointly_blue(16, inks=4)
    <Mask 16x16, 4 ink(s)>
    """
    shape = _checks.size(size, 8, 1024)
    method = _checks.choice("method", method, METHODS)
    if samples_per_degree is None:
        samples_per_degree = _STEERED_PER_DEGREE if method == "mjbnm-steered" else _USUAL_PER_DEGREE
    per_degree = _checks.number("samples_per_degree", samples_per_degree, 5, 400)
    seed = _checks.seed(seed)
    info: dict[str, object] = {"method": method, "seed": seed}
    if method != "jbnm":
        info["samples_per_degree"] = per_degree
    elif per_degree != _USUAL_PER_DEGREE:
        _checks.unused(method, samples_per_degree=per_degree)
    progress = progress or _progress.silent

    if method == "perceptual":
        usual_inks = 3
        if ink_colors is not None:
            given = np.atleast_2d(_checks.numbers("ink_colors", ink_colors))
            info["ink_colors"], usual_inks = given.tolist(), len(given)
        inks = _checks.integer("inks", usual_inks if inks is None else inks, 2, 6)
        solids = color.ink_colors(inks, ink_colors)
        ranks = perceptual.design(shape, solids, per_degree, np.random.default_rng(seed), progress)
    else:
        _checks.unused(method, inks=None if inks == 3 else inks, ink_colors=ink_colors)
        ranks = _by_swapping(shape, method, per_degree, seed, progress)
    return Mask(ranks.transpose(1, 2, 0), info=info)


def _by_swapping(
    shape: tuple[int, int], method: str, per_degree: float, seed: int, progress: Progress
) -> placing.Ranks:
    """The paper's levels, from a BIPPSMA mask. Void-and-cluster ranks the cells within each."""
    starting = _progress.part(progress, 0, 0.2)
    building = _progress.part(progress, 0.2, 0.9)
    ranking = _progress.part(progress, 0.9, 1)
    rng = np.random.default_rng(seed)
    start = blue.blue_noise(shape, method="bippsma", seed=seed, progress=starting)
    levels = swapping.jointly_blue(start.ranks, method, per_degree, rng, building)
    placer = placing.Placer(shape, placing.gaussian(), rng)
    planes = _progress.each(ranking, list(levels))
    return np.array([placer.rank_within(plane, plane_progress) for plane, plane_progress in planes])
