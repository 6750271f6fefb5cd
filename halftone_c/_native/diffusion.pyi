from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots

def presets() -> dict[str, list[tuple[int, int, float]] | None]: ...

class DiffuserOptions:
    inks: int
    levels: int
    def __init__(
        self,
        inks: int,
        levels: int,
        kernel: str | list[tuple[int, int, int, int, float]],
        serpentine: bool,
        *,
        feedback: list[tuple[int, int, int, int, float]] | None = None,
        hysteresis: NDArray[np.float32] | None = None,
        interference: NDArray[np.float32] | None = None,
        edge_noise: bool = False,
        seed: int = 0,
        first_ink: int = 0,
        rho: NDArray[np.float32] | None = None,
        palette: NDArray[np.uint16] | None = None,
        curves: Sequence[NDArray[np.uint16]] = (),
        coverages: NDArray[np.uint16] | None = None,
        keep_grays: bool = False,
        cache_choices: int = 0,
        page_inks: int = 0,
        independent_inks: bool = False,
    ) -> None: ...

class Engine:
    def __init__(self, options: DiffuserOptions, width: int, packed: bool) -> None: ...
    def process(self, coverage: NDArray[Any], dots: Dots) -> None: ...
    def reset(self) -> None: ...
