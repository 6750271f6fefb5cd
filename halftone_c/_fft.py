"""Two-dimensional real FFTs on reused pyFFTW plans."""

import operator
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pyfftw
from numpy.typing import ArrayLike, DTypeLike, NDArray

_CACHED_CELLS = 1 << 23
_ESTIMATE = ("FFTW_ESTIMATE",)
_planning = threading.Lock()


@contextmanager
def _wisdom_set_aside() -> Iterator[None]:
    """FFTW remembers the plans that the host program measured, and prefers them to an estimate."""
    with _planning:
        wisdom, _ = _while_nobody_plans(pyfftw.export_wisdom, pyfftw.forget_wisdom)
        try:
            yield
        finally:
            _while_nobody_plans(partial(pyfftw.import_wisdom, wisdom))


def _while_nobody_plans(*calls: Callable[[], Any]) -> list[Any]:
    """Runs pyFFTW's functions for wisdom, which would crash a planner on another thread.

    They do not take pyFFTW's lock, but destroying a plan waits for it. And as `map` runs no
    bytecode between the calls, no other thread then gets the GIL to begin a new plan.
    """
    doomed = [pyfftw.FFTW(np.zeros(1, complex), np.zeros(1, complex), flags=_ESTIMATE)]
    _, *results = map(operator.call, (doomed.clear, *calls))
    return results


class Plan:
    """A forward and an inverse transform over the last two axes, on buffers of their own.

    The plans are estimated, not measured, and owe nothing to plans that the host program made. So
    on one machine, results repeat to the last bit.
    """

    def __init__(self, shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> None:
        self.image: NDArray[Any] = pyfftw.empty_aligned(shape, dtype)
        self.spectrum: NDArray[Any] = pyfftw.empty_aligned(
            (*shape[:-1], shape[-1] // 2 + 1), np.result_type(dtype, np.complex64)
        )
        options = {"axes": (-2, -1), "flags": _ESTIMATE}
        with _wisdom_set_aside():
            self._forward = pyfftw.FFTW(self.image, self.spectrum, **options)
            self._inverse = pyfftw.FFTW(
                self.spectrum, self.image, direction="FFTW_BACKWARD", **options
            )

    def forward(self, image: ArrayLike) -> NDArray[Any]:
        """The half spectrum, in the plan's buffer: copy it to keep it."""
        self.image[...] = image
        self._forward.execute()
        return self.spectrum

    def inverse(self, spectrum: ArrayLike) -> NDArray[Any]:
        """The image of a half spectrum, in the plan's buffer: copy it to keep it."""
        np.multiply(spectrum, 1 / (self.image.shape[-2] * self.image.shape[-1]), out=self.spectrum)
        self._inverse.execute()
        return self.image

    def filter(self, image: ArrayLike, response: ArrayLike) -> NDArray[Any]:
        """Circular convolution by a half-spectrum response, in the plan's buffer."""
        return self.inverse(np.multiply(self.forward(image), response, out=self.spectrum))


def plan(shape: tuple[int, ...], dtype: DTypeLike = np.float64) -> Plan:
    """This thread's plan for a shape. Very large ones are not kept."""
    if np.prod(shape) > _CACHED_CELLS:
        return Plan(shape, dtype)
    return _kept_plan(tuple(shape), np.dtype(dtype), threading.get_ident())


@lru_cache(maxsize=8)
def _kept_plan(shape: tuple[int, ...], dtype: np.dtype[Any], _thread: int) -> Plan:
    return Plan(shape, dtype)


def frequencies(shape: tuple[int, ...]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Vertical and horizontal cycles a pixel of a half spectrum, ready to broadcast."""
    return np.fft.fftfreq(shape[-2])[:, None], np.fft.rfftfreq(shape[-1])[None, :]


def column_twins(shape: tuple[int, ...]) -> NDArray[Any]:
    """A weight for each column of a half spectrum: 2 if its mirror image is left out, else 1."""
    return np.where(np.isin(frequencies(shape)[1], (0, 0.5)), 1.0, 2.0)


def radial_frequency(shape: tuple[int, ...], aspect: float = 1.0) -> NDArray[Any]:
    """Cycles a pixel over a half spectrum; pixels have area 1, and height over width `aspect`."""
    vertical, horizontal = frequencies(shape)
    radius: NDArray[Any] = np.sqrt(vertical**2 / aspect + horizontal**2 * aspect)
    return radius


def wrapped_distance_squared(shape: tuple[int, ...]) -> NDArray[Any]:
    """The squared distance of each pixel from the first, on a tile whose edges wrap."""
    down, across = (np.minimum(np.arange(side), side - np.arange(side)) for side in shape[-2:])
    squared: NDArray[Any] = down[:, None] ** 2 + across**2
    return squared
