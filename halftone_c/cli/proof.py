"""halftone-c proof: draw a simulated print."""

import argparse

from halftone_c._arrays import Dots
from halftone_c.cli.console import add_printer_flags, chosen_printer
from halftone_c.printer.models import USUAL_RHO, DotOverlap
from halftone_c.printer.proofing import proof
from halftone_c.reading.halftones import read_dots
from halftone_c.reading.palettes import parse_colors
from halftone_c.writing.files import save_picture

_USUAL_SCALE = 8
_USUAL_LONGEST_SIDE = 6000  # pixels: a large page gets a smaller scale


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("input", metavar="HALFTONE", help="black, RGB or CMYK, at two levels")
    parser.add_argument("output", metavar="OUT", help="PNG, JPEG or TIFF")
    parser.add_argument(
        "--scale", type=int, help="pixels for each dot (8, or less for a large page)"
    )
    parser.add_argument("--crop", type=int, nargs=4, metavar=("LEFT", "TOP", "WIDTH", "HEIGHT"))
    parser.add_argument("--ink-colors", metavar="COLOURS", help="such as #0ae,#e08,#fe0,#222")
    add_printer_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the proof."""
    printer = chosen_printer(arguments) or DotOverlap(USUAL_RHO)
    if not isinstance(printer, DotOverlap):
        raise ValueError("a tone curve says nothing of the dots' size: give --rho")
    dots = read_dots(arguments.input)
    if arguments.crop:
        dots = _cropped(dots, *arguments.crop)
    colors = parse_colors(arguments.ink_colors, 1) / 255 if arguments.ink_colors else None
    if colors is not None and len(colors) != dots.shape[2]:
        raise ValueError(
            f"{arguments.input} reads as {dots.shape[2]} ink(s), but --ink-colors has "
            f"{len(colors)}: only TIFF and PAM keep all of CMYK"
        )
    scale = arguments.scale
    if scale is None:
        scale = min(_USUAL_SCALE, max(1, _USUAL_LONGEST_SIDE // max(dots.shape)))
    save_picture(proof(dots, printer, scale=scale, ink_colors=colors), arguments.output)
    print(f"{arguments.output}: a simulated print with {printer}")
    return 0


def _cropped(dots: Dots, left: int, top: int, width: int, height: int) -> Dots:
    rows, columns = dots.shape[:2]
    right, bottom = left + width, top + height
    if not (0 <= left < right <= columns and 0 <= top < bottom <= rows):
        raise ValueError(f"--crop must lie within the halftone's {columns}x{rows} pixels")
    return dots[top:bottom, left:right]
