import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

def fit(
    lpi: float, angles: Floats, dpi: tuple[float, float]
) -> list[tuple[tuple[int, int], NDArray[np.int64]]]: ...
def min_dot_fits(shape: tuple[int, int], cycles: NDArray[np.int64], min_dot: int) -> bool: ...
def repeated_shape(shape: tuple[int, int], cycles: NDArray[np.int64]) -> tuple[int, int]: ...
def tied_ranks(
    shape: tuple[int, int], cycles: NDArray[np.int64], min_dot: int
) -> NDArray[np.uint32]: ...
def places(shape: tuple[int, int], cycles: NDArray[np.int64]) -> Floats: ...
def rank(
    shape: tuple[int, int],
    cycles: NDArray[np.int64],
    spots: Floats,
    lpi: float | None,
    dpi: tuple[float, float],
    min_dot: int,
) -> NDArray[np.uint32]: ...
