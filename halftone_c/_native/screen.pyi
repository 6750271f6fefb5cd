from typing import Any

import numpy as np
from numpy.typing import NDArray

def ink_shift(ink: int, height: int, width: int) -> tuple[int, int]: ...

class ScreenOptions:
    inks: int
    levels: int
    def __init__(
        self,
        thresholds: NDArray[np.uint16],
        inks: int,
        levels: int,
        row: int = 0,
        column: int = 0,
        coverages: NDArray[np.uint16] | None = None,
    ) -> None: ...

class Screen:
    def __init__(self, options: ScreenOptions, packed: bool) -> None: ...
    def block(
        self, coverage: NDArray[Any], dots: NDArray[np.uint8], row: int, column: int
    ) -> None: ...
