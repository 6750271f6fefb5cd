from threading import RLock
from typing import IO

FILE_FUNCTIONS: tuple[int, ...]
ERROR_HANDLER: int
WARNING_HANDLER: int

class Source:
    complaint: str | None
    error: BaseException | None
    handle: int
    def __init__(self, file: IO[bytes], lock: RLock, header: bytes) -> None: ...
