"""What the commands share: error lines, progress bars, and flags that several take."""

import argparse
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from halftone_c._checks import Progress

if TYPE_CHECKING:
    from halftone_c.printer.models import Printer

USER_ERRORS = (ValueError, TypeError, OSError, MemoryError, ImportError)


def report(error: BaseException) -> None:
    """Print an error as one line."""
    text = str(error) or ("out of memory" if isinstance(error, MemoryError) else repr(error))
    if isinstance(error, OSError) and error.filename and error.strerror:
        text = f"{error.filename}: {error.strerror}"
    remark(text)


def remark(text: str) -> None:
    """Print one line where it cannot mix with the output."""
    print("halftone-c:", " ".join(text.splitlines()), file=sys.stderr)


@contextmanager
def progress_bar(label: str, delay: float = 0) -> Iterator[Progress]:
    """A progress callback that draws a bar on a terminal, once `delay` seconds have passed."""
    start, bar = time.monotonic(), None

    def show(done: float) -> None:
        nonlocal bar
        if bar is None:
            if not sys.stderr.isatty() or time.monotonic() - start < delay or (delay and done == 1):
                return
            from tqdm import tqdm  # slow to load, so quick jobs do without

            layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
            bar = tqdm(total=1000, initial=round(1000 * done), desc=label, bar_format=layout)
        bar.update(round(1000 * done) - bar.n)

    try:
        show(0)
        yield show
    finally:
        if bar is not None:
            bar.close()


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


def numbers_argument(text: str) -> float | list[float]:
    """One number, or several with commas between."""
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected numbers such as 2 or 2,12, got {text!r}"
        ) from None
    return values[0] if len(values) == 1 else values


def add_printer_flags(parser: argparse.ArgumentParser) -> None:
    """The three ways to give a printer model."""
    group = parser.add_argument_group("printer model").add_mutually_exclusive_group()
    group.add_argument(
        "--rho", type=numbers_argument, help="dot size, 1 to 1.414; or one for each ink"
    )
    group.add_argument("--dot-gain", type=numbers_argument, metavar="PERCENT", help="at half tone")
    group.add_argument("--printer", metavar="FILE", help="from halftone-c calibrate")


def chosen_printer(arguments: argparse.Namespace) -> "Printer | None":
    """The model that those flags give."""
    if (arguments.rho, arguments.dot_gain, arguments.printer) == (None, None, None):
        return None
    from halftone_c.printer import models

    if arguments.rho is not None:
        return models.DotOverlap(arguments.rho)
    if arguments.dot_gain is not None:
        return models.ToneCurve.from_dot_gain(arguments.dot_gain)
    return models.load(arguments.printer)
