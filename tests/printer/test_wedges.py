"""Calibrating a narrow printer, one with drop sizes or light inks, and with only a scanner."""

import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import halftone_c as ht


def patches(path):
    """Each patch's (height, width) and mean coverage, in reading order."""
    with Image.open(path) as image:
        ink = 1 - np.asarray(image.convert("L")) / 255
    framed = ndimage.binary_opening(ndimage.binary_fill_holes(ink > 0), np.ones((15, 15)))
    found = [ink[each][2:-2, 2:-2] for each in ndimage.find_objects(ndimage.label(framed)[0])]
    return [each.shape for each in found], [each.mean() for each in found]


@pytest.mark.parametrize(
    ("width", "dpi", "dots", "patch"),
    [
        ("384", "203", 384, (101, 101)),
        ("48mm", "203", 384, (101, 101)),
        ("60", "203", 60, (40, 40)),
    ],
)
def test_a_wedge_fits_the_printers_width(cli, width, dpi, dots, patch):
    said = cli("wedge", "w.png", "--steps", 5, "--dpi", dpi, "--width", width, "--method", "bayer")
    with Image.open("w.png") as image:
        assert image.width == dots and f"is {dots}x{image.height} dots" in said
    sizes, tones = patches("w.png")
    np.testing.assert_allclose(sizes, [patch] * 5, atol=2)
    assert tones == pytest.approx([0, 0.25, 0.5, 0.75, 1], abs=0.04)


def test_a_wedge_fits_a_width_of_dots_that_are_not_square(cli):
    """Three patches of 50 by 100 dots fit in a row, so five take two rows."""
    assert "is 201x304 dots" in cli("wedge", "w.png", "--steps", 5, "--dpi=100x200", "--width=201")
    sizes, tones = patches("w.png")
    assert sizes[-1] == pytest.approx((100, 50), abs=4) and tones[-1] == 1


@pytest.mark.parametrize("width", ["59", "1000in", "wide"])
def test_a_width_that_cannot_work_is_refused(cli, width):
    assert "--width must be" in cli("wedge", "w.png", "--width", width, fails=True)


def test_a_wedge_has_the_printers_levels(cli):
    said = cli("wedge", "w.png", "--steps", 3, "--dpi", 100, "--levels", "0,0.2,0.8,1")
    assert "--fit rho" not in said  # which needs two levels
    with Image.open("w.png") as image:
        half = np.asarray(image)[20:60, 85:120]
    assert np.unique(half).tolist() == [85, 170] and half.mean() == pytest.approx(127.5, abs=3)


@pytest.mark.parametrize(
    "flags",
    [
        "--method fine --dpi 100 --hysteresis 0.5",
        "--method clustered-dot --dpi 100x200 --lpi 25.0 --angle=-30.0 --min-dot 2",
    ],
)
def test_the_hint_for_rho_repeats_the_wedges_method(cli, flags):
    hint = cli("wedge", "w.png", "--steps", 3, *flags.split()).split("halftone-c ")[-1]
    assert hint == f"calibrate --fit rho w.csv printer.json {flags}\n"
    Path("w.csv").write_text("coverage,density\n0,0.05\n50,0.62\n100,1.5\n")
    assert "assumes" not in cli(*shlex.split(hint))
    assert "made with floyd-steinberg" in cli("calibrate", "w.csv", "rho.json", "--fit", "rho")


@pytest.mark.parametrize("heading", ["density", "reflectance", "L*"])
def test_a_scanners_values_are_srgb(tmp_path, heading):
    """The light of 240, 128 and 40 is 0.8714, 0.2159 and 0.0212."""
    path, rows = tmp_path / "w.csv", "\n0,240\n50,128\n100,40\n"
    path.write_text(f"coverage,{heading}{rows}")
    with pytest.raises(ValueError, match='head the column "scan"'):
        ht.printer.read_measurements(path)
    path.write_text(f"coverage,Scan{rows}")
    [wedge] = ht.printer.read_measurements(path)
    assert wedge.printed[1] == pytest.approx((0.8714 - 0.2159) / (0.8714 - 0.0212), abs=0.0002)


def test_an_instrument_is_read_before_a_scanner(tmp_path):
    (tmp_path / "w.csv").write_text("scan,coverage,reflectance\n240,0,90\n128,50,50\n40,100,10\n")
    assert ht.printer.read_measurements(tmp_path / "w.csv")[0].printed[1] == 0.5
    assert ht.printer.read_measurements(tmp_path / "w.csv", "scan")[0].printed[1] > 0.7


@pytest.mark.parametrize("method", ["fine", "bayer"])
@pytest.mark.parametrize(
    ("model", "values"),
    [(ht.DotOverlap, [1.1, 1.4, 1.2, 1.3]), (ht.ToneCurve.from_dot_gain, [5, 30, 10, 20])],
)
def test_light_inks_take_their_dark_inks_model(rng, method, model, values):
    picture = rng.integers(100, 256, (20, 30, 3), np.uint8)
    four, six = (
        ht.Pipeline(picture.shape, method, light_inks=0.3, printer=model(each)).process(picture)
        for each in (values, values + values[:2])
    )
    np.testing.assert_array_equal(four, six)


def test_a_model_for_other_inks_names_the_jobs_planes(cli):
    Image.new("RGB", (8, 8)).save("in.png")
    flags = "--inks", "cmy", "--underbase", "--rho", "1.1,1.2,1.3"
    said = cli("render", "in.png", "out-{ink}.png", *flags, fails=True)
    assert "--rho is for 3 inks, and this job has 4 (white, c, m, y): give one value" in said
