"""What the commands share: error lines, progress bars and the parsing of paired values."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from halftone_c._checks import Progress

USER_ERRORS = (ValueError, TypeError, OSError, MemoryError, ImportError)


def report(error: BaseException) -> None:
    """Print an error as one line."""
    text = str(error) or ("out of memory" if isinstance(error, MemoryError) else repr(error))
    if isinstance(error, OSError) and error.filename and error.strerror:
        text = f"{error.filename}: {error.strerror}"
    print("halftone-c:", " ".join(text.splitlines()), file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """A progress callback that draws a bar if standard error is a terminal."""
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    with tqdm(total=1000, desc=label, bar_format=layout, disable=None) as bar:
        yield lambda done: bar.update(round(1000 * done) - bar.n)


def dpi_argument(text: str) -> tuple[float, float]:
    """(x, y) from 600 or 600x300."""
    try:
        x, y = map(float, text.lower().split("x") if "x" in text.lower() else (text, text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected 600 or 600x300, got {text!r}") from None
    return x, y


def size_argument(text: str) -> tuple[int, int]:
    """(height, width) from 64, or from WIDTHxHEIGHT as pictures' sizes are written."""
    try:
        width, height = map(int, text.lower().split("x") if "x" in text.lower() else (text, text))
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected 64 or WIDTHxHEIGHT, got {text!r}") from None
    return height, width
