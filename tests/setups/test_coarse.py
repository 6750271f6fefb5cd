"""Coarse tables are small, keep grays and solids, and stay near the full ones."""

import numpy as np
import pytest

import halftone_c as ht
from tests.setups.driver import SPECTRA, picture_of

LABEL = {"palette": "black,white,red"}


def shares(setup, color):
    """Of each index, in a flat patch."""
    dots = np.asarray(ht.halftone(np.full((64, 64, 3), color, np.uint8), setup=setup))
    return np.bincount(dots.ravel(), minlength=len(setup.palette)) / dots.size


@pytest.mark.parametrize(("method", "points", "kept"), [("fine", 10, 10), ("bayer", 10, 9)])
def test_a_table_has_at_most_so_many_points(method, points, kept):
    size = len(bytes(ht.compile_setup(method, coarse=points, **SPECTRA)))
    assert 0 < size - 8 * kept**3 < 1200


def test_8_bit_values_keep_their_exact_result_through_a_coarse_curve():
    ramp = np.tile(np.arange(256, dtype=np.uint8), (32, 1))
    for options in {"gamma": 2.2}, {"printer": ht.DotOverlap(1.25)}:
        setup = ht.compile_setup("fine", coarse=True, **options)
        assert len(bytes(setup)) < 1000
        assert ht.halftone(ramp, setup=setup) == ht.halftone(ramp, "fine", **options)


@pytest.mark.parametrize("method", ["fine", "bayer"])
def test_a_coarse_panel_shows_nearly_the_same_colours(method):
    full, coarse = (ht.compile_setup(method, coarse=each, **SPECTRA) for each in (False, 16))
    light = ht.color.srgb_to_linear(
        np.array([list(bytes.fromhex(each)) for each in SPECTRA["palette"].split(",")]) / 255
    )
    for color in (220, 170, 140), (90, 140, 210), (70, 120, 50), (128, 128, 128):
        assert abs((shares(coarse, color) - shares(full, color)) @ light).max() < 0.008


@pytest.mark.parametrize("method", ["fine", "bayer", "threshold"])
def test_solids_stay_solid(method):
    setup = ht.compile_setup(method, coarse=4, **LABEL)
    for index, color in enumerate([(0, 0, 0), (255, 255, 255), (255, 0, 0)]):
        assert shares(setup, color)[index] == 1


@pytest.mark.parametrize("method", ["fine", "bayer", "threshold"])
def test_grays_stay_gray(method):
    """Even beside a colour that is nearly one."""
    setup = ht.compile_setup(method, coarse=4, palette="black,white,#a66")
    every_gray = np.arange(65536, dtype=np.uint16).reshape(256, 256, 1).repeat(3, axis=2)
    assert set(np.unique(ht.halftone(every_gray, setup=setup))) == {0, 1}


def test_a_masks_table_keeps_its_last_node_whatever_the_points():
    for points in range(2, 13):
        setup = ht.compile_setup("bayer", coarse=points, **LABEL)
        assert shares(setup, (250, 250, 250))[1] == pytest.approx(250 / 255, abs=0.01)


def test_c_gives_the_dots_of_a_coarse_setup(in_c, tmp_path):
    setup = ht.compile_setup("fine", coarse=True, gamma=1.3, **SPECTRA)
    setup.save(tmp_path / "panel.hts")
    wanted = ht.halftone(picture_of(3), setup=setup)
    np.testing.assert_array_equal(in_c(tmp_path / "panel.hts", picture_of(3)).dots, wanted)
