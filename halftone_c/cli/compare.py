"""halftone-c compare: how far a halftone looks from its original."""

import argparse
import json
import math

import numpy as np
from PIL import Image

from halftone_c import _arrays, color, metrics
from halftone_c.cli.console import numbers_argument, remark
from halftone_c.color import Floats
from halftone_c.inks.ink_set import PROCESS_LETTERS
from halftone_c.pipeline import methods
from halftone_c.pipeline.pages import coverage_bands
from halftone_c.pipeline.settings import Settings
from halftone_c.printer.models import DotOverlap
from halftone_c.reading.halftones import read_dots
from halftone_c.reading.page import Picture, ReadOptions
from halftone_c.reading.sources import only_page
from halftone_c.writing.files import save_picture

_DPI, _DISTANCE = 300.0, 12.0
_SAME_SHAPE = 0.02
_WHITE_DELTA_E = 25.5  # so that a map has ten grays for each unit of delta E


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("original", metavar="ORIGINAL", help="resized, if the halftone was")
    parser.add_argument("halftone", metavar="HALFTONE")
    parser.add_argument(
        "--linear",
        action="store_true",
        help="the halftone was meant to match the original's light, as with render --linear",
    )
    parser.add_argument(
        "--rho", type=numbers_argument, help="judge the simulated print; implies --linear"
    )
    parser.add_argument("--dpi", type=float, help=f"by default the halftone's, or {_DPI:g}")
    parser.add_argument(
        "--distance", type=float, metavar="INCHES", help=f"of the viewer ({_DISTANCE:g})"
    )
    parser.add_argument(
        "--samples-per-degree", type=float, metavar="N", help="in place of those two"
    )
    parser.add_argument(
        "--map", metavar="PICTURE", help=f"save the differences; white is {_WHITE_DELTA_E}"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    """Print the S-CIELAB difference and the tone error."""
    linear = arguments.linear or arguments.rho is not None
    seen, halftone = _light(arguments.halftone, linear)
    if arguments.rho is not None:
        printed = DotOverlap(arguments.rho).simulate(read_dots(arguments.halftone))
        seen = color.mix_inks(printed, color.ink_colors(printed.shape[2]))
    gray = bool((seen == seen[..., :1]).all())
    wanted, original = _light(arguments.original, linear, "gray" if gray else "cmy", seen.shape[:2])
    if not _have_one_shape(original, halftone):
        remark(
            f"{arguments.original} and {arguments.halftone} differ in shape, so these figures mean "
            "little: first crop, pad or turn the original as render did"
        )
    per_degree = _samples_per_degree(arguments, halftone.dpi[0] if halftone.dpi else _DPI)
    difference = metrics.scielab(wanted, seen, samples_per_degree=per_degree, space="linear")
    if arguments.map:
        shades = np.minimum(difference * (255 / _WHITE_DELTA_E), 255).round().astype(np.uint8)
        save_picture(Image.fromarray(shades), arguments.map)
    figures = {
        "scielab_mean": difference.mean(dtype=float),
        "scielab_95th_percentile": np.percentile(difference, 95),
        "scielab_max": difference.max(),
        "tone_error": wanted.mean(dtype=float) - seen.mean(dtype=float),  # above 0 is too dark
        "samples_per_degree": per_degree,
    }
    rounded = {name: round(float(value), 5) for name, value in figures.items()}
    lines = (f"{name.replace('_', ' '):26}{value:g}" for name, value in rounded.items())
    print(json.dumps(rounded) if arguments.json else "\n".join(lines))
    return 0


def _have_one_shape(original: Picture, halftone: Picture) -> bool:
    """They must, since the original is stretched to the halftone's size."""
    rounding = sum(1 / min(each.width, each.height) for each in (original, halftone))
    difference = abs(math.log(_shape_on_paper(original) / _shape_on_paper(halftone)))
    return difference <= _SAME_SHAPE + rounding


def _shape_on_paper(picture: Picture) -> float:
    """Its width over its height."""
    across, down = picture.dpi or (1, 1)
    return (picture.width / across) / (picture.height / down)


def _samples_per_degree(arguments: argparse.Namespace, own_dpi: float) -> float:
    """As given, or from the resolution and the viewer's distance."""
    if arguments.samples_per_degree is not None:
        if arguments.dpi is not None or arguments.distance is not None:
            raise ValueError("--dpi and --distance do not apply with --samples-per-degree")
        return float(arguments.samples_per_degree)
    dpi = own_dpi if arguments.dpi is None else arguments.dpi
    distance = _DISTANCE if arguments.distance is None else arguments.distance
    per_degree = metrics.samples_per_degree(dpi, distance)
    if not 1 <= per_degree <= 2000:
        raise ValueError(
            f"{dpi:g} dpi from {distance:g} inches is {per_degree:.3g} dots a degree, and "
            "S-CIELAB holds from 1 to 2000: change --dpi or --distance"
        )
    return per_degree


def _light(
    path: str, linear: bool, inks: str = "cmy", shape: tuple[int, ...] | None = None
) -> tuple[Floats, Picture]:
    """(height, width, 3) of the light that ideal inks would leave, and the file's facts."""
    with only_page(path, ReadOptions(), "give one") as page:
        picture = page.picture
        inks = "cmyk" if picture.space == "cmyk" and inks != "gray" else inks
        size = {"height": shape[0], "width": shape[1], "fit": "stretch"} if shape else {}
        settings = Settings.parse(methods.DEFAULT, {"linear": linear, "inks": inks, **size})
        solids = color.ink_colors(len(PROCESS_LETTERS[inks]))
        light = np.concatenate(
            [
                color.mix_inks(_arrays.to_fractions(band), solids)
                for band in coverage_bands(page, settings)
            ]
        )
        return light, picture
