"""The command from file to file, beside the part of each job that is not ours, and other programs.

It needs the extra `pdf`, pyvips, tiffcp, gs and mutool, and leaves out the rows of any that is
missing. Its temporary files take up to 4 GB.
"""

import compileall
import itertools
import shlex
import shutil
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import tifffile
from PIL import Image

import halftone_c as ht
from bench.harness import Cost, cost, photograph, table

PYTHON = shlex.quote(sys.executable)
RENDER = f"{PYTHON} -m halftone_c render"
SERIAL_SHARE = f"{PYTHON} {shlex.quote(str(Path(__file__).with_name('serial_share.py')))} render"
WIDTH, HEIGHT = 9600, 7200
HUGE_WIDTH, HUGE_HEIGHT = 38400, 52224  # 1.6 by 2.2 metres at 600 dpi
STRIP_ROWS, TILE = 64, 256
TAGS = {"dtype": "u1", "photometric": "separated", "resolution": (600, 600)}
TEXT = """%!
/Times-Roman findfont 10 scalefont setfont
PAGES { 0.85 setgray 60 500 490 200 rectfill 0 setgray
  60 12 740 {
    72 exch moveto 2 { (Pack my box with five dozen liquor jugs, and send it on. ) show } repeat
  } for
showpage } repeat
"""
DRAW = """import numpy, pypdfium2
for page in pypdfium2.PdfDocument("text.pdf"):
    page.render(600 / 72, grayscale=True, no_smoothtext=True, no_smoothpath=True)
"""
TO_GROUP_4 = "out/plate.tif --separate --method clustered-dot"
TO_PBM_PLATES = "out/plate.pbm --separate --method balanced"
TO_PAGES = "out/pages.pbm --method balanced"


def main() -> None:
    compileall.compile_dir(Path(ht.__file__).parent, quiet=1)  # as an installed wheel is
    pixels = photograph(mode="CMYK", size=(WIDTH, HEIGHT))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plates(folder, pixels)
        if shutil.which("gs"):
            documents(folder)
        if find_spec("pyvips"):
            through_libvips(folder)
        large_plates(folder, pixels)


def python(code: str) -> str:
    return f"{PYTHON} -c {shlex.quote(code)}"


def shell(folder: Path, command: str) -> str:
    return subprocess.check_output(command, shell=True, cwd=folder, text=True)


def clear_output(folder: Path) -> None:
    """Replacing a file has some file systems write the new one to disk at once."""
    shutil.rmtree(folder / "out", ignore_errors=True)
    (folder / "out").mkdir()


def least_costs(folder: Path, commands: Mapping[str, str], rounds: int = 3) -> dict[str, Cost]:
    """Commands take turns, so that a slow spell hits them all."""
    laps: dict[str, list[Cost]] = {name: [] for name in commands}
    for _, name in itertools.product(range(rounds), commands):
        clear_output(folder)
        laps[name].append(cost(["sh", "-c", commands[name]], cwd=folder))
    return {name: Cost(*np.min(costs, axis=0)) for name, costs in laps.items()}


def compare(folder: Path, title: str, job: str, peers: Mapping[str, str]) -> None:
    """Our job on one thread and on two, and its peers. `job` has {render} for the command."""
    ours = {
        "ours, one thread": job.format(render=RENDER) + " --threads 1",
        "ours, two threads": job.format(render=RENDER) + " --threads 2",
    }
    costs = least_costs(folder, {**ours, **peers})
    serial = float(shell(folder, job.format(render=SERIAL_SHARE) + " --threads 2"))
    one_thread = costs["ours, one thread"].seconds
    table(
        f"{title}. Serial share of our CPU time: {serial:.0%}",
        ["program", "s", "peak MB", "ours on one thread, over this"],
        [[name, *each, one_thread / each.seconds] for name, each in costs.items()],
    )


def write_strips(path: Path, pixels: np.ndarray, height: int) -> None:
    """Uncompressed. The picture repeats to fill the height."""
    rows = (np.arange(top, min(top + STRIP_ROWS, height)) for top in range(0, height, STRIP_ROWS))
    strips = (pixels[each % len(pixels)].tobytes() for each in rows)
    tifffile.imwrite(path, strips, shape=(height, WIDTH, 4), rowsperstrip=STRIP_ROWS, **TAGS)


