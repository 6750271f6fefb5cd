import numpy as np
from numpy.typing import NDArray

def encode(rows: NDArray[np.uint8], width: int) -> bytes: ...
