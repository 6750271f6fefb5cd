"""A set-up gives the dots of the options that it was made from, in C and in Python."""

import io

import numpy as np
import pytest
import tifffile
from PIL import Image
from PIL.PngImagePlugin import PngInfo

import halftone_c as ht
from tests.setups.driver import SPECTRA, RefusedError, picture_of

STREAMING = [name for name, method in ht.METHODS.items() if method.streams]
OWN = {
    "diffusion": {"kernel": ht.Kernel([[0, 0, 0.5], [0.2, 0.2, 0.1]]), "hysteresis": 0.5},
    "mask": {"mask": ht.Mask(np.arange(35).reshape(5, 7) * 11 % 35), "origin": (3, -2)},
}
GAIN, OVERLAP = ht.ToneCurve.from_dot_gain(18), ht.DotOverlap(1.25)
RISO = "blue=0078bf,pink=ff48b0"
JOBS = {
    "tone": ("fine", {"gamma": 1.4, "white_point": 240, "contrast": 1.3, "sharpen": 2}),
    "negative": ("sierra", {"invert": True, "mirror": True, "serpentine": False, "seed": 2**63}),
    "overlap": ("fine", {"printer": OVERLAP, "width": 57, "resample": "crisp"}),
    "gain": ("balanced", {"printer": GAIN, "inks": "cmy", "saturation": 1.4, "edge_noise": True}),
    "levels in light": ("fine", {"levels": 4, "linear": True}),
    "drops": ("bayer", {"levels": [0, 0.15, 0.5, 1], "printer": GAIN, "inks": "cmyk"}),
    "compensated mask": ("bayer", {"printer": OVERLAP}),
    "coupled": ("levien", {"inks": "cmyk", "hysteresis": 1, "interference": -0.2}),
    "apart": ("fine", {"inks": "cmyk", "independent_inks": True}),
    "screens": ("clustered-dot", {"inks": "cmyk", "dpi": (300, 150), "lpi": 30, "min_dot": 3}),
    "light inks": ("fine", {"light_inks": 0.3, "ink_limit": 200}),
    "spots": ("fine", {"inks": RISO + ",black=000000", "ink_limit": 250}),
    "shirt": ("bayer", {"inks": RISO, "paper": "navy", "underbase": True, "choke": 1}),
    "film": ("fine", {"inks": "cmyk", "underbase": True, "choke": "0.2mm", "dpi": (300, 150)}),
    "cutoff": ("threshold", {"cutoff": 90}),
    "panel": ("fine", {**SPECTRA, "width": 31, "height": 40}),
    "panel by a mask": ("bayer", SPECTRA),
    "nearest": ("threshold", {"palette": "white,red,black"}),
    "two-colour label": ("fine", {"palette": "white,black,red", "printer": OVERLAP}),
    "clusters of colour": ("levien", {"palette": "white,black,red", "hysteresis": 1}),
    "repeats": ("stucki", {"palette": "white,black,red,red,black"}),
    "grays": ("fine", {"palette": "#999,#222,#eee", "intent": "absolute", "width": 90}),
    "many": ("burkes", {"palette": np.indices((4, 4, 4)).reshape(3, -1).T * 85}),
}
# The samples of a pixel, their type, and whether they are CMYK
PICTURES = [
    (1, np.uint8, 0),
    (3, np.uint8, 0),
    (4, np.uint16, 0),
    (2, np.uint8, 0),
    (4, np.uint8, 1),
]


def check_every_picture(in_c, path, method, options):
    setup = ht.compile_setup(method, **options)
    setup.save(path)
    for number, (samples, dtype, is_cmyk) in enumerate(PICTURES):
        picture, packed = picture_of(samples, dtype), number % 2 == 1
        given = {"packed": packed, "channels": "cmyk" if is_cmyk else None}
        names_its_inks = {"inks", "palette", "profile", "light_inks"} & {*options}
        inks = {} if names_its_inks else {"inks": ht.METHODS[method].inks}
        direct = ht.Pipeline(picture.shape, method, **given, **inks, **options)
        wanted = direct.process(picture)
        page = in_c(path, picture, packed, is_cmyk)
        np.testing.assert_array_equal(page.dots, wanted)
        loaded = ht.Pipeline(picture.shape, setup=setup, **given)
        np.testing.assert_array_equal(loaded.process(picture), wanted)
        assert (loaded.ink_names, loaded.dpi) == (direct.ink_names, direct.dpi)
        assert page.dpi == "{:g}x{:g}".format(*direct.dpi or (0, 0))
        if direct.ink_names:
            assert page.names == direct.ink_names == setup.ink_names


