"""halftone-c demo: halftone the built-in chart."""

import argparse
import os

from halftone_c import cpu_tier
from halftone_c.chart import gray_chart
from halftone_c.pipeline import methods
from halftone_c.pipeline.pages import render_page
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.arrays import from_array
from halftone_c.writing.files import format_of, write_sheets


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("output", nargs="?", default="demo.png", metavar="OUT", help="(demo.png)")
    parser.add_argument("--method", default=methods.DEFAULT, metavar="NAME", help="as for render")


def run(arguments: argparse.Namespace) -> int:
    """Write the halftone, and say where it is."""
    settings = Settings.parse(arguments.method, {})
    sheet = render_page(from_array(gray_chart(), settings.reading), settings)
    write_sheets([sheet], arguments.output, format_of(arguments.output))
    print(f"Halftoned the test chart with {arguments.method} on the {cpu_tier()} tier.")
    print(f"The picture is {os.path.abspath(arguments.output)}")
    return 0
