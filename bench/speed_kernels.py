"""Diffusion and thresholding of a 600 dpi Letter page, beside the fastest peers."""

import ctypes.util
import os
import subprocess
import sys
import tempfile
from functools import partial
from unittest import mock

import dithering
import numpy as np
from PIL import Image

import halftone_c as ht
from bench import zimg
from bench.harness import PAGE_SIZE, peak_memory, photograph, race, table
from bench.pages import cmyk_page, form_page, text_page

DROPS = (0, 0.15, 0.5, 1)
UNEVEN = {count: tuple(np.linspace(0, 1, count) ** 1.5) for count in (8, 16)}


def slowest_level(kernel: str) -> int:
    flats = {level: np.full((300, 5120), level, np.uint8) for level in range(256)}
    seconds = race(
        {level: partial(ht.diffuse, flat, kernel, packed=True) for level, flat in flats.items()}, 3
    )
    return max(seconds, key=seconds.get)


def main() -> None:
    page = zimg.aligned(photograph(size=PAGE_SIZE))
    cmyk = cmyk_page()
    beside_peers(page, cmyk)
    fine_beside_zimg(page, cmyk)
    beside_scalar(page, cmyk)
    whole_process(page)


def beside_peers(page: np.ndarray, cmyk: np.ndarray) -> None:
    picture, tile = Image.fromarray(page), np.tile(np.arange(256, dtype=np.uint8), (264, 20))
    floats = page / np.float32(255)
    words = np.rint(floats**1.1 * 65535).astype(np.uint16)
    noise = np.random.default_rng(0).integers(0, 256, page.shape, "u1")
    peers = {
        "read the page once": page.max,
        "read it as float32": floats.max,
        "NumPy compare and pack": lambda: [
            np.packbits(band > tile, axis=1) for band in np.split(page, 25)
        ],
        "dithering, Bayer": lambda: dithering.dither(page, "bayer8x8"),
        "Pillow, Floyd-Steinberg": lambda: picture.convert("1"),
        "dithering, serpentine Floyd-Steinberg": lambda: dithering.dither(
            page, "fs", serpentine=True
        ),
        "dithering, serpentine Stucki": lambda: dithering.dither(page, "stucki", serpentine=True),
    }
    if ctypes.util.find_library("zimg"):
        peers |= {f"zimg, {kind}": zimg.job(page, kind) for kind in ("ordered", "error diffusion")}
    else:
        print("zimg is not installed (Debian: libzimg2), so its ratios are missing.")
    diffuse = partial(ht.diffuse, packed=True)
    slowest, slowest_balanced = slowest_level("floyd-steinberg"), slowest_level("balanced")
    diffusions = {
        "Floyd-Steinberg, serpentine": partial(diffuse, page),
        "balanced": partial(diffuse, page, "balanced"),
        f"its slowest flat level ({slowest_balanced})": partial(
            diffuse, np.full_like(page, slowest_balanced), "balanced"
        ),
        "Floyd-Steinberg, raster": partial(diffuse, page, serpentine=False),
        "a page of smoothed text": partial(diffuse, text_page()),
        "the same, not smoothed": partial(diffuse, text_page(smooth=False)),
        "a form with tinted boxes": partial(diffuse, form_page()),
        "interleaved CMYK": partial(diffuse, cmyk),
        "4 levels": partial(diffuse, page, levels=4),
        "4 uneven levels": partial(diffuse, page, levels=DROPS),
        "the same from 16 bits": partial(diffuse, words, levels=DROPS),
        **{f"{n} uneven levels": partial(diffuse, page, levels=UNEVEN[n]) for n in UNEVEN},
        "float32": partial(diffuse, floats),
        "with a ToneCurve": partial(diffuse, page, printer=ht.ToneCurve.from_dot_gain(20)),
        "with a DotOverlap": partial(diffuse, page, printer=ht.DotOverlap(1.25)),
        "the same by balanced": partial(diffuse, page, "balanced", printer=ht.DotOverlap(1.25)),
        f"the slowest flat level ({slowest})": partial(diffuse, np.full_like(page, slowest)),
        **{
            name: partial(diffuse, page, name)
            for name in ("stucki", "jarvis-judice-ninke", "ostromoukhov", "zhou-fang")
        },
        "zhou-fang, on white noise": partial(diffuse, noise, "zhou-fang"),
        "levien, hysteresis 1.5": partial(diffuse, page, "levien", hysteresis=1.5),
        "the same in CMYK, interference -0.2": partial(
            diffuse, cmyk, "levien", hysteresis=1.5, interference=-0.2
        ),
    }
    mask = ht.masks.shipped("blue-noise")
    screens = {
        "256x256 mask": partial(ht.threshold, page, mask, packed=True),
        "the same, compensated": partial(
            ht.threshold, page, mask.compensated(ht.DotOverlap(1.25)), packed=True
        ),
        "interleaved CMYK, masked": partial(ht.threshold, cmyk, mask, packed=True),
        "4 levels, masked": partial(ht.threshold, page, mask, levels=4, packed=True),
        "4 uneven levels, masked": partial(ht.threshold, page, mask, levels=DROPS, packed=True),
        "the same from 16 bits, masked": partial(
            ht.threshold, words, mask, levels=DROPS, packed=True
        ),
        **{
            f"{n} uneven levels, masked": partial(
                ht.threshold, page, mask, levels=UNEVEN[n], packed=True
            )
            for n in UNEVEN
        },
        "float32, masked": partial(ht.threshold, floats, mask, packed=True),
    }
    seconds = race(peers | diffusions | screens, 7)

    def rows(jobs: dict[str, object], *rivals: str) -> list[list[object]]:
        return [
            [
                name,
                seconds[name] * 1e3,
                *(seconds.get(rival, np.nan) / seconds[name] for rival in rivals),
            ]
            for name in jobs
        ]

    table("Peers", ["job", "ms"], rows(peers))
    table(
        "Diffusion, times as fast as",
        ["job", "ms", "zimg", "Pillow"],
        rows(diffusions, "zimg, error diffusion", "Pillow, Floyd-Steinberg"),
    )
    table(
        "Masks, times as fast as",
        ["job", "ms", "zimg ordered"],
        rows(screens, "zimg, ordered"),
    )


