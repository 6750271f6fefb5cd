"""Redraws the pictures of spot inks. They are simulated prints."""

from PIL import Image, ImageDraw, ImageFont

import halftone_c as ht
from bench.harness import photograph, save_figure
from bench.ink_measures import BLUE, GREEN, ORANGE, PINK, RISO, YELLOW
from bench.panels import from_a_distance, save_photograph, side_by_side

SIDE = 200
SHIRT = {"inks": RISO, "paper": "#16161a", "underbase": True}
SEPARATIONS = {
    "blue and pink": {"inks": [BLUE, PINK]},
    "and yellow": {"inks": RISO},
    "and green and orange": {"inks": [*RISO, GREEN, ORANGE]},
    "three inks on an underbase": SHIRT,
}


def artwork() -> Image.Image:
    """Flat shapes in the inks' own colours and in others, on a transparent ground."""
    art = Image.new("RGBA", (3 * SIDE, 210))
    draw = ImageDraw.Draw(art)
    for n, colour in enumerate([BLUE, PINK, YELLOW, "forestgreen", "firebrick"]):
        draw.ellipse((15 + 115 * n, 10, 120 + 115 * n, 115), colour)
    font = ImageFont.load_default(70)
    draw.text((20, 120), "Black", "black", font)
    draw.text((375, 120), "White", "white", font)
    return art


def sample() -> Image.Image:
    picture = Image.new("RGBA", (3 * SIDE, 1110))
    face = Image.fromarray(photograph(mode="RGB")[16:272, 96:352])
    picture.paste(face.resize((600, 600)))
    picture.paste(Image.fromarray(photograph("rocket", "RGB", (600, 400))[80:380]), (0, 600))
    picture.paste(artwork(), (0, 900))
    return picture


def main() -> None:
    picture = sample()
    prints = {
        name: from_a_distance(ht.halftone(picture, "fine", **options), 3)
        for name, options in SEPARATIONS.items()
    }
    save_photograph(side_by_side(prints), "inks")

    detail = artwork().crop((352, 0, 592, 210))
    options = {**SHIRT, "method": "clustered-dot", "dpi": 300, "lpi": 35, "choke": 3, "min_dot": 6}
    plates = ht.halftone_plates(
        detail, **{**options, "inks": "blue=0078bf,pink=ff48b0,yellow=ffe800"}
    )
    save_figure(side_by_side({**plates, "together": ht.halftone(detail, **options)}, 3), "plates")
