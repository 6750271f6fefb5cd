"""halftone-c inspect: chart a mask."""

import argparse
from pathlib import Path

import numpy as np

from halftone_c import masks
from halftone_c.cli.console import numbers_argument
from halftone_c.storage.atomic import replacing


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("mask", metavar="MASK", help="a file or a shipped mask's name")
    parser.add_argument("output", nargs="?", metavar="OUT", help="PNG, SVG or PDF (MASK-chart.png)")
    parser.add_argument("--coverages", type=numbers_argument, help="to draw, such as 0.1,0.5")


def run(arguments: argparse.Namespace) -> int:
    """Draw the chart, and say what the mask is."""
    from halftone_c.masks import charts

    mask = masks.find(arguments.mask)
    output = Path(arguments.output or f"{Path(arguments.mask).stem}-chart.png")
    if output.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"{output}: name the chart .png, .svg or .pdf")
    coverages = (
        charts.COVERAGES
        if arguments.coverages is None
        else np.atleast_1d(arguments.coverages).tolist()
    )
    figure = charts.draw_mask(mask, coverages)
    with replacing(output) as file:
        figure.savefig(file, format=output.suffix[1:])
    print(
        f"{mask.shape[1]}x{mask.shape[0]}, {mask.inks} ink(s), {mask.info}\nThe chart is {output}"
    )
    return 0
