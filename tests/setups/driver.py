"""Runs a set-up through libhalftone, in a program that knows only halftone.h."""

import subprocess
from typing import NamedTuple

import numpy as np

import halftone_c as ht

SPECTRA = {
    "palette": "1a0d23,b9cacd,cab800,790900,00458b,285239",
    "device_palette": "black,white,yellow,red,blue,lime",
}


def compile_c(source, program, *flags):
    paths = f"-I{ht.get_include()}", f"-L{ht.get_library_dir()}"
    subprocess.run(["cc", source, *paths, *flags, "-lhalftone", "-lm", "-o", program], check=True)


class Page(NamedTuple):
    dots: np.ndarray  # laid out as Pipeline.process gives them
    dpi: str
    names: list  # of the inks, or the palette's colours


class RefusedError(Exception):
    pass


def run_in_c(program, path, picture, packed=False, cmyk=False, page=(0, 0)):
    height, width, samples = np.atleast_3d(picture).shape
    channels = 4 if cmyk else 1 if samples < 3 else 3
    facts = width, height, channels, samples - channels, 8 * picture.itemsize, int(packed), *page
    done = subprocess.run(
        [program, path, *map(str, facts)], input=picture.tobytes(), capture_output=True
    )
    if done.returncode == 1:
        raise RefusedError(done.stderr.decode())
    assert done.returncode == 0
    line, _, rows = done.stdout.partition(b"\n")
    _, height, planes, dpi, *names = line.decode().split()
    dots = np.frombuffer(rows, np.uint8).reshape(int(height), -1)
    if planes != "1" and packed:
        dots = dots.reshape(len(dots), int(planes), -1).transpose(1, 0, 2)
    elif planes != "1":
        dots = dots.reshape(len(dots), -1, int(planes))
    return Page(dots, dpi, names)


def picture_of(samples, dtype=np.uint8, shape=(29, 43)):
    """Smooth colour with a strip of grays, solid white and black, and some noise."""
    rows, columns = np.indices(shape)
    waves = [np.sin(columns / (5 + n) + rows / (9 - n) + n) for n in range(samples)]
    picture = (np.stack(waves, axis=-1) * 0.6 + 0.5).clip(0, 1)
    picture[:5] = (columns[:5] / (shape[1] - 1))[..., None]
    picture[-6:] = ((rows * 7919 + columns**2 * 104729) % 256 / 255)[-6:, :, None] * picture[:6]
    picture[8:14, :6], picture[8:14, 6:12] = 0, 1
    return np.rint(picture * np.iinfo(dtype).max).astype(dtype)
