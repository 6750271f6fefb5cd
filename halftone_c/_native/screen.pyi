import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots, Samples

def ink_shift(ink: int, height: int, width: int) -> tuple[int, int]: ...

class Screen:
    def __init__(
        self, thresholds: NDArray[np.uint16], inks: int, levels: int, packed: bool
    ) -> None: ...
    def block(self, coverage: Samples, dots: Dots, row: int, column: int) -> None: ...
