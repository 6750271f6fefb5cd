"""Photographs, timing and tables for the reports."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from skimage import data

PAGE_SIZE = (5120, 6600)  # US Letter at 600 dpi, width first
PHOTOGRAPHS = ("astronaut", "coffee", "chelsea", "rocket", "stereo_motorcycle")
FIGURES = Path(__file__).parent.parent / "docs" / "images"


def photograph(
    name: str = "astronaut", mode: str = "L", size: tuple[int, int] | None = None
) -> np.ndarray:
    """One of scikit-image's photographs, as a picture in a Pillow mode."""
    pixels = getattr(data, name)()
    picture = Image.fromarray(pixels[0] if isinstance(pixels, tuple) else pixels).convert(mode)
    return np.array(picture.resize(size, Image.Resampling.BICUBIC) if size else picture)


def race(jobs: Mapping[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """Each job's median seconds. Jobs take turns, so that a slow spell hits them all."""

    def timed(job: Callable[[], object]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    _warm_up, *laps = ([timed(job) for job in jobs.values()] for _ in range(rounds + 1))
    return dict(zip(jobs, map(statistics.median, zip(*laps, strict=True)), strict=True))


class Cost(NamedTuple):
    """What a command takes."""

    seconds: float
    megabytes: float
    """The peak resident size of its largest process."""


def cost(command: Sequence[object], **options: Any) -> Cost:
    """A child starts with its parent's peak memory, so a small Python in between runs it."""
    script = (
        "import resource, subprocess, sys, time; start = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True);"
        "print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    words = [sys.executable, "-c", script, *map(str, command)]
    seconds, peak = map(float, subprocess.check_output(words, **options).split()[-2:])
    return Cost(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def peak_memory(command: Sequence[object], **options: Any) -> float:
    """A command's peak resident megabytes."""
    return cost(command, **options).megabytes


def table(title: str, heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, with floats to three significant digits."""

    def text(cell: object) -> str:
        if not isinstance(cell, float | np.floating):
            return str(cell)
        return np.format_float_positional(cell, 3, fractional=False, trim="-")

    cells = [list(heading), *([text(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    print(f"\n{title}\n")
    for row in cells:
        print("| " + " | ".join(map(str.ljust, row, widths)) + " |", flush=True)


def save_figure(picture: Image.Image, name: str, zoom: int = 1, in_palette: bool = True) -> None:
    """Write one of the manual's pictures, usually in a palette to keep it small."""
    small = picture.quantize(256, dither=Image.Dither.NONE) if in_palette else picture
    path = FIGURES / f"{name}.png"
    small.resize((picture.width * zoom, picture.height * zoom)).save(path, optimize=True)
    print(path)
