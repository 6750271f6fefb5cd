"""What a method that holds the whole page says when it runs out of memory."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from halftone_c import _wording

# The nearest that streams: as a method, and as a function of coverage.
_INSTEAD = {
    "dbs": ("balanced", "diffuse"),
    "ccds": ("clustered-dot", "threshold"),
    "dot-patterns": ("balanced", "diffuse"),
}
_COVERAGE_BYTES = 2  # for each pixel of each ink
_CCDS_ANALYSIS_BYTES = 60_000_000  # on any page, since it analyses a reduced copy


def bytes_needed(method: str, shape: tuple[int, ...], cell: tuple[int, int] = (1, 1)) -> int:
    """For coverage of a shape, and with it. The figures are peaks measured by tracemalloc."""
    pixels, inks = math.prod(shape[:2]), math.prod(shape[2:])
    coverage = pixels * inks * _COVERAGE_BYTES
    if method == "ccds":
        return coverage + 18 * pixels + _CCDS_ANALYSIS_BYTES
    if method == "dbs":  # the dots, and one ink's errors as floats with a state for each
        return coverage + (inks + 5) * pixels
    dots = pixels * math.prod(cell)
    return coverage + (inks + min(inks, 2)) * dots  # the result, and up to two inks in the making


@contextmanager
def whole_page(
    method: str,
    shape: tuple[int, ...],
    cell: tuple[int, int] = (1, 1),
    *,
    on_coverage: bool = False,
) -> Iterator[None]:
    """Explains a MemoryError. `on_coverage` is for a user who called the method's own function."""
    try:
        yield
    except MemoryError as error:
        needed = bytes_needed(method, shape, cell)
        amount = f"{needed / 1e9:.1f} GB" if needed >= 1e9 else f"{math.ceil(needed / 1e6)} MB"
        other_method, function = _INSTEAD[method]
        instead = f"{function}()" if on_coverage else _wording.setting("method", other_method)
        raise MemoryError(
            f"{method} holds the whole page, and needs about {amount} of memory for "
            f"{shape[1] * cell[1]}x{shape[0] * cell[0]} dots: print it smaller, or use {instead}, "
            "which needs far less"
        ) from error
