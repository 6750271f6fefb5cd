from collections.abc import Callable, Sequence

class GridFitter:
    def __init__(self, address_of: Callable[[str], int]) -> None: ...
    def fit(
        self, page: int, to_pixels: Sequence[float], crisp: bool
    ) -> list[tuple[int, float, float]]: ...
