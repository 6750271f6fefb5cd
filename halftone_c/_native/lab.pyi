import numpy as np
from numpy.typing import NDArray

def filter_row(
    padded: NDArray[np.float32],
    sharpness: NDArray[np.float32],
    filtered: NDArray[np.float32],
    offsets: NDArray[np.int32],
    weights: NDArray[np.float32],
    y: int,
) -> None: ...
def squared_delta_e(
    first: NDArray[np.float32],
    second: NDArray[np.float32],
    to_ratios: NDArray[np.float64],
    result: NDArray[np.float32],
) -> None: ...
