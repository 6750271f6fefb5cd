from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

def filter_separably(
    padded: NDArray[np.float32], down: NDArray[np.float32], across: NDArray[np.float32]
) -> NDArray[np.float32]: ...
def holes_by_error(
    pattern: NDArray[np.uint8],
    errors: NDArray[np.float32],
    shuffle: NDArray[np.uint32],
    places: NDArray[np.uint32],
) -> NDArray[np.uint32]: ...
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
    def retake(self, taken: NDArray[np.uint8]) -> None: ...
    def place(self, cells: NDArray[np.uint32]) -> None: ...
    def relax(self, cells: NDArray[np.uint32]) -> int: ...

class Convolution:
    values: NDArray[np.int32]
    def __init__(self, footprint: Floats, shape: tuple[int, ...], full: bool) -> None: ...
    def follow(self, pattern: NDArray[np.uint8]) -> None: ...

def overlay_difference(
    absorbed: Sequence[Sequence[Convolution]], scale: float, paper: Floats, means: Floats
) -> float: ...
