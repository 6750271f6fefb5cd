"""Draws the gallery of methods, and the README's picture."""

from typing import Any

import numpy as np
from PIL import Image

import halftone_c as ht
from bench.harness import photograph, save_figure
from bench.panels import enlarged, side_by_side

GALLERY_SIDE, README_SIDE = 144, 216
GALLERY: dict[str, dict[str, Any]] = {
    "fine": {},
    "balanced": {},
    "floyd-steinberg": {},
    "atkinson": {},
    "dbs": {},
    "blue-noise": {},
    "bayer": {},
    "dot-patterns": {"width": GALLERY_SIDE, "printer": ht.DotOverlap(1), "linear": False},
    "levien-even": {"hysteresis": 1.5},
    "green-noise": {},
    "clustered-dot": {},
    "jointly-blue": {},
    "ostromoukhov": {"inks": "cmyk"},
    "sierra-lite": {"palette": "black,white,red,yellow"},
    "ccds": {},
}
README = ("fine", "blue-noise", "clustered-dot", "jointly-blue")


def face_over_a_ramp(side: int) -> Image.Image:
    top, left = 124 - side // 2, 224 - side // 2
    face = photograph(mode="RGB")[top : top + side, left : left + side]
    ramp = np.broadcast_to(np.linspace(255, 0, side, dtype=np.uint8)[:, None], (side // 8, side, 3))
    return Image.fromarray(np.vstack([face, ramp]))


def caption(method: str) -> str:
    if method == "dot-patterns":
        return "dot-patterns (pale: its dots will spread)"
    return " ".join([method, *(f"--{name} {value}" for name, value in GALLERY[method].items())])


def main() -> None:
    picture = face_over_a_ramp(GALLERY_SIDE)
    panels = {
        caption(method): enlarged(ht.halftone(picture, method, **options), 2)
        for method, options in GALLERY.items()
    }
    save_figure(side_by_side(panels, columns=3), "gallery")

    picture = face_over_a_ramp(README_SIDE)
    save_figure(side_by_side({name: ht.halftone(picture, name) for name in README}), "methods")
