import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

def pick_dots(
    pattern: NDArray[np.uint8],
    candidates: NDArray[np.uint32],
    wanted: int,
    *,
    apart: tuple[int, int] = ...,
    window: tuple[int, int] = ...,
    least_holes: int = 0,
    longest_run: int = ...,
) -> int: ...

class Field:
    def __init__(
        self,
        footprint: Floats,
        pattern: NDArray[np.uint8],
        sign: int,
        taken: NDArray[np.bool_],
        start: NDArray[np.int32],
    ) -> None: ...
    def place(self, cells: NDArray[np.uint32]) -> None: ...
    def relax(self, cells: NDArray[np.uint32]) -> int: ...
