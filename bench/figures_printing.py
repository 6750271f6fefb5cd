"""Draws the pictures of dot gain and of the calibration wedge. The prints are simulated."""

import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

import halftone_c as ht
from bench.examples import DOCS, blocks, run_commands
from bench.harness import save_figure
from bench.panels import enlarged, side_by_side

PRINTER = ht.DotOverlap(1.25)
SCALE = 6  # screen pixels for a dot
GRAYS = 8  # enough for the dots' smooth edges, and the file stays small


def dot_gain() -> Image.Image:
    ramp = np.tile(np.linspace(0, 1, 72), (20, 1))
    panels = {}
    for name, model in (("with no model", None), ("with --rho 1.25", PRINTER)):
        dots = ht.diffuse(ramp, "fine", printer=model)
        coverage = PRINTER.simulate(dots).mean()
        in_file = enlarged(Image.fromarray(dots == 0), SCALE)
        panels[f"The file {name}: {dots.mean():.0%} dots"] = in_file
        printed = ht.printer.proof(dots, PRINTER, scale=SCALE).quantize(GRAYS)
        panels[f"Its print: {coverage:.0%} ink, for a ramp whose mean is 50%"] = printed
    return side_by_side(panels, columns=2)


def wedge() -> Image.Image:
    """The one that the page's own command writes, at half of its size."""
    page = DOCS / "calibration.md"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "measured.csv").write_text("".join(blocks(page, "csv")))
        Image.new("L", (8, 8)).save(folder / "photo.jpg")
        run_commands(page, folder)
        return Image.open(folder / "wedge.tif").convert("L").reduce(2)


def main() -> None:
    save_figure(dot_gain(), "dot-gain")
    save_figure(wedge(), "wedge")
