from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats

class Picker:
    def __init__(
        self,
        likelihood: NDArray[np.int32],
        concentration: NDArray[np.int32],
        minority: NDArray[np.uint8],
        pickable: NDArray[np.uint8],
        owner: NDArray[np.int32],
        to_go: NDArray[np.int32],
        *,
        shaping: Sequence[Sequence[Floats]],
        low_pass: Sequence[Floats],
        wanted: Sequence[int],
        cluster_sizes: Sequence[float],
        doomed: Sequence[int],
        thinning: bool,
        unit: float,
    ) -> None: ...
    def pick(self, rounds: int) -> None: ...
    def doomed(self) -> list[int]: ...
