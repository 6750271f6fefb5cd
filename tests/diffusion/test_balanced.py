from functools import partial

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage, stats

import halftone_c as ht
from bench.measures import overlap, peak, streaks
from bench.quality_diffusion import flat_patch, over_pillow


def test_photographs_have_less_seen_error_than_pillows():
    assert stats.gmean(over_pillow(partial(ht.diffuse, kernel="balanced"))) < 0.96


def test_no_level_has_a_texture_or_the_wrong_tone():
    for level in range(1, 255):
        dots = flat_patch("balanced", level / 255)
        assert peak(dots) < 100 and streaks(dots) < 1.2, level
        assert dots.mean() * 255 == pytest.approx(level, abs=0.2)


def kept(page, negative, rows=slice(None), **options):
    """The share of a page's marks that print, as ink on paper or as paper in solid ink."""
    dots = ht.diffuse(1 - page if negative else page, "balanced", **options)
    return (1 - dots if negative else dots)[rows].sum() / page[rows].sum()


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("tone", [0.2, 0.3, 0.5, 0.9])
def test_a_rule_one_pixel_wide_keeps_its_ink_at_any_angle(tone, negative):
    for degrees in (0, 1, 5, 20, 45, 70, 90, 110, 135, 175):
        line = Image.new("L", (420, 420))
        half = 200 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        ImageDraw.Draw(line).line([*(210 - half), *(210 + half)], 1)
        assert 0.8 < kept(np.asarray(line) * tone, negative, seed=degrees) < 1.2, degrees


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("above", [0, 0.02, 0.1, 0.2, 0.5, 0.8, 1])
@pytest.mark.parametrize(("tone", "height"), [(0.2, 1), (0.02, 16)])
def test_pale_marks_start_at_once_whatever_lies_above(tone, height, above, negative):
    page = np.zeros((120, 1000))
    page[:60], page[90 : 90 + height] = above, tone
    assert 0.8 < kept(page, negative, slice(90, None)) < 1.2


@pytest.mark.parametrize(("size", "gray"), [(12, 128), (16, 128), (24, 190)])
def test_small_gray_text_keeps_its_decimal_points(size, gray):
    font, page = ImageFont.load_default(size), Image.new("L", (800, 400), 255)
    places = [(x, y) for x in range(5, 740, 71) for y in range(5, 360, 43)]
    for place in places:
        ImageDraw.Draw(page).text(place, "3.14", gray, font)
    inked = ~np.asarray(ht.halftone(page, "balanced"))
    left, right = int(font.getlength("3")) + 1, int(font.getlength("3."))
    found = [inked[y + size * 3 // 4 : y + size + 6, x + left : x + right].any() for x, y in places]
    assert np.mean(found) > (0.99 if size > 12 else 0.85)  # at 12 it has 0.7 of a dot's ink


def test_equal_inks_keep_apart_and_threads_change_nothing(on_every_tier):
    flat = np.full((200, 300, 4), 0.1)
    dots = on_every_tier(lambda: ht.diffuse(flat, "balanced"))
    assert overlap(dots[..., :2]) < 0.1
    for pair in ([0, 2], [0, 3], [1, 3], [2, 3]):  # only cyan and magenta are partners
        assert overlap(dots[..., pair]) == pytest.approx(1, abs=0.2), pair
    np.testing.assert_array_equal(ht.diffuse(flat, "balanced", threads=3), dots)
    assert (ht.diffuse(flat, "balanced", seed=1) != dots).any()


@pytest.mark.parametrize("threads", [1, 2, 4])
@pytest.mark.parametrize("tint", [(0.45, 0.45, 0.45, 0.3), (0.15, 0.15, 0.15, 0.5)])
def test_a_gray_of_four_inks_has_no_cast(tint, threads):
    dots = ht.diffuse(np.full((300, 400, 4), tint), "balanced", threads=threads)
    light = ((1 - dots[..., :3]) * (1 - dots[..., 3:])).mean(axis=(0, 1))
    assert np.ptp(light) < 0.005


@pytest.mark.parametrize("options", [{"hysteresis": 1}, {"printer": ht.DotOverlap(1.25)}])
def test_feedback_and_large_dots_do_not_delay_a_pale_tint(options):
    page = np.zeros((60, 1500))
    page[20:] = 0.04
    dots = ht.diffuse(page, "balanced", **options)
    printed = options["printer"].simulate(dots) if "printer" in options else dots
    assert printed[20:36].mean() == pytest.approx(0.04, rel=0.25)


@pytest.mark.parametrize("kernel", ht.KERNELS)
@pytest.mark.parametrize("rho", [1, 1.25, 1.41])
def test_a_printer_model_leaves_no_stripes(kernel, rho):
    printer = ht.DotOverlap(rho)
    for tone in (0.1, 0.3, 0.5, 0.6, 0.64, 0.7, 0.76, 0.8, 0.83, 0.88, 0.92, 0.96):
        dots = flat_patch(kernel, tone, printer=printer)
        if kernel != "atkinson":  # it drops error on purpose
            assert streaks(dots) < 1.3, tone
            assert printer.simulate(dots)[1:-1, 1:-1].mean() == pytest.approx(tone, abs=0.002)


def test_a_printer_model_leaves_no_patches_in_deep_shadows():
    dots = flat_patch("balanced", 0.993, printer=ht.DotOverlap(1.25))
    assert ndimage.minimum_filter(dots, 7).mean() < 0.002


def test_levien_even_has_no_stripes_at_one_half():
    plain, even = (flat_patch(name, 0.5, hysteresis=1.5) for name in ("levien", "levien-even"))
    assert streaks(even) < 1.4 and streaks(plain) > 5
    own = ht.Kernel.named("levien", feedback=[[0, 0, 0.4], [0, 0.6, 0]])
    np.testing.assert_array_equal(flat_patch(own, 0.5, hysteresis=1.5), even)