def write_tiles(path: Path, pixels: np.ndarray, width: int, height: int) -> None:
    """In Deflate. The picture's whole tiles repeat to fill the size."""
    down, across = HEIGHT // TILE, WIDTH // TILE
    coded = {
        (row, column): zlib.compress(pixels[row * TILE :, column * TILE :][:TILE, :TILE].copy(), 1)
        for row, column in np.ndindex(down, across)
    }
    places = np.ndindex(-(-height // TILE), -(-width // TILE))
    tiles = (coded[row % down, column % across] for row, column in places)
    layout = {"shape": (height, width, 4), "tile": (TILE, TILE), "compression": "zlib"}
    tifffile.imwrite(path, tiles, bigtiff=True, **layout, **TAGS)


def plates(folder: Path, pixels: np.ndarray) -> None:
    write_strips(folder / "strips.tif", pixels, HEIGHT)
    write_tiles(folder / "tiles.tif", pixels, WIDTH, HEIGHT)
    peers = {}
    if shutil.which("tiffcp"):
        uncompressed = TO_GROUP_4.replace("out/", "") + " --compression none"
        shell(folder, f"{RENDER} strips.tif {uncompressed}")
        copy = "for ink in c m y k; do tiffcp -c g4 plate-$ink.tif out/$ink.tif; done"
        peers["tiffcp, only coding those plates"] = copy
    title = "69 megapixels of CMYK in uncompressed strips, to clustered Group 4 plates"
    compare(folder, title, f"{{render}} strips.tif {TO_GROUP_4}", peers)

    peers = {}
    if find_spec("pyvips"):
        read = "import pyvips; pyvips.Image.new_from_file('tiles.tif', access='sequential').max()"
        peers["libvips on one thread, only reading it"] = f"VIPS_CONCURRENCY=1 {python(read)}"
    title = "The same in Deflate tiles, to PBM plates by balanced"
    compare(folder, title, f"{{render}} tiles.tif {TO_PBM_PLATES}", peers)


def documents(folder: Path) -> None:
    for name, pages in ("text", 10), ("long", 40):
        (folder / "text.ps").write_text(TEXT.replace("PAGES", str(pages)))
        shell(folder, f"gs -q -sDEVICE=pdfwrite -o {name}.pdf text.ps")
    if find_spec("pypdfium2"):
        peers = {
            "PDFium, only drawing them in gray": python(DRAW),
            "Ghostscript, with its own halftone": "gs -q -r600 -sDEVICE=pbmraw -o out/a text.pdf",
        }
        if shutil.which("mutool"):
            draw = "mutool draw -q -r 600 -F pbm -o out/%d.pbm text.pdf 2> /dev/null"
            peers["MuPDF, with its own halftone"] = draw
        title = "A PDF of ten pages of text, to 600 dpi PBM by balanced"
        compare(folder, title, f"{{render}} text.pdf {TO_PAGES} --dpi 600", peers)
    for name, pages in ("text", "Ten"), ("long", "Forty"):
        rasterize = f"gs -q -r600 -sDEVICE=pgmraw -o - {name}.pdf"
        title = f"{pages} such pages in gray, piped from Ghostscript, which has a core of its own"
        peers = {"piped to cat": f"{rasterize} | cat > /dev/null"}
        compare(folder, title, f"{rasterize} | {{render}} - {TO_PAGES}", peers)


def through_libvips(folder: Path) -> None:
    picture = Image.fromarray(photograph(mode="RGB", size=(WIDTH, HEIGHT)))
    picture.save(folder / "large.png", compress_level=1)
    sources = {
        "its path": "import halftone_c; source = 'large.png'",
        "a pyvips image": "import halftone_c, pyvips;"
        "source = pyvips.Image.new_from_file('large.png', access='sequential')",
    }
    job = "halftone_c.halftone(source, width=2400)"
    costs = least_costs(folder, {name: python(f"{code}; {job}") for name, code in sources.items()})
    table(
        "halftone() of a 69-megapixel RGB PNG at a quarter of its width, on one thread",
        ["given", "s", "peak MB"],
        [[name, *each] for name, each in costs.items()],
    )


def large_plates(folder: Path, pixels: np.ndarray) -> None:
    path, rows = folder / "large.tif", []

    def measure(name: str, job: str, threads: int) -> None:
        command = f"{RENDER} large.tif {job} --threads {threads}"
        rows.append([name, threads, *least_costs(folder, {name: command}, rounds=1)[name]])

    write_strips(path, pixels, 10 * HEIGHT)
    measure("the strips at ten times the height", TO_GROUP_4, 1)
    write_tiles(path, pixels, WIDTH, 10 * HEIGHT)
    measure("the tiles at ten times the height", TO_PBM_PLATES, 1)
    write_tiles(path, pixels, HUGE_WIDTH, HUGE_HEIGHT)
    measure(f"{HUGE_WIDTH}x{HUGE_HEIGHT} in tiles, to clustered Group 4 plates", TO_GROUP_4, 2)
    table("Larger TIFFs, up to 2 gigapixels, run once", ["job", "threads", "s", "peak MB"], rows)