def fine_beside_zimg(page: np.ndarray, cmyk: np.ndarray) -> None:
    if not ctypes.util.find_library("zimg"):
        return
    fine, slowest = partial(ht.diffuse, kernel="fine", packed=True), slowest_level("fine")
    narrow = zimg.aligned(photograph(size=(384, page.size // 384)))
    jobs = {
        "the photograph": partial(fine, page),
        "the same by balanced": partial(fine, page, kernel="balanced"),
        "interleaved CMYK": partial(fine, cmyk),
        f"its slowest flat level ({slowest})": partial(fine, np.full_like(page, slowest)),
        "white noise": partial(fine, np.random.default_rng(0).integers(0, 256, page.shape, "u1")),
        "a page of smoothed text": partial(fine, text_page()),
        "a form with tinted boxes": partial(fine, form_page()),
        "16-bit input": partial(fine, page * np.uint16(257)),
        "384-pixel rows": partial(fine, narrow),
        "4 levels": partial(fine, page, levels=4),
        "4 uneven levels": partial(fine, page, levels=DROPS),
        "hysteresis 1.5": partial(fine, page, hysteresis=1.5),
        "with a ToneCurve": partial(fine, page, printer=ht.ToneCurve.from_dot_gain(20)),
        "with a DotOverlap": partial(fine, page, printer=ht.DotOverlap(1.25)),
        "CMYK with a DotOverlap": partial(fine, cmyk, printer=ht.DotOverlap(1.25)),
        "CMYK, interference -0.2": partial(fine, cmyk, interference=-0.2),
    }
    peers = {
        "zimg": zimg.job(page, "error diffusion"),
        "narrow": zimg.job(narrow, "error diffusion"),
    }
    seconds = race(peers | jobs, 7)
    rows = []
    for name in jobs:
        peer = "narrow" if name == "384-pixel rows" else "zimg"
        rows.append([name, seconds[name] * 1e3, seconds[peer] / seconds[name]])
    table("fine", ["job", "ms", "times as fast as zimg"], rows)


def beside_scalar(page: np.ndarray, cmyk: np.ndarray) -> None:
    part = page[:1650]
    layouts = {
        "384-pixel rows": (photograph(size=(384, 20000)), True),
        "1024-pixel rows": (photograph(size=(1024, 8000)), True),
        "16-bit input": (part * np.uint16(257), True),
        "byte output": (part, False),
        "four inks": (cmyk[:400], True),
    }
    jobs = {
        name: (
            partial(ht.diffuse, array, packed=packed),
            partial(ht.threshold, array, "blue-noise", packed=packed),
        )
        for name, (array, packed) in layouts.items()
    }

    def diffuse_by_rows() -> None:
        diffuser = ht.Diffuser(part.shape[1], packed=True)
        for row in part:
            diffuser.process(row[None])

    jobs["one row a call"] = (
        diffuse_by_rows,
        lambda: [
            ht.threshold(row[None], "blue-noise", origin=(y, 0), packed=True)
            for y, row in enumerate(part)
        ],
    )

    def gain(job: partial[object]) -> float:
        scalar = mock.patch.dict(os.environ, HALFTONE_CPU="scalar")(job)
        seconds = race({"scalar": scalar, "best": job}, 3)
        return seconds["scalar"] / seconds["best"]

    table(
        "Other layouts, times as fast as the scalar tier",
        ["layout", "diffusion", "mask"],
        [[name, *(gain(lambda job=job: job()) for job in pair)] for name, pair in jobs.items()],
    )


def whole_process(page: np.ndarray) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, copies in (("page", 1), ("tall", 10)):
            with open(f"{folder}/{name}.pgm", "wb") as file:
                file.write(b"P5 %d %d 255\n" % (page.shape[1], len(page) * copies))
                file.writelines([page.tobytes()] * copies)
        ours = [sys.executable, "-m", "halftone_c", "render", "--threads", "1"]
        script = "import sys, PIL.Image; PIL.Image.open(sys.argv[1]).convert('1').save(sys.argv[2])"
        commands = {
            "halftone-c render": [*ours, f"{folder}/page.pgm", f"{folder}/out.pbm"],
            "the same, ten times as tall": [*ours, f"{folder}/tall.pgm", f"{folder}/out.pbm"],
            "Pillow": [sys.executable, "-c", script, f"{folder}/page.pgm", f"{folder}/out.pbm"],
        }
        seconds = race(
            {name: partial(subprocess.run, words, check=True) for name, words in commands.items()},
            3,
        )
        table(
            "PGM to PBM, whole process, one thread",
            ["command", "s", "peak MB"],
            [[name, seconds[name], peak_memory(words)] for name, words in commands.items()],
        )
