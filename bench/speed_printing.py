"""The printer models and CCDS, for each output pixel against Pillow's Floyd-Steinberg."""

import sys
from functools import partial

import numpy as np
from PIL import Image

import halftone_c as ht
from bench.harness import PAGE_SIZE, peak_memory, photograph, race, table
from bench.pages import PANEL

PRINTER = ht.DotOverlap(1.25)


def cmyk_page(size: tuple[int, int], name: str = "astronaut") -> np.ndarray:
    """A photograph, separated with the defaults."""
    return np.asarray(
        ht.halftone(Image.fromarray(photograph(name, "RGB", size)), inks="cmyk", levels=256)
    )


def searches() -> None:
    """Each beside Pillow's dither of the same picture: to one bit, or to the same palette."""
    picture = Image.fromarray(photograph(mode="RGB", size=(800, 480)))
    gray, pillows = picture.convert("L"), Image.new("P", (1, 1))
    pillows.putpalette(np.ravel(PANEL).tolist())
    to_one_bit = partial(gray.convert, "1")
    to_panel = partial(picture.quantize, palette=pillows)
    jobs = {
        "one ink": (gray, {}, to_one_bit),
        "16 levels": (gray, {"levels": 16}, to_one_bit),
        "uneven levels": (gray, {"levels": [0, 0.15, 0.5, 1]}, to_one_bit),
        "CMYK": (picture, {"inks": "cmyk"}, to_one_bit),
        "CMYK with the model": (picture, {"inks": "cmyk", "printer": PRINTER}, to_one_bit),
        "six-colour panel": (picture, {"palette": PANEL, "linear": True}, to_panel),
    }
    rows = []
    for name, (image, options, peer) in jobs.items():
        seconds = race({"Pillow": peer, "dbs": partial(ht.halftone, image, "dbs", **options)}, 3)
        rows.append([name, seconds["dbs"], seconds["dbs"] / seconds["Pillow"]])
    table("dbs of 800x480, one thread", ["job", "s", "over Pillow's"], rows)


def main() -> None:
    searches()
    columns = []
    for width, height in ((1280, 1648), PAGE_SIZE):
        page = photograph(size=(width, height))
        jobs = {
            "dot overlap": partial(PRINTER.simulate, ht.diffuse(page)),
            "dot_patterns, 4x4": partial(
                ht.dot_patterns, photograph(size=(width // 4, height // 4))
            ),
            "dbs": partial(ht.dbs, page),
            "dbs with the model": partial(ht.dbs, page, printer=PRINTER),
        }
        seconds = race({"Pillow": partial(Image.fromarray(page).convert, "1"), **jobs}, 1)
        columns.append([seconds[name] / seconds["Pillow"] for name in jobs])
    table("Time over Pillow's", ["job", "1280x1648", "5120x6600"], zip(jobs, *columns, strict=True))

    rows = []
    for size in ((2400, 3300), (4800, 6600)):
        page = cmyk_page(size)
        seconds = race(
            {
                "ccds": partial(ht.ccds, page),
                "Pillow": partial(Image.fromarray(page[..., 1]).convert, "1"),
            },
            1,
        )
        script = f"from bench.speed_printing import *; ht.ccds(cmyk_page({size}))"
        rows.append(
            [
                f"{size[0]}x{size[1]}",
                seconds["ccds"],
                seconds["ccds"] / seconds["Pillow"],
                peak_memory([sys.executable, "-c", script]),
            ]
        )
    table("CCDS of a CMYK page", ["size", "s", "over Pillow on one plane", "peak MB"], rows)
