"""One run of MBIPPCCA: its filters, the replay of the pixels that are there, and the picks."""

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

_STRENGTH, _NEAR_GAIN = 10, 1.25
_WIDTHS, _REACH = (1.3, 2.2), 9  # in pixels, at a scale of 1
_CROSS_PUSH, _CROSS_PULL = 16, 10  # a whole cluster's, on the logarithm
_INHIBITED = 1e-13  # stands for a factor of 0, which has no logarithm
_FIELD_RANGE = 2**28
_ROUNDS_A_CALL = 64


def distances(shape: tuple[int, int], reach: float) -> Floats:
    """Equation 29 from the middle of a window, which is the whole tile if `reach` overhangs it."""
    down, across = (
        np.arange(size) - size // 2 for size in (min(2 * int(reach) + 1, side) for side in shape)
    )
    radius: Floats = np.hypot(down[:, None], across)
    return radius


def own_shaping(shape: tuple[int, int], scale: float) -> Floats:
    """The logarithm of a function of figure 8's form: near pixels draw, and further ones repel.

    It is far stronger than the paper's, which leaves the mid-tones mottled. A `scale` of 1 suits
    clusters of about five pixels.
    """
    squares = (distances(shape, _REACH * scale) / scale) ** 2
    near, far = (np.exp(-squares / (2 * width**2)) for width in _WIDTHS)
    logs: Floats = _STRENGTH * (_NEAR_GAIN * near - far) * (squares <= _REACH**2)
    return logs


def cross_shaping(shape: tuple[int, int], scale: float, area: float, attraction: float) -> Floats:
    """The logarithm of the function between two inks, whose clusters draw together or part."""
    diameter = 2 * (area / np.pi) ** 0.5
    reach = max(_REACH * scale, diameter)
    core = np.maximum(1 - distances(shape, reach) / diameter, 0) / area
    own = own_shaping(shape, scale)
    own = np.pad(
        own, [((a - b + 1) // 2, (a - b) // 2) for a, b in zip(core.shape, own.shape, strict=True)]
    )
    shaped: Floats = attraction * (
        _CROSS_PULL * core + own / 2 if attraction > 0 else _CROSS_PUSH * core
    )
    return shaped


def sampled_shaping(shape: tuple[int, int], function: Shaping) -> Floats:
    """The logarithm of a user's function, over no more of the tile than it needs."""
    radius = distances(shape, max(shape))
    factors = np.asarray(function(radius), float)
    if factors.shape not in ((), radius.shape) or not (np.isfinite(factors) & (factors >= 0)).all():
        raise ValueError(
            "a shaping function must give a finite factor of 0 or more for each distance"
        )
    logs = np.log(np.maximum(np.broadcast_to(factors, radius.shape), _INHIBITED))
    rows, columns = distances(shape, radius[logs != 0].max(initial=0)).shape
    top, left = shape[0] // 2 - rows // 2, shape[1] // 2 - columns // 2
    cropped: Floats = logs[top : top + rows, left : left + columns]
    return cropped


@dataclass
class Clusters:
    """What the feedback remembers from one level to the next."""

    owner: NDArray[np.int32]
    doomed: list[int]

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
    scale = _FIELD_RANGE / max(strongest, 64)
    footprints = [[np.rint(each * scale) for each in row] for row in shaping]
    bells = [
        np.exp(-((distances(shape, 3.5 * each) / each) ** 2)) for each in wavelengths
    ]  # equation 27
    low_pass = [np.rint(bell * (_FIELD_RANGE / bell.sum())) for bell in bells]

    likelihood = np.log(1 - rng.random(minority.shape)) * scale
    concentration = np.zeros(minority.shape)
    if minority.any():
        plan = _fft.plan(minority.shape)
        spectra = plan.forward(minority) * (-1 if thinning else 1)
        responses = _Responses(shape)
        likelihood += (
            plan.inverse(
                [
                    sum(spectra[i] * responses.of(shaping[i][j]) for i in range(inks))
                    for j in range(inks)
                ]
            )
            * scale
        )
        concentration += plan.inverse(spectra * responses.of(low_pass[0]))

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


class _Responses:
    """Footprints' spectra. A mask's inks share a few, so each is transformed once."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self._plan = _fft.plan(shape)
        self._known: dict[bytes, Floats] = {}

    def of(self, footprint: Floats) -> Floats:
        key = footprint.tobytes()
        if key not in self._known:
            tile = np.zeros(self._plan.image.shape)
            tile[np.ix_(*(np.arange(side) - side // 2 for side in footprint.shape))] = footprint
            self._known[key] = self._plan.forward(tile).real.copy()
        return self._known[key]
