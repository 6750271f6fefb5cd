"""Runs the tutorial's own commands, and draws a picture of each step from the files they write."""

import shutil
import tempfile
from pathlib import Path

from PIL import Image

from bench.examples import DOCS, SAMPLE, run_commands
from bench.harness import save_figure
from bench.pages import PANEL
from bench.panels import enlarged, from_a_distance, save_photograph, side_by_side
from bench.quality_palettes import as_seen

FACE = (130, 40, 230, 140)  # left, top, right and bottom, on the panel
BADGE = (295, 810, 495, 1010)  # on the plates
PROOF_SCALE = 3


def on_the_panel(path: Path) -> Image.Image:
    """The file's colour indices, in the colours that the panel really shows."""
    image = Image.open(path)
    image.load()
    image.putpalette([value for colour in PANEL for value in colour])
    return image


def draw_label(folder: Path) -> None:
    def printed(name: str) -> Image.Image:
        return from_a_distance(Image.open(folder / name), 2 * PROOF_SCALE)

    def close_up(name: str) -> Image.Image:
        return Image.open(folder / name).crop((408, 168, 600, 360))

    files = {name: Image.open(folder / name) for name in ("threshold.png", "first.png")}
    save_figure(side_by_side(files), "tutorial-dots")

    original = Image.open(SAMPLE).convert("L").resize((192, 192))
    for name, dots in (("first", "tutorial-proof"), ("label", "tutorial-corrected")):
        proof = f"{name}-print.png"
        panels = {
            "the photograph, in gray": original,
            proof: printed(proof),
            "a detail of it": close_up(proof),
        }
        save_photograph(side_by_side(panels), dots)


def draw_panel(folder: Path) -> None:
    guess, panel, best = (folder / f"{name}.png" for name in ("guess", "panel", "best"))
    for path in (guess, panel):
        panels = {
            f"{path.name}, on a screen": from_a_distance(Image.open(path), 2),
            "on the panel": from_a_distance(on_the_panel(path), 2),
            "once the eye has adapted": as_seen(on_the_panel(path)).reduce(2),
        }
        save_photograph(side_by_side(panels), f"tutorial-{path.stem}")
    details = {"fine": on_the_panel(panel), "dbs": on_the_panel(best)}
    details = {name: enlarged(image.crop(FACE), 3) for name, image in details.items()}
    save_figure(side_by_side(details), "tutorial-search")


def draw_plates(folder: Path) -> None:
    names = [f"plate-{ink}.tif" for ink in "cmyk"]
    plates = {name: Image.open(folder / name).crop(BADGE) for name in names}
    save_figure(side_by_side(plates), "tutorial-plates")

    proofs = {
        "plates.png": from_a_distance(Image.open(folder / "plates.png"), 5),
        "badge.png": Image.open(folder / "badge.png"),
    }
    save_photograph(side_by_side(proofs), "tutorial-overprint")

    names = [*(f"riso-{ink}.tif" for ink in ("blue", "pink", "yellow")), "riso.png"]
    spot = {name: from_a_distance(Image.open(folder / name), 3) for name in names}
    save_photograph(side_by_side(spot), "tutorial-spot")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        shutil.copy(SAMPLE, folder)
        print(run_commands(DOCS / "tutorial.md", folder))
        draw_label(folder)
        draw_panel(folder)
        draw_plates(folder)
