"""Other programs, given our masks, must make our dots."""

import io
import os

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht

RAMP = np.tile(np.arange(256, dtype=np.uint8).repeat(3), (131, 1))
MASKS = {
    "small": lambda: ht.masks.bayer(4),
    "oblong": lambda: ht.masks.blue_noise((24, 40)),
    "large": lambda: ht.masks.shipped("blue-noise"),
    "compensated": lambda: ht.masks.clustered_dot(60, 15, 600).compensated(ht.DotOverlap(1.4)),
}


def ghostscript(tool, mask, samples, device, setup=""):
    height, width = samples.shape[:2]
    operator = "image" if samples.ndim == 2 else "false 4 colorimage"
    job = ht.masks.export(mask, "postscript", "image") + (
        f"{setup} {width} {height} 8 [1 0 0 -1 0 {height}]\n"
        f"currentfile /ASCIIHexDecode filter {operator}\n{samples.tobytes().hex()}>\nshowpage\n"
    )
    flags = "-q", "-r72", f"-g{width}x{height}", f"-sDEVICE={device}"
    return tool("gs", *flags, "-o", "-", "-", input=job.encode())


def black_of(pbm):
    return ~np.asarray(Image.open(io.BytesIO(pbm)))


@pytest.mark.slow
@pytest.mark.parametrize("setup", ["", "<< /NumCopies 1 >> setpagedevice " * 2])
@pytest.mark.parametrize("name", MASKS)
def test_ghostscript(tool, name, setup):
    dots = black_of(ghostscript(tool, MASKS[name](), RAMP, "pbmraw", setup))
    np.testing.assert_array_equal(dots, ht.threshold(~RAMP, MASKS[name]()))


def test_the_cell_that_is_raised_to_white_costs_one_dot_in_65536(tool):
    pale = np.full((512, 512), 254, np.uint8)
    assert black_of(ghostscript(tool, ht.masks.bayer(4), pale, "pbmraw")).sum() == 4


def test_the_jobs_transfer_function_still_counts(tool):
    mask = MASKS["oblong"]()
    dots = black_of(ghostscript(tool, mask, RAMP, "pbmraw", "{dup mul} settransfer"))
    tones = [each.reshape(131, 8, -1).mean(axis=(0, 2)) for each in (dots, 1 - (RAMP / 255) ** 2)]
    np.testing.assert_allclose(*tones, atol=0.01)


def test_every_page_of_a_pdf_takes_the_halftone(tool, tmp_path):
    mask = MASKS["oblong"]()
    (tmp_path / "mask.ps").write_text(ht.masks.export(mask, "postscript"))
    page = Image.fromarray(RAMP).convert("P")  # which Pillow stores without loss
    page.save(tmp_path / "two.pdf", save_all=True, append_images=[page])
    tool("gs", "-q", "-r72", "-sDEVICE=pbmraw", "-o", "%d.pbm", "mask.ps", "two.pdf")
    for number in 1, 2:
        dots = black_of((tmp_path / f"{number}.pbm").read_bytes())
        np.testing.assert_array_equal(dots, ht.threshold(~RAMP, mask))


def test_ghostscript_in_cmyk(tool):
    coverage = np.dstack([RAMP, ~RAMP, RAMP // 2, RAMP // 3])
    page = ghostscript(tool, ht.masks.shipped("green-noise"), coverage, "pamcmyk4")
    dots = np.frombuffer(page[-coverage.size :], np.uint8).reshape(coverage.shape) > 0
    np.testing.assert_array_equal(dots, ht.threshold(coverage, "green-noise"))


@pytest.mark.parametrize("name", MASKS)
def test_imagemagick(cli, tool, tmp_path, name):
    MASKS[name]().save("mask.npz")
    cli("mask", "thresholds.xml", "--from", "mask.npz", "--name", "ours")
    Image.fromarray(RAMP).save("ramp.pgm")
    environment = {**os.environ, "MAGICK_CONFIGURE_PATH": str(tmp_path)}
    page = tool("convert", "ramp.pgm", "-ordered-dither", "ours", "pgm:-", env=environment)
    np.testing.assert_array_equal(
        np.asarray(Image.open(io.BytesIO(page))) == 0, ht.threshold(~RAMP, MASKS[name]())
    )


def test_c_header_and_pappl_table(cli, tool, tmp_path):
    cli("mask", "9 lives.h", "--size", 16)
    cli("mask", "table.h", "--size", 16, "--format", "pappl")
    (tmp_path / "use.c").write_text("""
        #include <stdio.h>
        #include "9 lives.h"
        #include "table.h"
        int main(void) {
            for (int y = 0; y < 131; y++)
                for (int x = 0; x < 768; x++) {
                    int row = y % mask_9_lives_height;
                    int cell = row * mask_9_lives_width + x % mask_9_lives_width;
                    putchar(x / 3 * 257 > mask_9_lives_thresholds[cell]);
                    putchar(x / 3 > table_dither[y & 15][x & 15]);
                }
        }""")
    tool("cc", "-std=c99", "-Wall", "-Werror", "use.c", "-o", "use")
    for dots in np.frombuffer(tool(tmp_path / "use"), np.uint8).reshape(-1, 2).T:
        np.testing.assert_array_equal(
            dots.reshape(RAMP.shape), ht.threshold(RAMP, ht.masks.blue_noise(16))
        )
