"""What file formats cost: the size of a compressed TIFF, and the barcodes that JPEG spoils."""

import io
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import zxingcpp
from PIL import Image

import halftone_c as ht
from bench.harness import photograph, table
from halftone_c.cli.main import main as command

TEXT = "HT-20417"
CODES = ("QRCode", "DataMatrix", "Code128")
PIXELS_A_MODULE = (5, 9, 21)  # in the JPEG
DOTS_A_MODULE = (2.1, 2.6, 3.3)  # in the print


def tiff_sizes(method: str) -> list[float]:
    """In Group 4 and in Deflate, over the size with no compression."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "photo.pgm"), Path(folder, "dots.tif")
        Image.fromarray(photograph(size=(2048, 2048))).save(source)

        def size(compression: str) -> int:
            flags = "--method", method, "--dpi", "600", "--compression", compression
            assert command(["render", str(source), str(target), *flags]) == 0
            return target.stat().st_size

        return [size(compression) / size("none") for compression in ("group4", "deflate")]


def decodes(kind: str, pixels: int, dots: float, quality: int, method: str) -> bool:
    """Whether a code is still read after JPEG, shrinking and halftoning."""
    code = zxingcpp.create_barcode(TEXT, getattr(zxingcpp.BarcodeFormat, kind))
    picture = np.pad(
        zxingcpp.write_barcode_to_image(code, scale=pixels), 4 * pixels, constant_values=255
    )
    jpeg = io.BytesIO()
    Image.fromarray(picture).save(jpeg, "JPEG", quality=quality)
    jpeg.seek(0)
    printed = ht.halftone(jpeg, method, width=round(picture.shape[1] * dots / pixels))
    return [each.text for each in zxingcpp.read_barcodes(printed.convert("L"))] == [TEXT]


def main() -> None:
    table(
        "A photograph's TIFF, 2048 pixels a side at 600 dpi, over its size with no compression",
        ["method", "group4", "deflate"],
        [[method, *tiff_sizes(method)] for method in ("fine", "balanced", "clustered-dot")],
    )
    jobs = list(product(CODES, PIXELS_A_MODULE, DOTS_A_MODULE))
    methods = ("fine", "floyd-steinberg", "threshold")
    rows = [
        [quality, *(sum(decodes(*job, quality, method) for job in jobs) for method in methods)]
        for quality in (90, 70, 50, 30, 15)
    ]
    table(f"Barcodes from a JPEG that still decode, of {len(jobs)}", ["quality", *methods], rows)
