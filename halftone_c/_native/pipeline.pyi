from halftone_c._arrays import Samples
from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._native.screen import ScreenOptions
from halftone_c.pipeline.tables import Tables

class Engine:
    def __init__(
        self,
        picture: tuple[int, int, int, bool],  # width, height, channels, alpha
        page: tuple[int, int, int],  # width, height, inks
        placement: tuple[int, int, int, int],
        resample: str,
        tables: Tables,
        dots: DiffuserOptions | ScreenOptions | None,
        packed: bool,
    ) -> None: ...
    def process(self, rows: Samples, out: Samples) -> tuple[int, int]: ...
    def reset(self) -> None: ...
