"""Draws the pictures of fitting and of line art."""

from typing import Any

from PIL import Image, ImageDraw, ImageFont, ImageOps

import halftone_c as ht
from bench.examples import SAMPLE
from bench.harness import save_figure
from bench.panels import enlarged, side_by_side

FITS: dict[str, dict[str, Any]] = {
    "--fit contain": {},
    "--align top": {"align": "top"},
    "--fit cover": {"fit": "cover"},
    "--fit stretch": {"fit": "stretch"},
    "--rotate auto": {"rotate": "auto"},
}
BAR_WIDTHS = (2, 1, 1, 2, 3, 1, 1, 1, 2, 2, 1, 3, 1, 1, 2, 1, 1, 2, 3, 2, 1, 1, 2)  # bar, gap, ...
MODULE = 8  # pixels


def fitting() -> Image.Image:
    landscape = Image.open(SAMPLE).crop((20, 0, 470, 300))
    pages = {
        flags: ht.halftone(landscape, "fine", width=160, height=220, sharpen=2, **options)
        for flags, options in FITS.items()
    }
    framed = {
        flags: ImageOps.expand(page.convert("RGB"), 1, "red") for flags, page in pages.items()
    }
    return side_by_side(framed)


def label() -> Image.Image:
    """Text and bars with hard edges, lines one pixel wide, and a photograph."""
    picture = Image.new("L", (600, 340), "white")
    picture.paste(Image.open(SAMPLE).crop((100, 20, 350, 280)), (335, 15))
    draw = ImageDraw.Draw(picture)
    draw.fontmode = "1"
    draw.text((15, 5), "Lot 4207", "black", ImageFont.load_default(72))
    left = 15
    for number, modules in enumerate(BAR_WIDTHS):
        if number % 2 == 0:
            draw.rectangle((left, 110, left + modules * MODULE - 1, 274), "black")
        left += modules * MODULE
    draw.line((15, 295, 585, 295), "black")
    draw.line((15, 312, 585, 330), "black")
    return picture


def line_art() -> Image.Image:
    results = {
        f"--resample {resample}": ht.halftone(label(), "fine", width=216, resample=resample)
        for resample in ("smooth", "auto")
    }
    return side_by_side({flags: enlarged(dots, 2) for flags, dots in results.items()})


def main() -> None:
    save_figure(fitting(), "fitting")
    save_figure(line_art(), "line-art")
