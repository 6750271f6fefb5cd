"""Redraws the gallery of methods, and the README's picture."""

import numpy as np
from PIL import Image, ImageDraw

import halftone_c as ht
from bench.harness import photograph, save_figure

SIDE, CAPTION = 216, 14
GALLERY = {
    "fine": {},
    "balanced": {},
    "floyd-steinberg": {},
    "atkinson": {},
    "dbs": {},
    "blue-noise": {},
    "bayer": {},
    "dot-patterns": {"width": SIDE, "printer": ht.DotOverlap(1), "linear": False},
    "levien-even": {"hysteresis": 1.5},
    "green-noise": {},
    "clustered-dot": {},
    "jointly-blue": {},
    "ostromoukhov": {"inks": "cmyk"},
    "sierra-lite": {"palette": "black,white,red,yellow"},
    "ccds": {},
}


def sheet(picture: Image.Image, methods: list[str], columns: int) -> Image.Image:
    result = Image.new(
        "RGB", (columns * (SIDE + 4), len(methods) // columns * (picture.height + CAPTION)), "white"
    )
    for n, method in enumerate(methods):
        left, top = n % columns * (SIDE + 4), n // columns * (picture.height + CAPTION)
        result.paste(
            ht.halftone(picture, method, **GALLERY[method]).convert("RGB"), (left, top + CAPTION)
        )
        shown = [f"{k}={v}" for k, v in GALLERY[method].items() if k in ("hysteresis", "inks")] or [
            "palette"
        ] * ("palette" in GALLERY[method])
        draw = ImageDraw.Draw(result)
        draw.fontmode = "1"
        draw.text((left, top + 1), " ".join([method, *shown]), "black")
    return result


def main() -> None:
    face = photograph(mode="RGB")[16 : 16 + SIDE, 116 : 116 + SIDE]
    ramp = np.broadcast_to(np.linspace(255, 0, SIDE, dtype=np.uint8)[:, None], (28, SIDE, 3))
    picture = Image.fromarray(np.vstack([face, ramp]))
    save_figure(sheet(picture, list(GALLERY), 3), "gallery", zoom=2)
    save_figure(
        sheet(picture, ["fine", "blue-noise", "clustered-dot", "jointly-blue"], 4),
        "methods",
    )
