"""Black ink in the separation that has no profile."""

import io

import numpy as np
import pytest
from PIL import Image, ImageDraw

import halftone_c as ht
from tests.pipeline.stages import coverage

RULES = [{}, {"linear": True}, {"black_start": 0.4}, {"black_start": 0.9, "linear": True}]


def dark_colours(top=64):
    return np.indices((top,) * 3, np.uint8).reshape(3, top * top, top).transpose(1, 2, 0)


@pytest.mark.parametrize("options", RULES)
def test_near_black_is_black_ink_with_no_jump(options, on_every_tier):
    inks = on_every_tier(lambda: coverage(dark_colours(), inks="cmyk", **options)) / 65535
    cube = inks.reshape(64, 64, 64, 4)
    assert cube[0, 0, 0].tolist() == [0, 0, 0, 1]
    assert cube[:5, :5, :5].sum(axis=-1).max() < 1.03
    assert max(abs(np.diff(cube, axis=axis)).max() for axis in range(3)) < 1 / 8


@pytest.mark.parametrize("options", RULES)
def test_black_takes_over_what_the_faded_colours_absorbed(options):
    rgb = dark_colours()
    inks = coverage(rgb, inks="cmyk", ink_limit=400, **options) / 65535
    printed = (1 - inks[..., :3]) * (1 - inks[..., 3:])
    wanted = ht.color.srgb_to_linear(rgb / 255) if "linear" in options else rgb / 255
    assert abs((printed - wanted) @ [0.299, 0.587, 0.114]).max() < 1e-4


@pytest.mark.parametrize("start", [0, 0.4])
def test_black_starts_where_it_is_told_to(start):
    grays = np.arange(40, 256, dtype=np.uint8)[None]
    wanted = 1 - grays / 255
    black = np.maximum(wanted - start, 0) / (1 - start)
    colours = np.minimum((wanted - black) / (1 - black), (1.5 - black) / 3)
    found = coverage(grays, inks="cmyk", black_start=start, ink_limit=150) / 65535
    assert abs(found - np.dstack([colours, colours, colours, black])).max() < 1e-4


def test_black_text_in_a_colour_jpeg_takes_black_ink():
    page = Image.new("RGB", (160, 48), (255, 244, 214))
    ImageDraw.Draw(page).text((4, 0), "Invoice", "black", font_size=40)
    file = io.BytesIO()
    page.save(file, "JPEG", quality=85)
    text = coverage(io.BytesIO(file.getvalue()), inks="cmyk")[~np.asarray(page).any(axis=2)] / 65535
    assert text[:, 3].mean() > 0.95 and text[:, :3].sum(axis=1).mean() < 0.1
