"""The best dithers of the free drivers, from 8-bit gray or CMYK coverage to dots.

Debian has them as libgutenprint9 and ghostscript.
"""

import ctypes
import ctypes.util
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
import tifffile

from bench.colour_measures import Dither

# Gutenprint numbers its inks K, C, M, Y. It weighs them by how dark they are.
_GUTENPRINT_ORDER = [3, 0, 1, 2]
_DARKNESSES = (1.0, 0.65, 0.6, 0.08)
_IMAGE_CALLBACKS, _WIDTH_CALLBACK = 8, 2  # in stp_image_t


class _Drop(ctypes.Structure):
    """stp_dotsize_t"""

    _fields_ = (("bit_pattern", ctypes.c_uint), ("value", ctypes.c_double))


class _Shade(ctypes.Structure):
    """stp_shade_t"""

    _fields_ = (
        ("value", ctypes.c_double),
        ("drop_count", ctypes.c_int),
        ("drops", ctypes.POINTER(_Drop)),
    )


@cache
def _gutenprint() -> ctypes.CDLL:
    library = ctypes.CDLL("libgutenprint.so.9", ctypes.RTLD_GLOBAL)  # for the modules that it loads
    library.stp_init()
    library.stp_vars_create.restype = ctypes.c_void_p
    return library


@contextmanager
def _eventone_into(packed_row: np.ndarray, width: int) -> Iterator[ctypes.c_void_p]:
    """A job with one drop size, that writes each row's bits to (inks, bytes)."""
    library = _gutenprint()
    job = ctypes.c_void_p(library.stp_vars_create())
    library.stp_set_driver(job, b"escp2-ex")
    library.stp_set_string_parameter(job, b"DitherAlgorithm", b"EvenTone")
    give_width = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)(lambda image: width)
    image = (ctypes.c_void_p * _IMAGE_CALLBACKS)()
    image[_WIDTH_CALLBACK] = ctypes.cast(give_width, ctypes.c_void_p)
    library.stp_dither_init(job, image, width, 720, 720)
    for ink, plane in enumerate(packed_row):
        library.stp_dither_add_channel(job, plane.ctypes, ink, 0)
    shade, density = _Shade(1, 1, ctypes.pointer(_Drop(1, 1))), ctypes.c_double(1)
    for ink in range(len(packed_row)):
        darkness = ctypes.c_double(_DARKNESSES[ink])
        library.stp_dither_set_inks_full(job, ink, 1, ctypes.byref(shade), density, darkness)
    try:
        yield job
    finally:
        library.stp_vars_destroy(job)


def eventone_job(coverage: np.ndarray) -> Callable[[], np.ndarray]:
    """Gutenprint's dither stage alone, ready to time. It gives (height, inks, bytes)."""
    planes = coverage[..., None] if coverage.ndim == 2 else coverage[..., _GUTENPRINT_ORDER]
    samples = np.ascontiguousarray(planes, np.uint16) * 257
    height, width, inks = samples.shape

    def run() -> np.ndarray:
        packed = np.empty((height, inks, width // 8 + 8), np.uint8)
        packed_row = np.zeros_like(packed[0])
        with _eventone_into(packed_row, width) as job:
            for y, row in enumerate(samples):
                _gutenprint().stp_dither_internal(job, y, row.ctypes, 0, 0, None)
                packed[y] = packed_row
        return packed

    return run


def eventone(coverage: np.ndarray) -> np.ndarray:
    planes = np.unpackbits(eventone_job(coverage)(), axis=2, count=coverage.shape[1])
    if coverage.ndim == 2:
        return planes[:, 0]
    return np.moveaxis(planes, 1, 2)[..., np.argsort(_GUTENPRINT_ORDER)]


def ghostscript_command(cmyk: np.ndarray, folder: str, screens: bool = True) -> list[str]:
    """Writes the page as PostScript, and gives the command that makes `page.tif` of it.

    Unless it `screens`, the command does all the rest of that work: reading and drawing.
    """
    height, width, _ = cmyk.shape
    matrix = f"[1 0 0 -1 0 {height}]"  # at 72 dpi, so a sample is a pixel
    program = f"%!\n{{}} settransfer {width} {height} 8 {matrix} currentfile false 4 colorimage\n"
    Path(folder, "page.ps").write_bytes(program.encode() + cmyk.tobytes() + b"\nshowpage\n")
    flags = "-q", "-dUseFastColor", "-r72", f"-g{width}x{height}", "-dAdjustWidth=0"
    if screens:
        output = "-sDEVICE=tiffscaled4", "-dDownScaleETS=1", "-o", f"{folder}/page.tif"
    else:
        output = "-sDEVICE=pamcmyk32", "-o", "/dev/null"
    return ["gs", *flags, *output, f"{folder}/page.ps"]


def even_toned_screening(coverage: np.ndarray) -> np.ndarray:
    """Ghostscript has it for CMYK only, so one ink goes through the black plane."""
    if coverage.ndim == 2:
        return even_toned_screening(coverage[..., None] * np.uint8([0, 0, 0, 1]))[..., 3]
    height, width, _ = coverage.shape
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(ghostscript_command(coverage, folder), check=True)
        with tifffile.TiffFile(f"{folder}/page.tif") as file:
            strips = [
                data
                for data, _ in file.filehandle.read_segments(
                    file.pages.first.dataoffsets, file.pages.first.databytecounts
                )
            ]
    rows = np.frombuffer(b"".join(strips), np.uint8).reshape(height, -1)
    return np.unpackbits(rows, axis=1, count=4 * width).reshape(coverage.shape)


EVENTONE, ETS = "Gutenprint EvenTone", "Ghostscript ETS"


def installed() -> dict[str, Dither]:
    """The dithers that this machine has. It says which are missing."""
    dithers = {EVENTONE: eventone, ETS: even_toned_screening}
    found = {EVENTONE: ctypes.util.find_library("gutenprint"), ETS: shutil.which("gs")}
    for name in dithers:
        if not found[name]:
            print(f"{name} is not installed (Debian: libgutenprint9, ghostscript).")
    return {name: dither for name, dither in dithers.items() if found[name]}
