"""The kinds of move, each as the (row, column) of its cells. They swap in pairs, in this order."""

from functools import lru_cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c._native import search as native

Move: TypeAlias = tuple[tuple[int, int], ...]
Moves: TypeAlias = tuple[Move, ...]

CHANGE: Moves = (((0, 0),),)
STRAIGHT_SWAPS: Moves = (((0, 0), (0, 1)), ((0, 0), (1, 0)))
DIAGONAL_SWAPS: Moves = (((0, 0), (1, 1)), ((0, 1), (1, 0)))

# Two swaps in opposite directions. Each all but cancels the other's blurred error, so the pair
# often gains where either swap alone would cost far too much.
SQUARE: Moves = (((0, 0), (0, 1), (1, 1), (1, 0)),)
SLANTED_PAIRS: Moves = (
    ((0, 0), (0, 1), (1, 2), (1, 1)),
    ((0, 1), (0, 2), (1, 1), (1, 0)),
    ((0, 0), (1, 0), (2, 1), (1, 1)),
    ((0, 1), (1, 1), (2, 0), (1, 0)),
)
WIDE_PAIRS: Moves = (
    ((0, 0), (0, 1), (2, 1), (2, 0)),
    ((0, 0), (1, 0), (1, 2), (0, 2)),
    ((0, 1), (1, 2), (2, 1), (1, 0)),
)


@lru_cache
def as_table(moves: Moves) -> NDArray[np.int32]:
    """An ``ht_move`` in each row."""
    table = np.zeros((len(moves), 1 + 2 * native.MOVE_CELLS), np.int32)
    for entry, move in zip(table, moves, strict=True):
        entry[0] = len(move)
        rows_and_columns = entry[1:].reshape(2, -1)
        rows_and_columns[:, : len(move)] = np.transpose(move)
    return table