@pytest.mark.parametrize("method", STREAMING)
def test_every_streaming_method(in_c, tmp_path, method):
    check_every_picture(in_c, tmp_path / "job.hts", method, OWN.get(method, {}))


@pytest.mark.parametrize("job", JOBS)
def test_every_kind_of_job(in_c, tmp_path, job):
    check_every_picture(in_c, tmp_path / "job.hts", *JOBS[job])


@pytest.mark.parametrize("profile", ["default_cmyk.icc", "default_gray.icc"])
def test_a_printer_profile(in_c, tmp_path, profiles, profile):
    options = {"profile": profiles / profile, "gamma": 1.2, "printer": GAIN}
    check_every_picture(in_c, tmp_path / "job.hts", "fine", options)


def test_c_places_a_picture_as_python_does(in_c, tmp_path, rng):
    path = tmp_path / "page.hts"
    aligns = "center", "left", "right", "top", "bottom", "top-right", "bottom-left"
    for _ in range(120):
        # Small whole numbers often put a side at exactly half a pixel.
        height, width, *box = rng.integers(1, 24, 4).tolist()
        dpi = [None, 203, (300, 150), (100, 400)][rng.integers(4)]
        sides = [f"{side / 7:.2f}mm" if dpi and rng.integers(2) else side for side in box]
        options = {"dpi": dpi, "width": sides[0], "height": sides[1]}
        if rng.integers(2):
            options.pop(rng.choice(["width", "height"]))
        elif rng.integers(5):
            options |= {"fit": rng.choice(["contain", "cover"]), "align": rng.choice(aligns)}
        else:
            options["fit"] = "stretch"
        ht.compile_setup(**options).save(path)
        picture = rng.integers(0, 128, (height, width), np.uint8)
        wanted = ht.Pipeline(picture.shape, **options).process(picture)
        np.testing.assert_array_equal(in_c(path, picture).dots, wanted, err_msg=str(options))


def test_c_is_told_the_palette_that_it_writes(in_c, tmp_path):
    setup = ht.compile_setup(**SPECTRA)
    setup.save(tmp_path / "panel.hts")
    written = ["000000", "ffffff", "ffff00", "ff0000", "0000ff", "00ff00"]
    assert in_c(tmp_path / "panel.hts", picture_of(3)).names == written
    assert [bytes(color).hex() for color in setup.palette] == written


def test_options_that_do_not_apply_to_cmyk_refuse_it(in_c, tmp_path):
    setup = ht.compile_setup(inks="cmyk", black_start=0.4)
    setup.save(tmp_path / "job.hts")
    with pytest.raises(RefusedError, match="give it gray or RGB"):
        in_c(tmp_path / "job.hts", picture_of(4), cmyk=True)
    with pytest.raises(ValueError, match="convert the picture to RGB"):
        ht.halftone(picture_of(4), setup=setup, channels="cmyk")
    wanted = ht.halftone(picture_of(3), inks="cmyk", black_start=0.4)
    assert ht.halftone(picture_of(3), setup=setup) == wanted


def saved(mode, format_name, **how):
    file = io.BytesIO()
    image = Image.frombytes(mode, (43, 29), picture_of(Image.getmodebands(mode)).tobytes())
    image.resize((172, 116)).save(file, format_name, **how)
    return file.getvalue()


