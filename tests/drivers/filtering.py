"""The CUPS filter, run by hand."""

import subprocess

import numpy as np

from tests.drivers import raster
from tests.places import BUILD, ROOT

WORDS = [BUILD / "rastertohalftone", "1", "user", "title", "1"]
PWG = {"FINAL_CONTENT_TYPE": "image/pwg-raster"}
APPLE = {"FINAL_CONTENT_TYPE": "image/urf"}
ZPL, PCL = ({"PPD": ROOT / f"csrc/cups/halftone-{name}.ppd"} for name in ("zpl", "pcl"))


def run_filter(data, options="", **more):
    return subprocess.run([*WORDS, options], input=data, capture_output=True, **more)


def filtered(samples, space, order="chunked", options="", **more):
    done = run_filter(raster.SYNC + raster.page(samples, space, order), options, **more)
    assert done.returncode == 0, done.stderr
    [page] = raster.pages(done.stdout)
    return page


def last_words(done):
    assert done.returncode == 1
    line = done.stderr.decode().splitlines()[-1]
    assert line.startswith("ERROR: ")
    return line


def noise(rng, channels, kind=np.uint8):
    return rng.integers(0, np.iinfo(kind).max, (23, 45, channels), kind, endpoint=True)
