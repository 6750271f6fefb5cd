"""halftone-c wedge: a step wedge to print, and a table to fill in."""

import argparse
import json
import math
import os
import shlex
from pathlib import Path
from typing import Any

import numpy as np

from halftone_c import _checks
from halftone_c._arrays import Samples
from halftone_c._levels import Levels, LevelsLike
from halftone_c.cli import render_options
from halftone_c.cli.console import dpi_argument
from halftone_c.inks.ink_set import PROCESS_LETTERS
from halftone_c.options import values
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import in_pixels
from halftone_c.pipeline.pages import render_page
from halftone_c.pipeline.settings import Settings
from halftone_c.printer import calibration
from halftone_c.reading.arrays import from_array
from halftone_c.storage.atomic import replacing
from halftone_c.writing.files import format_of, write_sheets
from halftone_c.writing.sheet import Sheet

_METHOD_FLAGS = ("mask", "hysteresis", "lpi", "angle", "shape", "min_dot")
_PATCH_INCHES = 0.5
_MM_AN_INCH = 25.4
_MOST_WIDTH = 100_000  # dots


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    """How the wedge is halftoned, which calibrate must know too."""
    group = parser.add_argument_group("the wedge's method, as for render")
    group.add_argument("--method", metavar="NAME", help=f"({methods.DEFAULT})")
    group.add_argument("--dpi", type=dpi_argument, help="(600)")
    for name in _METHOD_FLAGS:
        render_options.add_flag(group, name)


def method_flags_given(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those flags that the user set."""
    flags = {name: getattr(arguments, name) for name in ("method", "dpi", *_METHOD_FLAGS)}
    return {name: value for name, value in flags.items() if value is not None}


def halftone_coverage(
    arguments: argparse.Namespace, coverage: Samples, levels: LevelsLike | None = None
) -> Sheet:
    """(height, width, inks) by the method that those flags give, with no printer model."""
    options = method_flags_given(arguments)
    dpi = _checks.dpi(options.pop("dpi", methods.DEFAULT_DPI))
    name = options.pop("method", "mask" if "mask" in options else methods.DEFAULT)
    if methods.check_options(name, options).cell(options) != (1, 1):
        raise ValueError(f"{name} has a printer model built in: fit rho with another method")
    inks = {1: "gray", 3: "cmy", 4: "cmyk"}[coverage.shape[2]]
    channels = "cmyk" if inks == "cmyk" else None
    settings = Settings.parse(
        name, {**options, "inks": inks, "channels": channels, "levels": levels}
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
    parser.add_argument(
        "--width", help="the printer's, such as 384 or 48mm: the patches wrap to fit it"
    )
    add_method_flags(parser)
    render_options.add_flag(parser, "levels")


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
    coverage = _wedge(arguments.steps, len(letters), dpi, _width_in_dots(arguments.width, dpi))
    sheet = halftone_coverage(arguments, coverage, arguments.levels)
    write_sheets([sheet], arguments.output, format_of(arguments.output))
    table = Path(arguments.output.replace("{ink}", "inks")).with_suffix(".csv")
    if os.path.exists(table):  # it may hold an afternoon's measurements
        print(f"{table} exists, and is left as it is: remove it if its steps differ.")
    else:
        _write_empty_table(table, letters, arguments.steps)
    height, width, _ = coverage.shape
    millimetres = f"{_MM_AN_INCH * width / dpi[0]:.0f}x{_MM_AN_INCH * height / dpi[1]:.0f}"
    print(f"{arguments.output} is {width}x{height} dots, or {millimetres} mm.")
    print(f"Print it pixel for pixel, and put each patch's density in {table}.")
    print('With a scanner, put its gray values there, and change the heading "density" to "scan".')
    files = [str(table), "printer.json"]
    print(f"Then run: halftone-c calibrate {shlex.join(files)}")
    if Levels.parse(arguments.levels or 2).number == 2:
        words = shlex.join([*files, *_method_words(arguments)])
        print(f"Or, for rho in place of a curve: halftone-c calibrate --fit rho {words}")
    return 0


def _method_words(arguments: argparse.Namespace) -> list[str]:
    """The flags with which calibrate makes the wedge's dots again."""
    words = []
    for name, value in method_flags_given(arguments).items():
        flag, text = "--" + name.replace("_", "-"), _as_typed(name, value)
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def _as_typed(name: str, value: Any) -> str:
    if name == "dpi":
        across, down = value
        return f"{across:g}" if across == down else f"{across:g}x{down:g}"
    if name == "angle" and isinstance(value, list):
        return ",".join(f"{each:g}" for each in value)
    return json.dumps(value) if isinstance(value, list) else str(value)


def _width_in_dots(text: str | None, dpi: tuple[float, float]) -> int | None:
    if text is None:
        return None
    dots = in_pixels("width", values.length("width", text), dpi[0]) or 0
    least = math.ceil(calibration.LEAST_WIDTH * dpi[0] / max(dpi))
    if not least <= round(dots) <= _MOST_WIDTH:
        raise ValueError(f"--width must be from {least} to {_MOST_WIDTH} dots, got {text}")
    return round(dots)


def _wedge(steps: int, inks: int, dpi: tuple[float, float], width: int | None) -> Samples:
    """Coverage whose patches are square on paper, even where pixels are not."""
    across, down = dpi
    finest = max(dpi)
    patch = int(np.clip(finest * _PATCH_INCHES, *calibration.PATCH_PIXELS))
    room = None if width is None else int(width * finest / across)
    wedge = calibration.step_wedge(steps, inks, patch, width=room)
    rows = np.arange(0, wedge.shape[0], finest / down).astype(int)
    columns = np.arange(0, wedge.shape[1], finest / across).astype(int)[:width]
    # Many label libraries resize a picture that is not exactly as wide as the printer.
    margin = 0 if width is None else width - len(columns)
    padded: Samples = np.pad(wedge[rows][:, columns], ((0, 0), (0, margin), (0, 0)))
    return padded


def _write_empty_table(path: Path, letters: str, steps: int) -> None:
    tones = calibration.wedge_steps(steps)
    lines = [f"{ink},{100 * tone:.6g}," for ink in letters for tone in tones]
    with replacing(path) as file:
        file.write("\n".join(["ink,coverage,density", *lines, ""]).encode())
