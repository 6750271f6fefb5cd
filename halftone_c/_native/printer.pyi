from typing import Any

import numpy as np
from numpy.typing import NDArray

SEARCH_SIDE: int
SEARCH_MIDDLE: int
SEARCH_TILE: int
HEAT_SIZE: int
NO_TOGGLE: int
LOCKED: int
CANDIDATES: int
GROUPS: int
TONES: int
MAX_COMPONENTS: int

def overlap_table(rho: float) -> NDArray[np.float32]: ...
def simulate(
    rho: float, dots: NDArray[np.uint8], printed: NDArray[np.float32], wrap: bool
) -> None: ...

class Search:
    def __init__(
        self,
        states: NDArray[np.uint8],
        correlation: NDArray[np.float32],
        grays: NDArray[np.float32],
        footprints: NDArray[np.float32],
        swaps: NDArray[np.float32],
        own_costs: NDArray[np.float32],
    ) -> None: ...
    def add_error(self, error: NDArray[np.float32], top: int) -> None: ...
    def sweep(self, top: int, rows: int, heat: NDArray[np.float32], quick: bool) -> int: ...
    def wake(self, top: int, rows: int) -> None: ...
    def dots(self) -> NDArray[np.uint8]: ...

class Selector:
    dots: NDArray[np.uint8]
    def __init__(
        self,
        shape: tuple[int, ...],
        cell: tuple[int, int],
        tables: tuple[NDArray[Any], ...],
        seed: int,
        random: bool,
        carry: bool,
    ) -> None: ...
    def select(self, coverage: NDArray[np.uint16]) -> None: ...
