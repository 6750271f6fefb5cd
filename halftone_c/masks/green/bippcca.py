"""One run of Lau, Arce and Gallagher's MBIPPCCA, and its shaping functions.

That is the multichannel binary pattern pair correlation construction algorithm. design/green.h
describes a pick. Probabilities and shaping functions are kept as logarithms, so that they add.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _fft, _progress
from halftone_c._checks import Progress
from halftone_c._native.green import Picker
from halftone_c.color import Floats
from halftone_c.masks.blue.placing import Pattern

Shaping: TypeAlias = Callable[..., ArrayLike]
"""The pair correlation shaping function: distances in pixels to factors of 0 or more."""

# Our shaping function is a difference of two Gaussians. These values were found by trial.
_STRENGTH, _NEAR_GAIN = 10, 1.25
_WIDTHS, _REACH = (1.3, 2.2), 9  # in pixels, at a scale of 1
_CROSS_PUSH, _CROSS_PULL = 16, 10  # how strongly a whole cluster repels or attracts another ink

_INHIBITED = 1e-13  # stands for a factor of 0, which has no logarithm
_LOW_PASS_REACH = 3.5  # wavelengths, at which equation 27 has fallen to under 1e-5
_FIELD_RANGE = 2**28  # of the integers that C works in
_LEAST_LOG_RANGE = 64  # leaves room for the logarithms of the random probabilities
_ROUNDS_A_CALL = 64  # Ctrl-C is heard between calls


def distances(shape: tuple[int, int], reach: float) -> Floats:
    """Equation 29 from the middle of a window, which is the whole tile if `reach` overhangs it."""
    rows, columns = (min(2 * int(reach) + 1, side) for side in shape)
    down = np.arange(rows) - rows // 2
    across = np.arange(columns) - columns // 2
    radius: Floats = np.hypot(down[:, None], across)
    return radius


def own_shaping(shape: tuple[int, int], scale: float) -> Floats:
    """The logarithm of a function of figure 8's form: it attracts nearby, and repels further off.

    It is far stronger than the paper's, which leaves the mid-tones mottled. A `scale` of 1 suits
    clusters of about five pixels.
    """
    squares = (distances(shape, _REACH * scale) / scale) ** 2
    near, far = (np.exp(-squares / (2 * width**2)) for width in _WIDTHS)
    logs: Floats = _STRENGTH * (_NEAR_GAIN * near - far) * (squares <= _REACH**2)
    return logs


def cross_shaping(shape: tuple[int, int], scale: float, area: float, attraction: float) -> Floats:
    """The logarithm of the function between two inks, whose clusters attract or repel."""
    diameter = 2 * (area / np.pi) ** 0.5
    reach = max(_REACH * scale, diameter)
    core = np.maximum(1 - distances(shape, reach) / diameter, 0) / area
    if attraction <= 0:
        repelling: Floats = attraction * (_CROSS_PUSH * core)
        return repelling
    own = own_shaping(shape, scale)
    margins = [((extra + 1) // 2, extra // 2) for extra in np.subtract(core.shape, own.shape)]
    attracting: Floats = attraction * (_CROSS_PULL * core + np.pad(own, margins) / 2)
    return attracting


def sampled_shaping(shape: tuple[int, int], function: Shaping) -> Floats:
    """The logarithm of a user's function, over no more of the tile than it needs."""
    radius = distances(shape, max(shape))
    factors = np.asarray(function(radius), float)
    if factors.shape not in ((), radius.shape) or not (np.isfinite(factors) & (factors >= 0)).all():
        raise ValueError(
            "a shaping function must give a finite factor of 0 or more for each distance"
        )
    logs = np.log(np.maximum(np.broadcast_to(factors, radius.shape), _INHIBITED))
    reach = radius[logs != 0].max(initial=0)
    rows, columns = distances(shape, reach).shape
    top, left = shape[0] // 2 - rows // 2, shape[1] // 2 - columns // 2
    cropped: Floats = logs[top : top + rows, left : left + columns]
    return cropped


@dataclass
class Clusters:
    """What the feedback remembers from one level to the next."""

    owner: NDArray[np.int32]
    """Each minority pixel's cluster."""
    doomed: list[int]
    """For each ink, the cluster that thinning is removing, or -1."""

    @classmethod
    def empty(cls, shape: tuple[int, ...]) -> "Clusters":
        """For (inks, height, width) with no minority pixels yet."""
        return cls(np.zeros(shape, np.int32), [-1] * shape[0])


