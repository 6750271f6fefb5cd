"""Whole jobs, from a photograph to dots, beside the quickest way to do each in Pillow."""

import compileall
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms

import halftone_c as ht
from bench.harness import peak_memory, photograph, race, table
from bench.pages import PANEL

PRESS = Path("/usr/share/color/icc/ghostscript/default_cmyk.icc")
RENDER = [sys.executable, "-m", "halftone_c", "render", "--threads", "1"]
Job = Callable[[], object]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        noise = np.random.default_rng(0).normal(0, 3, (3000, 4000, 1))
        photo = (photograph(mode="RGB", size=(4000, 3000)) + noise).clip(0, 255).astype(np.uint8)
        Image.fromarray(photo).save(Path(folder, "photo.jpg"), quality=90)
        in_one_process(Path(folder, "photo.jpg"))
        adjustments(Path(folder, "photo.jpg"))
        whole_processes(Path(folder))
        resizing_memory(Path(folder))


def in_one_process(path: Path) -> None:
    rgb = Image.open(path).convert("RGB")
    gray, small = rgb.convert("L"), rgb.resize((800, 600))
    palette = Image.new("P", (1, 1))
    palette.putpalette(np.ravel(PANEL).tolist())
    some, many = small.quantize(16), small.quantize(256)

    def drafted(mode: str, width: int) -> Image.Image:
        image = Image.open(path)
        image.draft(mode, (width, width * 3 // 4))
        return image

    def resized(image: Image.Image, width: int) -> Image.Image:
        return image.resize((width, width * 3 // 4), Image.Resampling.BICUBIC)

    def plates(image: Image.Image) -> list[Image.Image]:
        return [plane.convert("1") for plane in image.split()]

    gain = ht.ToneCurve.from_dot_gain(20)
    jobs: dict[str, tuple[Job, Job]] = {
        "gray image": (partial(ht.halftone, gray), partial(gray.convert, "1")),
        "RGB image": (partial(ht.halftone, rgb), partial(rgb.convert, "1")),
        "RGB image, with dot gain (Pillow does none)": (
            partial(ht.halftone, rgb, printer=gain),
            partial(rgb.convert, "1"),
        ),
        "RGB image to CMYK": (
            partial(ht.halftone, rgb, inks="cmyk"),
            lambda: plates(rgb.convert("CMYK")),
        ),
        "800x600 image to six colours": (
            partial(ht.halftone, small, palette=PANEL, linear=True),
            partial(small.quantize, palette=palette),
        ),
        **{
            f"the same to {count} colours": (
                partial(ht.halftone, small, palette=np.reshape(own.getpalette(), (-1, 3))[:count]),
                partial(small.quantize, palette=own),
            )
            for count, own in ((16, some), (256, many))
        },
        "JPEG to a 384-dot label": (
            partial(ht.halftone, path, width=384),
            lambda: resized(drafted("L", 384), 384).convert("1"),
        ),
        "JPEG to a 600 dpi page": (
            partial(ht.halftone, path, width=5100),
            lambda: resized(drafted("L", 5100), 5100).convert("1"),
        ),
    }
    if PRESS.exists():
        press = ImageCms.buildTransform(
            ImageCms.createProfile("sRGB"), str(PRESS), "RGB", "CMYK", 1
        )
        jobs["JPEG to profiled 600 dpi plates"] = (
            partial(ht.halftone, path, width=5100, profile=PRESS),
            lambda: plates(resized(press.apply(drafted("RGB", 5100)), 5100)),
        )
    laps = {name: race({"ours": ours, "Pillow": peer}, 7) for name, (ours, peer) in jobs.items()}
    table(
        "Whole jobs, from 12 megapixels",
        ["job", "ms", "times as fast as Pillow"],
        [[name, lap["ours"] * 1e3, lap["Pillow"] / lap["ours"]] for name, lap in laps.items()],
    )


def adjustments(path: Path) -> None:
    rgb = Image.open(path).convert("RGB")
    gray = rgb.convert("L")
    rows = np.asarray(gray)

    def packed_rows(**options: Any) -> object:
        return ht.Pipeline(rows.shape, "blue-noise", packed=True, **options).process(rows)

    jobs: dict[str, Callable[..., object]] = {
        "gray image": partial(ht.halftone, gray),
        "RGB image": partial(ht.halftone, rgb),
        "RGB image to CMYK": partial(ht.halftone, rgb, inks="cmyk"),
        "gray image through a mask": partial(ht.halftone, gray, "blue-noise"),
        "the same, from an array to packed rows": packed_rows,
        "JPEG to a 384-dot label": partial(ht.halftone, path, width=384),
        "JPEG to 800x600 in six colours": partial(ht.halftone, path, width=800, palette=PANEL),
    }
    values = {"sharpen": 2, "contrast": 1.2, "saturation": 1.2, "mirror": True}
    results = []
    for name, job in jobs.items():
        adjusted = {option: partial(job, **{option: value}) for option, value in values.items()}
        seconds = race({"plain": job, **adjusted}, 7)
        ratios = [seconds[option] / seconds["plain"] for option in values]
        results.append([name, seconds["plain"] * 1e3, *ratios])
    table("A job's time with each option, over its time without", ["job", "ms", *values], results)


def whole_processes(folder: Path) -> None:
    compileall.compile_dir(Path(ht.__file__).parent, quiet=1)  # as an installed wheel is
    render = [*RENDER, "photo.jpg"]
    plates = [
        *render,
        "{ink}.pbm",
        *["--width", "5100", "--dpi", "600", "--inks", "cmyk", "--method", "clustered-dot"],
    ]
    colours = ",".join(bytes(colour).hex() for colour in PANEL)
    commands = {
        "import NumPy and Pillow": [sys.executable, "-c", "import numpy, PIL.Image"],
        "a 384-dot label": [*render, "out.pbm", "--width", "384"],
        "800x480 in six colours": [
            *render,
            "out.png",
            *f"--width 800 --height 480 --fit cover --linear --palette {colours}".split(),
        ],
        "four 600 dpi clustered-dot plates": plates,
        "the same with --threads 2": [*plates, "--threads", "2"],
    }
    if shutil.which("gs"):
        placing = """612 459 scale /DeviceRGB setcolorspace
            << /ImageType 1 /Width 4000 /Height 3000 /BitsPerComponent 8 /Decode [0 1 0 1 0 1]
               /ImageMatrix [4000 0 0 -3000 0 3000]
               /DataSource (photo.jpg) (r) file /DCTDecode filter >> image showpage"""
        flags = "-q --permit-file-read=photo.jpg -sDEVICE=pksmraw -r600 -g5100x3825 -o gs.pbm -c"
        commands["the same by Ghostscript's pksmraw"] = ["gs", *flags.split(), placing]
    run = partial(subprocess.run, check=True, cwd=folder)
    seconds = race({name: partial(run, words) for name, words in commands.items()}, 9)
    table(
        "From the JPEG, as whole processes on one thread",
        ["command", "s", "peak MB"],
        [[name, seconds[name], peak_memory(words, cwd=folder)] for name, words in commands.items()],
    )


def resizing_memory(folder: Path) -> None:
    large = Image.fromarray(photograph(mode="RGB", size=(12650, 9490)))
    for suffix in ("jpg", "png", "ppm"):
        large.save(folder / f"large.{suffix}", compress_level=1)
    sizes = "", "--width 384", "--width 20000", "--width 5100 --rotate 90"
    table(
        "Peak MB from 120 megapixels of RGB, which Pillow holds in 458 MB",
        ["flags", "JPEG", "PNG", "PPM"],
        [
            [
                flags or "none",
                *(
                    peak_memory([*RENDER, f"large.{suffix}", "out.pbm", *flags.split()], cwd=folder)
                    for suffix in ("jpg", "png", "ppm")
                ),
            ]
            for flags in sizes
        ],
    )
