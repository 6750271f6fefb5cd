from typing import Any

import numpy as np
from numpy.typing import NDArray

def add_up_differences(rows: NDArray[Any], depth: int) -> None: ...
def take_luma(canvas: NDArray[np.uint8], luma: NDArray[np.uint8]) -> None: ...
