"""What a method that holds the whole page says when it runs out of memory."""

import functools
import inspect
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, ParamSpec, TypeVar

import numpy as np

from halftone_c import _wording

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _Substitute(NamedTuple):
    """The nearest way to halftone that does not hold the page."""

    method: str
    function: str


_INSTEAD = {
    "dbs": _Substitute("fine", "diffuse()"),
    "ccds": _Substitute("clustered-dot", "threshold()"),
    "dot-patterns": _Substitute("fine", "diffuse()"),
}
_COVERAGE_BYTES = 2  # for each pixel of each ink
_CCDS_ANALYSIS_BYTES = 60_000_000  # on any page, since it analyses a reduced copy


def bytes_needed(method: str, shape: tuple[int, ...], cell: tuple[int, int] = (1, 1)) -> int:
    """For coverage of a shape, and with it. The figures are peaks measured by tracemalloc."""
    pixels, inks = math.prod(shape[:2]), math.prod(shape[2:])
    coverage = pixels * inks * _COVERAGE_BYTES
    if method == "ccds":
        return coverage + 18 * pixels + _CCDS_ANALYSIS_BYTES
    if method == "dbs":  # the dots; the search itself holds only a block of the page
        return coverage + inks * pixels
    dots = pixels * math.prod(cell)
    return coverage + (inks + min(inks, 2)) * dots  # the result, and up to two inks in the making


@contextmanager
def whole_page(method: str, shape: tuple[int, ...], cell: tuple[int, int]) -> Iterator[None]:
    """Explains a MemoryError to a user who chose the method by its name."""
    try:
        yield
    except MemoryError as error:
        instead = _wording.setting("method", _INSTEAD[method].method)
        raise _shortage(method, shape, cell, instead) from error


def explained(
    method: str,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """The same for the method's own function, which takes `coverage` and perhaps `cell`."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @functools.wraps(function)
        def call(*positional: _Arguments.args, **named: _Arguments.kwargs) -> _Result:
            try:
                return function(*positional, **named)
            except MemoryError as error:
                given = inspect.signature(function).bind(*positional, **named)
                given.apply_defaults()
                shape = np.shape(given.arguments["coverage"])
                tall, wide = np.broadcast_to(given.arguments.get("cell", 1), 2).tolist()
                raise _shortage(method, shape, (tall, wide), _INSTEAD[method].function) from error

        return call

    return decorate


def _shortage(
    method: str, shape: tuple[int, ...], cell: tuple[int, int], instead: str
) -> MemoryError:
    needed = bytes_needed(method, shape, cell)
    amount = f"{needed / 1e9:.1f} GB" if needed >= 1e9 else f"{math.ceil(needed / 1e6)} MB"
    return MemoryError(
        f"{method} holds the whole page, and needs about {amount} of memory for "
        f"{shape[1] * cell[1]}x{shape[0] * cell[0]} dots: print it smaller, or use {instead}, "
        "which needs far less"
    )