@pytest.fixture(scope="module")
def files_with_colours_of_their_own(profiles):
    linear = PngInfo()
    linear.add(b"gAMA", (100_000).to_bytes(4, "big"))
    return [
        saved("RGB", "JPEG", dpi=(150, 150)),  # which may be decoded small, and as its luma
        saved("RGB", "PNG", icc_profile=(profiles / "a98.icc").read_bytes()),
        saved("L", "PNG", pnginfo=linear),
        saved("CMYK", "TIFF", icc_profile=(profiles / "default_cmyk.icc").read_bytes()),
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"inks": "gray", "width": 40},
        {"inks": "gray", "invert": True, "linear": True, "dpi": 100},
        {"inks": "cmyk", "gamma": 1.5, "threads": 2},
        {"profile": "default_cmyk.icc", "gamma": 1.5},
        {"inks": RISO, "paper": "ivory"},
        {"light_inks": 0.3},
        {"palette": "#999,#222,#eee", "intent": "absolute", "width": 40},
    ],
    ids=lambda options: ",".join(options),
)
def test_files_give_the_same_pictures(files_with_colours_of_their_own, profiles, options):
    options = dict(options)
    if "profile" in options:
        options["profile"] = profiles / options["profile"]
    threads = options.pop("threads", 1)
    setup = ht.compile_setup("fine", **options)
    for data in files_with_colours_of_their_own:
        wanted = ht.halftone(io.BytesIO(data), "fine", **options)
        found = ht.halftone(io.BytesIO(data), setup=setup, threads=threads)
        assert (found.mode, found.size, found.tobytes()) == (
            wanted.mode,
            wanted.size,
            wanted.tobytes(),
        )
        assert found.getpalette() == wanted.getpalette()
        assert found.info.get("dpi") == wanted.info.get("dpi")
        assert len(found.info.get("remarks", ())) == len(wanted.info.get("remarks", ()))


def test_c_smooths_line_art_for_a_palette_with_four_grays(in_c, tmp_path):
    options = {"palette": "black,#555,#aaa,white,red", "width": 100}
    ht.compile_setup(**options).save(tmp_path / "job.hts")
    rules = np.uint8(255 * (np.indices((40, 60)).sum(axis=0) % 9 > 1))
    dots = in_c(tmp_path / "job.hts", rules).dots
    assert {1, 2} <= set(np.unique(dots))
    np.testing.assert_array_equal(dots, ht.halftone(rules, **options))


@pytest.mark.parametrize(
    "options", [{"palette": "red,white,black"}, {"inks": RISO, "levels": [0, 0.15, 1]}]
)
def test_plates_and_simulated_prints_are_the_same(options):
    picture, setup = picture_of(3), ht.compile_setup(**options)
    assert ht.halftone_plates(picture, setup=setup) == ht.halftone_plates(picture, **options)
    assert ht.halftone(picture, setup=setup) == ht.halftone(picture, **options)


def test_a_pictures_spot_channels_get_a_remark(tmp_path):
    tifffile.imwrite(
        tmp_path / "spot.tif", picture_of(5), photometric="separated", extrasamples=["unspecified"]
    )
    plates = ht.halftone_plates(tmp_path / "spot.tif", setup=ht.compile_setup(inks="cmyk"))
    assert list(plates) == ["c", "m", "y", "k"]
    assert "spot channels are not printed" in plates["k"].info["remarks"][0]


@pytest.mark.parametrize("own_size", [{}, {"width": 9, "height": 9}], ids=["unsized", "sized"])
@pytest.mark.parametrize(
    ("page", "same"),
    [
        ((60, 0), {"width": 60}),
        ((0, 25), {"height": 25}),
        ((30, 40), {"width": 30, "height": 40, "fit": "cover", "align": "left"}),
    ],
)
def test_a_driver_may_give_the_pages_size(in_c, tmp_path, own_size, page, same):
    path, picture = tmp_path / "job.hts", picture_of(3)
    ht.compile_setup(dpi=(600, 300), fit="cover", align="left", **own_size).save(path)
    wanted = ht.halftone(picture, dpi=(600, 300), **same)
    np.testing.assert_array_equal(in_c(path, picture, page=page).dots == 0, wanted)
    assert ht.halftone(picture, setup=path, width=page[0] or None, height=page[1] or None) == wanted
