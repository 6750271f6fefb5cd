"""The library's own kernel, run with a table that is on trial."""

import ctypes
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

import halftone_c as ht

# The layout of csrc/src/diffusion/fine.h. Settings are in 128ths.
CLASSES, SETTINGS, UNIT = 16, 16, 128
WEIGHTS = slice(0, 12)
AHEAD, STRAIGHT_BELOW = 0, 4
SLOPE, OFFSET, NOISE, AREA_SHARE = range(12, 16)

ROOT = Path(__file__).parent.parent


class Patch(NamedTuple):
    """A page of one tone, and how it is diffused."""

    tone: float
    rho: float = 0
    hysteresis: float = 0
    serpentine: bool = True
    seed: int = 0
    width: int = 288
    height: int = 304


class Result(NamedTuple):
    dots: np.ndarray
    printed: np.ndarray
    """The simulated print, or with no printer model the dots again."""
    mean_error: float


class _Trial(ctypes.Structure):
    _fields_ = (
        ("table", ctypes.c_char * (CLASSES * SETTINGS)),
        *((name, ctypes.c_double) for name in ("tone", "rho", "hysteresis")),
        *((name, ctypes.c_uint32) for name in ("serpentine", "seed", "width", "height")),
    )


@cache
def library() -> ctypes.CDLL:
    """This folder's C files, linked to libhalftone."""
    with tempfile.TemporaryDirectory() as folder:
        built = f"{folder}/trials.so"
        includes = f"-I{ht.get_include()}", f"-I{ROOT}/csrc/src"
        sources = *ROOT.glob("training/*.c"), f"{ht.get_library_dir()}/libhalftone.a"
        subprocess.run(
            ["cc", "-O2", "-shared", "-fPIC", *includes, *sources, "-o", built], check=True
        )
        return ctypes.CDLL(built)


def diffuse(table: np.ndarray, patch: Patch) -> Result:
    """The patch under a (CLASSES, SETTINGS) table."""
    trial = _Trial(**patch._asdict())
    ctypes.memmove(ctypes.byref(trial), table.astype(np.int8).tobytes(), table.size)
    dots = np.empty((patch.height, patch.width), np.uint8)
    printed = np.empty(dots.shape, np.float32)
    mean_error = ctypes.c_double()
    status = library().run_trial(
        ctypes.byref(trial), dots.ctypes, printed.ctypes, ctypes.byref(mean_error)
    )
    if status:
        raise RuntimeError(f"the library gave status {status} for {patch}")
    return Result(dots, printed if patch.rho else dots, mean_error.value)


def class_of(tone: float, modelled: bool) -> int:
    return library().class_of(ctypes.c_double(tone), modelled)
