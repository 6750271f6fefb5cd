"""halftone-c demo: halftone the built-in charts."""

import argparse
import os
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

from halftone_c import cpu_tier
from halftone_c.chart import color_chart, gray_chart
from halftone_c.picture import halftone
from halftone_c.pipeline.pages import render_page
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.arrays import from_array
from halftone_c.writing.files import ONE_INK_FORMATS, format_of, write_sheets

_SIDE, _GAP = 160, 28
_PANEL = "black,white,red,yellow,blue,lime"
_GRAY: dict[str, dict[str, Any]] = {
    "fine": {},
    "floyd-steinberg": {},
    "blue-noise": {},
    "clustered-dot": {},
}
_COLOUR: dict[str, dict[str, Any]] = {
    "fine": {"inks": "cmy"},
    "jointly-blue": {},
    "blue-noise": {"palette": _PANEL},
    "clustered-dot": {"inks": "cmyk"},
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("output", nargs="?", default="demo.png", metavar="OUT", help="(demo.png)")
    parser.add_argument(
        "--method",
        metavar="NAME",
        help="show the gray chart by this one, and not a sheet of several",
    )


def run(arguments: argparse.Namespace) -> int:
    """Write the halftone, and say where it is."""
    format_name = format_of(arguments.output)
    if arguments.method or format_name in (*ONE_INK_FORMATS, "raw", "h"):
        method = arguments.method or "fine"
        picture, settings = gray_chart(), Settings.parse(method, {})
        shown = f"the test chart with {method}"
    else:  # the sheet is dots already, which a threshold leaves as they are
        picture, settings = _sheet(), Settings.parse("threshold", {"inks": "cmy"})
        shown = f"a gray and a colour chart with {len(_GRAY | _COLOUR)} methods"
    sheet = render_page(from_array(picture, settings.reading), settings)
    write_sheets([sheet], arguments.output, format_name)
    print(f"Halftoned {shown} on the {cpu_tier()} tier.")
    print(f"The picture is {os.path.abspath(arguments.output)}")
    return 0


def _sheet() -> NDArray[np.uint8]:
    """Gray on the left and colour on the right, each under the flags that make it."""
    columns = (gray_chart(_SIDE), _GRAY), (color_chart(_SIDE), _COLOUR)
    down, across = (side + _GAP for side in columns[0][0].shape)
    sheet = Image.new("RGB", (2 * across + _GAP, len(_GRAY) * down + _GAP), "white")
    draw, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
    draw.fontmode = "1"
    for column, (chart, methods) in enumerate(columns):
        for row, (method, options) in enumerate(methods.items()):
            left, top = _GAP + column * across, _GAP + row * down
            sheet.paste(halftone(chart, method, **options).convert("RGB"), (left, top))
            flags = " ".join(
                f"--{name} {value}" for name, value in {"method": method, **options}.items()
            )
            draw.text((left, top - 19), flags, "black", font)
    return np.asarray(sheet)
