from typing import Any

import numpy as np
from numpy.typing import NDArray

CANDIDATES: int
GROUPS: int
TONES: int
MAX_COMPONENTS: int

def overlap_table(rho: float) -> NDArray[np.float32]: ...
def simulate(
    rho: float, dots: NDArray[np.uint8], printed: NDArray[np.float32], wrap: bool
) -> None: ...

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
