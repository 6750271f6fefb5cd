"""halftone-c wedge: a step wedge to print, and a table to fill in."""

import argparse
import os
from pathlib import Path
from typing import Any

import numpy as np

from halftone_c import _checks
from halftone_c._arrays import Samples
from halftone_c.cli import render_options
from halftone_c.cli.console import dpi_argument
from halftone_c.inks.ink_set import PROCESS_LETTERS
from halftone_c.pipeline import methods
from halftone_c.pipeline.pages import render_page
from halftone_c.pipeline.settings import Settings
from halftone_c.printer import calibration
from halftone_c.reading.arrays import from_array
from halftone_c.storage.atomic import replacing
from halftone_c.writing.files import format_of, write_sheets
from halftone_c.writing.sheet import Sheet

_METHOD_FLAGS = ("mask", "hysteresis", "lpi", "angle", "shape", "min_dot")
_PATCH_INCHES = 0.5
_PATCH_PIXELS = (40, 2400)  # the least and the most


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    """How the wedge is halftoned, which calibrate must know too."""
    group = parser.add_argument_group("the wedge's method, as for render")
    group.add_argument("--method", metavar="NAME", help=f"({methods.DEFAULT})")
    group.add_argument("--dpi", type=dpi_argument, help="(600)")
    for name in _METHOD_FLAGS:
        render_options.add_flag(group, name)


def method_flags_given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those flags that the user set."""
    values = {name: getattr(arguments, name) for name in ("method", "dpi", *_METHOD_FLAGS)}
    return {name: value for name, value in values.items() if value is not None}


def halftone_coverage(arguments: argparse.Namespace, coverage: Samples) -> Sheet:
    """(height, width, inks) by the method that those flags give, with no printer model."""
    options = method_flags_given(arguments)
    dpi = _checks.dpi(options.pop("dpi", methods.DEFAULT_DPI))
    name = options.pop("method", "mask" if "mask" in options else methods.DEFAULT)
    if methods.check_options(name, options).cell(options) != (1, 1):
        raise ValueError(f"{name} has a printer model built in: fit rho with another method")
    inks = {1: "gray", 3: "cmy", 4: "cmyk"}[coverage.shape[2]]
    settings = Settings.parse(
        name, {**options, "inks": inks, "channels": "cmyk" if inks == "cmyk" else None}
    )
    page = from_array(coverage if inks == "cmyk" else ~coverage, settings.reading)
    return render_page(page._replace(picture=page.picture._replace(dpi=dpi)), settings)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "output", metavar="OUT", help="the halftone; the table goes beside it as .csv"
    )
    parser.add_argument("--steps", type=int, default=21, help="(21)")
    parser.add_argument("--inks", choices=PROCESS_LETTERS, default="gray")
    add_method_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the wedge and its table, and say what to do next."""
    letters, dpi = (
        PROCESS_LETTERS[arguments.inks],
        _checks.dpi(arguments.dpi or methods.DEFAULT_DPI),
    )
    for each in dpi:
        _checks.number("dpi", each, 10, 10_000)
    is_rgb_picture = format_of(arguments.output) in ("png", "ppm", "bmp")
    if letters == "cmyk" and is_rgb_picture and "{ink}" not in arguments.output:
        raise ValueError(f"{arguments.output} cannot hold a black plate: use TIFF or PAM")
    sheet = halftone_coverage(arguments, _wedge(arguments.steps, len(letters), dpi))
    write_sheets([sheet], arguments.output, format_of(arguments.output))
    table = Path(arguments.output.replace("{ink}", "inks")).with_suffix(".csv")
    if os.path.exists(table):  # it may hold an afternoon's measurements
        print(f"{table} exists, and is left as it is: remove it if its steps differ.")
    else:
        _write_empty_table(table, letters, arguments.steps)
    print(f"Print {arguments.output} pixel for pixel, and put each patch's density in {table}.")
    print(f"Then run: halftone-c calibrate {table} printer.json")
    return 0


def _wedge(steps: int, inks: int, dpi: tuple[float, float]) -> Samples:
    """Coverage whose patches are square on paper, even where pixels are not."""
    across, down = dpi
    finest = max(dpi)
    patch = int(np.clip(finest * _PATCH_INCHES, *_PATCH_PIXELS))
    wedge = calibration.step_wedge(steps, inks, patch)
    rows = np.arange(0, wedge.shape[0], finest / down).astype(int)
    columns = np.arange(0, wedge.shape[1], finest / across).astype(int)
    resampled: Samples = wedge[rows][:, columns]
    return resampled


def _write_empty_table(path: Path, letters: str, steps: int) -> None:
    tones = calibration.wedge_steps(steps)
    lines = [f"{ink},{100 * tone:.6g}," for ink in letters for tone in tones]
    with replacing(path) as file:
        file.write("\n".join(["ink,coverage,density", *lines, ""]).encode())
