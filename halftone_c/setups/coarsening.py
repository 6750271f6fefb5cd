"""Smaller curves and tables, for chips with little flash."""

import numpy as np

from halftone_c._tables import Values, resampled
from halftone_c.inks.lattice import look_up, nodes
from halftone_c.setups.records import CURVE, KINDS, REPEATED, TABLE, Fields

USUAL_POINTS = 13
_CURVE_POINTS = 256  # one for each 8-bit value, which then keeps its exact result


def coarsened(fields: Fields, points: int) -> Fields:
    """With at most so many points along each side of a table."""

    def shrink(name: str, values: Values) -> Values:
        if KINDS[name] is CURVE:
            return resampled(values, min(len(values), _CURVE_POINTS))
        return _coarse_mixtures(values, points) if name == "mixtures" else _coarse(values, points)

    result = dict(fields)
    for name, value in fields.items():
        if value is not None and KINDS[name] in (CURVE, TABLE):
            repeats = name in REPEATED
            result[name] = (
                [shrink(name, each) for each in value] if repeats else shrink(name, value)
            )
    # These curves step from one of a palette's grays to the next. A coarse step is a slope, and a
    # value on it could be nearest to another colour.
    if fields.get("grays") and _has_two_true_grays(fields.get("palette")):
        result["keep_grays"] = True
    return result


def _has_two_true_grays(palette: bytes | None) -> bool:
    colors = np.frombuffer(palette or b"", np.uint16).reshape(-1, 3)
    return bool(np.count_nonzero(np.ptp(colors, axis=1) == 0) >= 2)


def _coarse(table: Values, points: int) -> Values:
    if len(table) <= points:
        return table
    values = look_up(table, nodes(points))
    return np.array(np.rint(values), np.uint16).reshape(points, points, points, 4)


def _coarse_mixtures(table: Values, points: int) -> Values:
    """A node lists colours, which cannot be interpolated. So every n-th node is kept."""
    cells = len(table) - 1
    step = next(n for n in range(1, cells + 1) if cells % n == 0 and cells // n < points)
    return table[::step, ::step, ::step]