def run(
    minority: Pattern,
    pickable: Pattern,
    counts: Sequence[int],
    *,
    shaping: Sequence[Sequence[Floats]],
    wavelengths: Sequence[float],
    cluster_sizes: Sequence[float],
    clusters: Clusters,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[Pattern, NDArray[np.int32]]:
    """(inks, height, width) minority pixels, grown or thinned to `counts` among `pickable`.

    With them comes, for each picked cell, how many picks followed it.

    ``shaping[i][j]`` is the logarithm of the function by which ink i acts on ink j. A cluster
    size of 0 leaves the paper's algorithm without feedback.
    """
    inks, shape = len(minority), (minority.shape[1], minority.shape[2])
    changes = np.subtract(counts, np.count_nonzero(minority, axis=(1, 2)))
    thinning = bool((changes < 0).any())
    strongest = max(sum(abs(row[to]).sum() for row in shaping) for to in range(inks))
    scale = _FIELD_RANGE / max(strongest, _LEAST_LOG_RANGE)
    footprints = [[np.rint(each * scale) for each in row] for row in shaping]
    low_pass = [_low_pass(shape, wavelength) for wavelength in wavelengths]

    likelihood = np.log(1 - rng.random(minority.shape)) * scale
    concentration: Floats = np.zeros(minority.shape)
    if minority.any():  # only in a mask, whose inks all have one wavelength
        shaped, concentration = _effect_of(minority, thinning, shaping, low_pass[0])
        likelihood += shaped * scale

    result, to_go = minority.copy(), np.zeros(minority.shape, np.int32)
    picker = Picker(
        np.rint(likelihood).astype(np.int32),
        np.rint(concentration).astype(np.int32),
        result.view(np.uint8),
        pickable.astype(np.uint8),
        clusters.owner,
        to_go,
        shaping=footprints,
        low_pass=low_pass,
        wanted=abs(changes).tolist(),
        cluster_sizes=cluster_sizes,
        doomed=clusters.doomed,
        thinning=thinning,
        unit=1 / scale,
    )
    for _ in _progress.each(progress, range(0, abs(changes).max(), _ROUNDS_A_CALL)):
        picker.pick(_ROUNDS_A_CALL)
    clusters.doomed = picker.doomed()
    return result, to_go


def _low_pass(shape: tuple[int, int], wavelength: float) -> Floats:
    """Equation 27, scaled to integers."""
    bell = np.exp(-((distances(shape, _LOW_PASS_REACH * wavelength) / wavelength) ** 2))
    scaled: Floats = np.rint(bell * (_FIELD_RANGE / bell.sum()))
    return scaled


def _effect_of(
    minority: Pattern, thinning: bool, shaping: Sequence[Sequence[Floats]], low_pass: Floats
) -> tuple[Floats, Floats]:
    """What the pixels that are there already add to the likelihood and to the concentration.

    It is step 3 for all of them at once, as convolutions.
    """
    inks = range(len(minority))
    plan = _fft.plan(minority.shape)
    spectra = plan.forward(minority) * (-1 if thinning else 1)
    responses = _Responses((minority.shape[1], minority.shape[2]))
    shaped = [sum(spectra[i] * responses.of(shaping[i][j]) for i in inks) for j in inks]
    likelihood = plan.inverse(shaped).copy()
    concentration = plan.inverse(spectra * responses.of(low_pass)).copy()
    return likelihood, concentration


class _Responses:
    """Footprints' spectra. A mask's inks share a few, so each is transformed once."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self._plan = _fft.plan(shape)
        self._known: dict[bytes, Floats] = {}

    def of(self, footprint: Floats) -> Floats:
        key = footprint.tobytes()
        if key not in self._known:
            tile = np.zeros(self._plan.image.shape)
            # Negative indices wrap, which puts the footprint's middle at the origin.
            rows, columns = (np.arange(side) - side // 2 for side in footprint.shape)
            tile[np.ix_(rows, columns)] = footprint
            self._known[key] = self._plan.forward(tile).real.copy()
        return self._known[key]
