"""What the commands share: error lines, progress bars, and flags that several take."""

import argparse
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from halftone_c._checks import Progress
from halftone_c.options import words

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
            too_soon = time.monotonic() - start < delay
            too_late = delay and done == 1
            if too_soon or too_late or not sys.stderr.isatty():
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


def argument_type(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """A parser of one word as argparse's `type`, which would drop the text of a plain error."""

    def convert(text: str) -> Any:
        try:
            return parse(text)
        except (TypeError, ValueError) as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


dpi_argument = argument_type(words.dpi)
size_argument = argument_type(words.size)
numbers_argument = argument_type(words.numbers)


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
        _refuse_decimal_comma(arguments.rho)
        return models.DotOverlap(arguments.rho)
    if arguments.dot_gain is not None:
        _remark_on_fraction(arguments.dot_gain)
        return models.ToneCurve.from_dot_gain(arguments.dot_gain)
    return models.load(arguments.printer)


def _refuse_decimal_comma(rho: float | list[float]) -> None:
    if isinstance(rho, list) and len(rho) == 2 and rho[0] == 1 and rho[1] >= 2:
        raise ValueError(f"a comma in --rho separates inks: for one number, write 1.{rho[1]:g}")


def _remark_on_fraction(dot_gain: float | list[float]) -> None:
    largest = max(dot_gain, key=abs) if isinstance(dot_gain, list) else dot_gain
    if 0 < abs(largest) < 1:
        meant = f"{100 * largest:g}"
        remark(f"--dot-gain {largest:g} is under one percent: for {meant}%, write {meant}")
