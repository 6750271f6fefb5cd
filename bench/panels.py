"""Lays out the manual's pictures."""

from collections.abc import Mapping

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bench.harness import FIGURES
from bench.ink_measures import encoded
from bench.measures import light

CAPTION, GAP = 20, 8


def side_by_side(panels: Mapping[str, Image.Image], columns: int | None = None) -> Image.Image:
    """Each panel under its caption, in one row or in several."""
    columns = columns or len(panels)
    rows = -(-len(panels) // columns)
    across = max(panel.width for panel in panels.values()) + GAP
    down = max(panel.height for panel in panels.values()) + CAPTION + GAP
    sheet = Image.new("RGB", (columns * across - GAP, rows * down - GAP), "white")
    draw = ImageDraw.Draw(sheet)
    for number, (caption, panel) in enumerate(panels.items()):
        row, column = divmod(number, columns)
        left, top = column * across, row * down
        sheet.paste(panel.convert("RGB"), (left, top + CAPTION))
        draw.text((left + 1, top + 1), caption, "black", ImageFont.load_default(14))
    return sheet


def from_a_distance(image: Image.Image, side: int) -> Image.Image:
    """Each square of `side` pixels blends into one. The eye does that in linear light."""
    width, height = image.width // side, image.height // side
    whole_squares = image.convert("RGB").crop((0, 0, width * side, height * side))
    squares = light(np.asarray(whole_squares)).reshape(height, side, width, side, 3)
    return Image.fromarray(encoded(squares.mean(axis=(1, 3))))


def enlarged(image: Image.Image, zoom: int) -> Image.Image:
    """With each pixel as a square."""
    return image.resize((image.width * zoom, image.height * zoom), Image.Resampling.NEAREST)


def save_photograph(picture: Image.Image, name: str) -> None:
    """For a picture whose dots have blended, which would be several times as large in PNG."""
    path = FIGURES / f"{name}.jpg"
    picture.save(path, quality=80, optimize=True)
    print(path)
