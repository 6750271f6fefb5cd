"""halftone-c proof: draw a simulated print."""

import argparse

from halftone_c.cli.console import add_printer_flags, chosen_printer
from halftone_c.printer.models import USUAL_RHO, DotOverlap
from halftone_c.printer.proofing import proof
from halftone_c.reading.halftones import read_dots
from halftone_c.reading.palettes import parse_colors
from halftone_c.writing.files import save_picture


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
        left, top, width, height = arguments.crop
        if (
            min(
                left,
                top,
                width - 1,
                height - 1,
                dots.shape[1] - left - width,
                len(dots) - top - height,
            )
            < 0
        ):
            raise ValueError(
                f"--crop must lie within the halftone's {dots.shape[1]}x{len(dots)} pixels"
            )
        dots = dots[top : top + height, left : left + width]
    usual = min(8, max(1, 6000 // max(dots.shape)))
    colors = parse_colors(arguments.ink_colors, 1) / 255 if arguments.ink_colors else None
    if colors is not None and len(colors) != dots.shape[2]:
        raise ValueError(
            f"{arguments.input} reads as {dots.shape[2]} ink(s), but --ink-colors has "
            f"{len(colors)}: only TIFF and PAM keep all of CMYK"
        )
    scale = usual if arguments.scale is None else arguments.scale
    save_picture(proof(dots, printer, scale=scale, ink_colors=colors), arguments.output)
    print(f"{arguments.output}: a simulated print with {printer}")
    return 0
