from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

REACH: int
MARGIN: int
LIMITS: int
GROUP: int
FOOTPRINT: tuple[int, int]
PATCH_SIDE: int
SHORT_REACH: int
MOVE_CELLS: int
ALTERNATIVES: int
LOCKED: int
ONLY_GRAYS: int

def add_error(
    field: NDArray[np.float32],
    errors: NDArray[np.float32],
    scratch: NDArray[np.float32],
    taps: NDArray[np.float32],
    weight: float,
) -> None: ...
def overprint(
    coverages: NDArray[np.float32],
    absorptances: NDArray[np.float32],
    to_axes: NDArray[np.float32],
    factors: NDArray[np.float32],
    results: NDArray[np.float32],
) -> None: ...

class Search:
    def __init__(
        self,
        shape: tuple[int, int],
        axes: Sequence[tuple[Any, ...]],
        moves: NDArray[np.int32],
        least_change: float,
        mark: float = 0,
    ) -> None: ...
    def use_cells(self, cells: NDArray[np.uint8], colours: NDArray[np.float32]) -> None: ...
    def use_rules(self, rules: NDArray[np.uint8], forbidden_by: NDArray[np.uint8]) -> None: ...
    def use_changes(
        self,
        alternatives: NDArray[np.uint8],
        changes: NDArray[np.float32],
        drift_weights: NDArray[Any],
    ) -> None: ...
    def use_round_dots(self, dot_grays: NDArray[np.float32]) -> None: ...
    def sweep(self, limits: NDArray[np.float32], seed: int) -> int: ...
