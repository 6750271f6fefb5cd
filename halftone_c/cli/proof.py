"""halftone-c proof: draw a simulated print."""

import argparse
import glob
import os

import numpy as np

from halftone_c._arrays import Dots
from halftone_c.cli import render_options
from halftone_c.cli.console import add_printer_flags, chosen_printer, remark
from halftone_c.inks.ink_set import InkSet
from halftone_c.pipeline import methods
from halftone_c.pipeline.choosing_inks import choose_inks
from halftone_c.pipeline.settings import Settings
from halftone_c.printer.models import USUAL_RHO, DotOverlap
from halftone_c.printer.proofing import proof
from halftone_c.reading.halftones import read_dots, read_overprints
from halftone_c.reading.page import Picture
from halftone_c.reading.palettes import parse_colors
from halftone_c.writing.files import save_picture
from halftone_c.writing.overprint import overprint_colors
from halftone_c.writing.plates import labels_of

_USUAL_SCALE = 8
_USUAL_LONGEST_SIDE = 6000  # pixels: a large page gets a smaller scale
_INK_FLAGS = ("inks", "paper", "underbase", "light_inks")


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "input",
        metavar="HALFTONE",
        help="at two levels: a picture, or plates with {ink} in their name",
    )
    parser.add_argument("output", metavar="OUT", help="PNG, JPEG or TIFF")
    parser.add_argument(
        "--scale", type=int, help="pixels for each dot (8, or less for a large page)"
    )
    parser.add_argument("--crop", type=int, nargs=4, metavar=("LEFT", "TOP", "WIDTH", "HEIGHT"))
    parser.add_argument("--ink-colors", metavar="COLOURS", help="such as #0ae,#e08,#fe0,#222")
    group = parser.add_argument_group("the halftone's inks, as they were given to render")
    for name in _INK_FLAGS:
        render_options.add_flag(group, name)
    add_printer_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the proof."""
    printer = chosen_printer(arguments) or DotOverlap(USUAL_RHO)
    if not isinstance(printer, DotOverlap):
        raise ValueError(
            "a proof draws round dots, and a tone curve says nothing of their size: leave it out, "
            "and the proof will be paler than a print with that gain, or give --rho"
        )
    ink_set = _ink_set(arguments)
    dots = _read(arguments.input, ink_set)
    if arguments.crop:
        dots = _cropped(dots, *arguments.crop)
    colors = np.array([ink.color for ink in ink_set.planes]) / 255 if ink_set else None
    if arguments.ink_colors:
        colors = parse_colors(arguments.ink_colors, 1) / 255
    if colors is not None and len(colors) != dots.shape[2]:
        flag = "--ink-colors" if arguments.ink_colors else "--inks"
        raise ValueError(
            f"{arguments.input} reads as {dots.shape[2]} ink(s), but {flag} has "
            f"{len(colors)}: only TIFF and PAM keep all of CMYK"
        )
    scale = arguments.scale
    if scale is None:
        scale = min(_USUAL_SCALE, max(1, _USUAL_LONGEST_SIDE // max(dots.shape)))
    picture = proof(
        dots,
        printer,
        scale=scale,
        ink_colors=colors,
        paper=np.array(ink_set.paper) / 255 if ink_set else None,
        underbase=bool(ink_set and ink_set.underbase),
    )
    save_picture(picture, arguments.output)
    print(f"{arguments.output}: a simulated print with {printer}")
    return 0


def _ink_set(arguments: argparse.Namespace) -> InkSet | None:
    """None if the picture itself must say."""
    options = {name: getattr(arguments, name) for name in _INK_FLAGS}
    are_plates = "{ink}" in arguments.input
    if not are_plates and all(value is None for value in options.values()):
        return None
    tone = Settings.parse(methods.DEFAULT, options).tone
    usual = "cmyk" if are_plates and tone.paper is None and not tone.underbase else "gray"
    return choose_inks(Picture(1, 1, "rgb"), tone, usual, with_spots=False)


def _read(name: str, ink_set: InkSet | None) -> Dots:
    if ink_set and "{ink}" in name:
        plates = [name.replace("{ink}", label) for label in labels_of(ink_set.names)]
        dots = _read_plates(plates)
        _remark_on_other_plates(name, plates)
        return dots
    if ink_set and not ink_set.is_plain:
        colors = overprint_colors(ink_set)
        if (colors[1:] == colors[0]).all(axis=1).any():
            raise ValueError(
                f"{name} cannot show the ink that lies on bare paper: "
                "proof the plates, with {ink} in the name"
            )
        return read_overprints(name, colors)
    return read_dots(name)


def _remark_on_other_plates(pattern: str, plates: list[str]) -> None:
    matching = glob.glob("*".join(map(glob.escape, pattern.split("{ink}"))))
    if others := sorted(set(map(os.path.normpath, matching)) - set(map(os.path.normpath, plates))):
        remark(
            f"not in the proof: {', '.join(others)}: if they are plates of this job, give the "
            "--inks, --paper, --underbase and --light-inks that render had"
        )


def _read_plates(names: list[str]) -> Dots:
    if missing := [name for name in names if not os.path.exists(name)]:
        raise ValueError(f"{missing[0]} does not exist: give the --inks that render had")
    plates = [read_dots(name) for name in names]
    for name, plate in zip(names, plates, strict=True):
        if plate.shape != (*plates[0].shape[:2], 1):
            raise ValueError(f"{name} is not a plate of one ink, in the size of {names[0]}")
    return np.dstack(plates)


def _cropped(dots: Dots, left: int, top: int, width: int, height: int) -> Dots:
    rows, columns = dots.shape[:2]
    right, bottom = left + width, top + height
    if not (0 <= left < right <= columns and 0 <= top < bottom <= rows):
        raise ValueError(f"--crop must lie within the halftone's {columns}x{rows} pixels")
    return dots[top:bottom, left:right]
