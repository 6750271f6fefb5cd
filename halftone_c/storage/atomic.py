"""Writing a file whole or not at all."""

import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

StrPath: TypeAlias = str | os.PathLike[str]


_protected: set[str] = set()


@contextmanager
def protecting(paths: Iterable[StrPath]) -> Iterator[None]:
    """Has `replacing` refuse these files, on every thread. A command protects its inputs."""
    added = {os.path.realpath(path) for path in paths if os.path.isfile(path)} - _protected
    _protected.update(added)
    try:
        yield
    finally:
        _protected.difference_update(added)


@contextmanager
def replacing(path: StrPath) -> Iterator[BinaryIO]:
    """A new file beside `path` that takes its name on success, and is removed on any failure."""
    existing = os.stat(path) if os.path.exists(path) else None
    if existing and not stat.S_ISREG(existing.st_mode):
        with (
            _naming_in_errors(path),
            open(path, "wb") as device,
        ):  # a pipe or printer cannot be replaced
            yield device
        return
    target = os.path.realpath(path)
    if target in _protected:
        raise ValueError(f"writing {path} would replace its original: choose another name")
    temporary = os.path.join(os.path.dirname(target), f".halftone-{os.urandom(6).hex()}.part")
    try:
        with _naming_in_errors(path, temporary):
            with open(temporary, "x+b") as file:
                if existing:
                    os.chmod(temporary, stat.S_IMODE(existing.st_mode))
                yield file
            os.replace(temporary, target)
    finally:
        with suppress(OSError):
            os.unlink(temporary)


@contextmanager
def _naming_in_errors(path: StrPath, temporary: str | None = None) -> Iterator[None]:
    """Has errors name the file that the user asked for."""
    try:
        yield
    except OSError as error:
        if error.errno and error.filename in (None, temporary):
            missing = isinstance(error, FileNotFoundError)
            cause = "its folder does not exist" if missing else error.strerror
            raise OSError(error.errno, cause, os.fspath(path)) from error
        raise
