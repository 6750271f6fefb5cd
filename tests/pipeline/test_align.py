"""`align`: where the picture lies when it is padded or cropped."""

import numpy as np
import pytest
from PIL import Image, ImageOps

import halftone_c as ht

CENTERINGS = {
    "top-left": (0, 0),
    "top": (0.5, 0),
    "top-right": (1, 0),
    "left": (0, 0.5),
    "center": (0.5, 0.5),
    "right": (1, 0.5),
    "bottom-left": (0, 1),
    "bottom": (0.5, 1),
    "bottom-right": (1, 1),
}


@pytest.mark.parametrize("align", CENTERINGS)
@pytest.mark.parametrize("rotate", [0, 90])
def test_padding_and_cropping_are_pillows(rng, align, rotate):
    gray = Image.fromarray(rng.integers(0, 250, (22, 36), np.uint8))
    turned = gray.rotate(-rotate, expand=True)
    width, height = turned.size
    for fit, size in [
        ("contain", (width + 10, height)),
        ("contain", (width, height + 6)),
        ("cover", (width - 10, height)),
        ("cover", (width, height - 6)),
    ]:
        if fit == "contain":
            expected = ImageOps.pad(turned, size, color=255, centering=CENTERINGS[align])
        else:
            expected = ImageOps.fit(turned, size, Image.NEAREST, centering=CENTERINGS[align])
        box = {"width": size[0], "height": size[1], "fit": fit, "align": align}
        found = ht.halftone(gray, "threshold", levels=256, rotate=rotate, **box)
        np.testing.assert_array_equal(found, expected, f"{fit} {size}")


@pytest.mark.parametrize("method", ["balanced", "blue-noise", "dot-patterns"])
@pytest.mark.parametrize("align", ["top-left", "bottom-right"])
@pytest.mark.parametrize("more", [{}, {"fit": "cover"}, {"fit": "cover", "rotate": 270}], ids=str)
def test_bands_and_the_command_give_the_same_dots(cli, rng, method, align, more):
    gray = rng.integers(0, 256, (70, 31), np.uint8)
    options = {"width": 45, "height": 26, "align": align, **more}
    ink = ~np.asarray(ht.halftone(gray, method, **options))
    assert (ink == np.asarray(ht.halftone(gray, method, **options | {"align": None}))).any()

    pipeline = ht.Pipeline(gray.shape, method, **options)
    bands = [pipeline.process(band) for band in np.array_split(gray, 9)]
    np.testing.assert_array_equal(np.vstack(bands), ink)

    Image.fromarray(gray).save("in.png")
    flags = [f"--{name}={value}" for name, value in options.items()]
    cli("render", "in.png", "out.png", "--method", method, *flags)
    with Image.open("out.png") as written:
        np.testing.assert_array_equal(~np.asarray(written), ink)


@pytest.mark.parametrize("spare", range(7, 12))
def test_cells_of_dots_reach_the_far_side_whatever_the_rounding(spare):
    black = np.zeros((12, 24), np.uint8)
    options = {"cell": (3, 4), "align": "bottom-right"}
    wide = ~np.asarray(ht.halftone(black, "dot-patterns", width=24 + spare, height=12, **options))
    assert wide[:, -20:].any(axis=0).all() and not wide[:, :spare].any()
    tall = ~np.asarray(ht.halftone(black, "dot-patterns", width=24, height=12 + spare, **options))
    assert tall[-9:].any(axis=1).all() and not tall[:spare].any()
