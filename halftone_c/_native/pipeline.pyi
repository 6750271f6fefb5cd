from halftone_c._arrays import Samples
from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._native.screen import ScreenOptions
from halftone_c._tables import Indexed, Tables

GRAYS_FOR_SMOOTHING: int
MAX_CHOKE: int
RESAMPLINGS: tuple[str, ...]
UNDERBASES: tuple[str | None, ...]

class Engine:
    def __init__(
        self,
        picture: tuple[int, int, int, bool],  # width, height, channels, alpha
        page: tuple[int, int, int, int],  # width, height, inks, levels
        placement: tuple[int, int, int, int],  # left, top, width, height
        resample: str,
        tables: Tables,
        dots: DiffuserOptions | ScreenOptions | None,
        packed: bool,
        *,
        sharpen: float,
        mirror: bool,
        indexed: Indexed | None,
        coverage_only: bool,
    ) -> None: ...
    def process(self, rows: Samples, out: Samples) -> tuple[int, int]: ...
    def reset(self) -> None: ...
