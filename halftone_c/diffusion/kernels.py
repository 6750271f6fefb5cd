"""Error filters as data."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _checks
from halftone_c._native.diffusion import presets
from halftone_c._native.rules import joins_inks
from halftone_c._wording import option

_PRESETS = presets()
KERNELS = tuple(_PRESETS)
"""The names that `diffuse` takes as its kernel."""
INKS_TOGETHER = tuple(filter(joins_inks, KERNELS))
"""Those that keep different inks' dots apart, unless told not to."""

Taps: TypeAlias = list[tuple[int, int, int, int, float]]  # to, from, dx, dy, weight


class Kernel:
    """Your own error filter, and the filter that feeds dots back for hysteresis.

    Parameters
    ----------
    weights : (rows, columns) or (inks, inks, rows, columns) array
        Where a pixel's error goes, drawn for a row that runs left to right. The pixel is in the
        top row, at `origin`; it and those before it must be 0. The second shape is the matrix B
        of Lau, Arce and Gallagher's equation 23: ``weights[i, j]`` carries error from ink j to
        ink i.
    divisor : float
        Divides `weights`, which should then sum to 1.
    origin : int, optional
        The pixel's column in `weights`. The default is the middle one.
    feedback : array, optional
        Their filter A, drawn likewise with the pixel in the middle column, and not divided. The
        default is Levien's: half to the next pixel and half to the one below.

    Examples
    --------
    >>> Kernel([[0, 0, 7], [3, 5, 1]], divisor=16) == Kernel.named("floyd-steinberg")
    True
    """

    def __init__(
        self,
        weights: ArrayLike,
        *,
        divisor: float = 1,
        origin: int | None = None,
        feedback: ArrayLike | None = None,
    ) -> None:
        self.weights = _centred("weights", weights, origin) / _checks.positive("divisor", divisor)
        self.feedback = None if feedback is None else _centred("feedback", feedback, None)

    @classmethod
    def named(cls, name: str, *, feedback: ArrayLike | None = None) -> "Kernel":
        """The `Kernel` of a preset such as "stucki", perhaps with another `feedback` filter."""
        taps = _PRESETS[_checks.choice("kernel", name, KERNELS)]
        if taps is None:
            raise ValueError(f"{name} is more than its fixed weights: use a kernel such as stucki")
        across, down, values = map(np.array, zip(*taps, strict=True))
        reach = abs(across).max()
        weights = np.zeros((down.max() + 1, 2 * reach + 1))
        weights[down, across + reach] = values
        return cls(weights, feedback=feedback)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kernel) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(repr(self._values()))

    def __repr__(self) -> str:
        weights, feedback = self._values()
        return f"Kernel({weights}, feedback={feedback})"

    def _values(self) -> tuple[Any, Any]:
        feedback = None if self.feedback is None else self.feedback.tolist()
        return self.weights.tolist(), feedback


def as_kernel(kernel: "str | Kernel | ArrayLike") -> "str | Kernel":
    """A preset's name, or a Kernel."""
    if isinstance(kernel, str):
        return _checks.choice("kernel", kernel, KERNELS)
    return kernel if isinstance(kernel, Kernel) else Kernel(kernel)


def taps_of(filters: NDArray[np.float64], inks: int) -> Taps:
    """A kernel's weights or feedback as the C engine lists them."""
    if filters.ndim == 2:
        filters = np.eye(inks)[..., None, None] * filters  # from each ink to itself alone
    elif len(filters) != inks:
        raise ValueError(
            f"the {option('kernel')} is for {len(filters)} inks, and the coverage has {inks}"
        )
    middle = filters.shape[-1] // 2
    return [
        (to, source, column - middle, row, filters[to, source, row, column])
        for to, source, row, column in np.argwhere(filters).tolist()
    ]


def _centred(name: str, values: ArrayLike, origin: int | None) -> NDArray[np.float64]:
    """The filter, padded so that the current pixel is in the middle column."""
    array = _checks.numbers(name, values)
    between_inks = array.ndim == 4 and array.shape[0] == array.shape[1]
    if not (array.ndim == 2 or between_inks) or not array.size:
        raise ValueError(
            f"{name} must have shape (rows, columns) or (inks, inks, rows, columns), "
            f"got {array.shape}"
        )
    columns = array.shape[-1]
    if origin is None and columns % 2 == 0:
        raise ValueError(
            f"{name} has {columns} columns, so none is the middle one for the current pixel: "
            "pad it with a column of zeros"
        )
    before = columns // 2 if origin is None else _checks.integer("origin", origin, 0, columns - 1)
    if array[..., 0, : before + 1].any():
        raise ValueError(
            f"{name} would make the scan look ahead: the top row must be 0 up to and including "
            f"the current pixel, in column {before}"
        )
    after = columns - 1 - before
    left, right = max(0, after - before), max(0, before - after)
    other_axes = [(0, 0)] * (array.ndim - 1)
    return np.pad(array, [*other_axes, (left, right)])
