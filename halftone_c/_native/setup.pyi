from typing import Any

from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._native.screen import ScreenOptions

def fields_of(method: DiffuserOptions | ScreenOptions) -> dict[str, Any]: ...
def load_method(data: bytes, channels: int) -> DiffuserOptions | ScreenOptions | None: ...
