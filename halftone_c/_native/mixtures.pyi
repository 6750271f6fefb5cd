import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

def solve(
    points: Floats,
    scales: Floats,
    seen_points: Floats,
    colors: Floats,
    seen_colors: Floats,
    price: float,
    indices: NDArray[np.intp],
    shares: Floats,
) -> None:
    """Fills (count, 4) indices and shares. The other arrays are (count, 3) doubles."""
