"""Inks as users name them, and the plates, pictures and proofs that come out."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image

import halftone_c as ht
from bench.ink_measures import BLUE, PINK, RISO, dots_of, encoded, overprinted
from halftone_c.cli.main import main
from halftone_c.reading.inks import parse_inks
from tests.reading.files import CMYK, GRAY, RGB
from tests.reading.test_tiff_spots import RED, SPOT, displays, names, with_extras

NAMED = "blue=0078bf,pink=ff48b0,yellow=ffe800"


@pytest.mark.parametrize(
    ("inks", "expected"),
    [
        ([BLUE, "#ff48b0"], ["0078bf", "ff48b0"]),
        ("sky = rgb(0, 120, 191), Fluo 1.2=ff48b0", ["sky", "Fluo 1.2"]),
        ({"a": BLUE, "b": "#ff48b0"}, ["a", "b"]),
        (np.array([BLUE, PINK]), ["0078bf", "ff48b0"]),
        (BLUE, ["0078bf"]),
        ("P. 300/U=0078bf", ["P. 300/U"]),
    ],
)
def test_the_ways_to_give_inks(inks, expected):
    assert [ink[:2] for ink in parse_inks(inks)] == list(zip(expected, RISO, strict=False))


@pytest.mark.parametrize(
    "text",
    [
        "GIMP Palette\nName: Drums\n#\n  0 120 191\tSky Blue\n255  72 176\tPink\n",
        'R,G,B,Name\n0,120,191,"Sky\nBlue"\n255,72,176,Pink\n',
        "Ink;Hex\nSky Blue;#0078bf\nPink;ff48b0\n",
        "0 120 191 Sky Blue\n255 72 176 Pink\n",
        "Sky Blue,0078bf\nPink,#ff48b0\n",
    ],
)
def test_a_palettes_file_names_the_inks(text, tmp_path):
    (tmp_path / "inks.txt").write_text(text)
    assert [ink[:2] for ink in parse_inks(tmp_path / "inks.txt")] == [
        ("Sky Blue", BLUE),
        ("Pink", PINK),
    ]


def test_a_name_in_a_legacy_encoding_is_not_misread(tmp_path):
    (tmp_path / "inks.csv").write_text("Rosé,ff48b0\n", "cp1252")
    with pytest.raises(ValueError, match="save it as UTF-8"):
        parse_inks(tmp_path / "inks.csv")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inks": "CMYK"}, "did you mean 'cmyk'"),
        ({"inks": ["red"] * 9}, "1 to 8 colours, got 9"),
        ({"inks": []}, "1 to 8 colours, got 0"),
        ({"inks": "=red"}, "name must have 1 to"),
        ({"inks": "red,white"}, "white ink shows only as an underbase"),
        ({"inks": "red", "paper": "black"}, "would not show .*: give underbase"),
        ({"inks": "red", "paper": "blak"}, "paper: 'blak' is not a colour"),
        ({"inks": "red", "light_inks": 0.3}, "only to cmyk"),
        ({"inks": "red", "profile": "a.icc"}, "profile does not apply with spot inks"),
        ({"inks": "red", "black_start": 0.3}, "black_start applies only"),
        ({"inks": "red", "intent": "saturation"}, "'perceptual' or 'absolute'"),
        ({"inks": "red", "method": "ccds"}, "use 'clustered-dot'"),
        ({"inks": "cmy", "method": "clustered-dot", "angle": [1, 2]}, "2 numbers, for 3 plate"),
        ({"choke": 2}, "without an underbase"),
        ({"underbase": True, "choke": "1mm"}, "needs a resolution"),
        ({"underbase": True, "choke": 256}, "the most is 255"),
        ({"underbase": True, "choke": -1}, "choke must be"),
        ({"underbase": True, "palette": "black,white"}, "does not apply with a palette"),
    ],
)
def test_what_cannot_work_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone_plates(RGB, **options)


@pytest.mark.parametrize("levels", [2, (0, 0.2, 0.5, 0.7, 0.8, 0.9, 1)], ids=str)
def test_a_single_picture_is_the_simulated_overprint(levels, cli, tmp_path):
    options = {"inks": NAMED, "underbase": True, "levels": levels, "method": "blue-noise"}
    plates = ht.halftone_plates(RGB, **options)
    assert list(plates) == ["white", "blue", "pink", "yellow"]
    drops = np.array((0, 1) if levels == 2 else levels)
    dots = drops[np.rint(dots_of(plates) * (len(drops) - 1)).astype(int)]
    shown = ht.halftone(RGB, **options)
    assert shown.mode == "RGB"
    assert abs(encoded(overprinted(dots, RISO, (255,) * 3)) - np.array(shown, int)).max() <= 1

    Image.fromarray(RGB).save("in.png")
    flags = "--inks", NAMED, "--underbase", "--method", "blue-noise"
    for suffix in ("png", "tif", "bmp", "ppm"):
        cli("render", "in.png", f"out.{suffix}", *flags, "--levels", str(levels).strip("()"))
        assert Image.open(f"out.{suffix}").convert("RGB").tobytes() == shown.tobytes()


def test_plates_are_named_safely_and_raw_rows_keep_every_plane(cli, tmp_path):
    Image.fromarray(RGB).save("in.png", dpi=(300, 300))
    inks = "../Blå=0078bf,pink=ff48b0,Pink=ffe800"
    expected = list(ht.halftone_plates(RGB, inks=inks).values())
    for suffix in ("png", "tif"):
        cli("render", "in.png", f"out.{suffix}", "--inks", inks, "--separate")
        for label, plate in zip(["Blå", "pink", "Pink-2"], expected, strict=True):
            assert Image.open(f"out-{label}.{suffix}").tobytes() == plate.tobytes()
    with Image.open("out-Blå.png") as image:
        assert image.info["Title"] == "../Blå"
    with tifffile.TiffFile("out-Blå.tif") as file:
        assert file.pages[0].tags["PageName"].value == "../Blå"

    cli("render", "in.png", "out.raw", "--inks", inks)
    rows = np.stack([np.packbits(~np.asarray(plate), axis=1) for plate in expected], axis=1)
    assert (tmp_path / "out.raw").read_bytes() == rows.tobytes()


def test_process_inks_and_palettes_have_plates_too():
    plates = ht.halftone_plates(CMYK, channels="cmyk", dpi=300)
    assert list(plates) == list("cmyk") and plates["k"].info["dpi"] == (300, 300)
    np.testing.assert_array_equal(255 * dots_of(plates), ht.halftone(CMYK, channels="cmyk"))
    plates = ht.halftone_plates(RGB, palette="white,red,black")
    indices = np.asarray(ht.halftone(RGB, palette="white,red,black"))
    assert list(plates) == ["red", "black"]
    np.testing.assert_array_equal(dots_of(plates), indices[..., None] == [1, 2])


def test_a_proof_shows_the_inks_on_their_paper(cli):
    art = np.zeros((12, 30, 3), np.uint8)
    art[:, 10:20], art[:, 20:] = 255, PINK
    Image.fromarray(art).save("in.png", dpi=(300, 300))
    flags = "--inks", NAMED, "--paper", "#141418", "--underbase"
    cli("render", "in.png", "whole.png", *flags)
    cli("render", "in.png", "plate-{ink}.png", *flags)
    for name in ("whole.png", "plate-{ink}.png"):
        cli("proof", name, "proof.png", *flags, "--scale", 4)
        middles = np.asarray(Image.open("proof.png"))[24, 20::40]
        assert middles.tolist() == [[20, 20, 24], [255, 255, 255], list(PINK)]
    assert "--inks" in cli("proof", "whole.png", "proof.png", fails=True)
    assert "proof the plates" in cli(
        "proof", "whole.png", "p.png", *flags, "--paper", "black", fails=True
    )
    assert "do not make" in cli("proof", "whole.png", "proof.png", "--inks", "red", fails=True)


@pytest.fixture
def spot_tiff():
    described = names("Pantone 185", "k") + displays((RED, SPOT), (RED, SPOT))
    return with_extras(CMYK, [~GRAY, GRAY], ["unspecified"] * 2, described)


def test_a_tiffs_spot_channels_become_plates(spot_tiff):
    plates = ht.halftone_plates(io.BytesIO(spot_tiff), "bayer", light_inks=0.3, threads=2)
    assert list(plates) == ["c", "m", "y", "k", "lc", "lm", "Pantone 185", "k-2"]
    expected = ht.threshold(np.dstack([GRAY] * 7 + [~GRAY]), "bayer")
    np.testing.assert_array_equal(dots_of(plates)[..., 6:], expected[..., 6:])
    assert "remarks" not in plates["c"].info


def test_what_is_not_printed_gets_a_remark(spot_tiff, profiles, tmp_path, capsys):
    [remark] = ht.halftone(io.BytesIO(spot_tiff)).info["remarks"]
    assert "'Pantone 185', 'k'" in remark and "halftone_plates()" in remark
    (tmp_path / "in.tif").write_bytes(spot_tiff)
    words = [tmp_path / "in.tif", tmp_path / "out.tif", "--profile", profiles / "default_cmyk.icc"]
    assert main(["render", *map(str, words)]) == 0
    said = capsys.readouterr().err
    assert "they need --separate" in said and "--profile has no effect" in said
