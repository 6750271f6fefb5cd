"""The filter with a set-up that its PPD names."""

import numpy as np
import pytest

import halftone_c as ht
from tests.drivers import raster
from tests.drivers.filtering import PCL, PWG, ZPL, filtered, last_words, noise, run_filter

pytestmark = pytest.mark.usefixtures("cups", "prefix")

PLAIN = '*PPD-Adobe: "4.3"\n*ColorDevice: True\n'
LABEL, INKJET = (queue["PPD"].read_text() for queue in (ZPL, PCL))
MEASURED = ht.ToneCurve([0, 0.2, 0.5, 1], [0, 0.45, 0.8, 1])


@pytest.fixture
def queue(tmp_path):
    """The environment of a PPD that names a set-up for each dict of options, under its key."""

    def make(ppd, setups):
        for number, (choices, options) in enumerate(setups.items()):
            ht.compile_setup(**options).save(path := tmp_path / f"{number}.hts")
            ppd += f'*{f"HalftoneSetup {choices}".strip()}: "{path}"\n'
        (tmp_path / "queue.ppd").write_text(ppd)
        return {"PPD": tmp_path / "queue.ppd"}

    return make


def pythons(picture, **options):
    channels = {"channels": "cmyk"} if picture.shape[2] == 4 else {}
    return np.atleast_3d(ht.Pipeline(picture.shape, **channels, **options).process(picture))


def refusal(rng, env, options="", space="rgb"):
    done = run_filter(raster.SYNC + raster.page(noise(rng, len(space)), space), options, env=env)
    assert done.stdout in (b"", raster.SYNC)
    return last_words(done)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "fine", "printer": MEASURED, "inks": "gray", "gamma": 1.2, "mirror": True},
        {"method": "bayer", "printer": ht.DotOverlap(1.2), "inks": "cmy", "invert": True},
        {"method": "stucki", "inks": "cmyk", "levels": [0, 0.3, 1], "sharpen": 3},
    ],
)
def test_each_kind_of_page_gets_pythons_dots(rng, queue, options):
    gray, rgb, cmyk = noise(rng, 1), noise(rng, 3, np.uint16), noise(rng, 4)
    pages = [(gray, "sw"), (~gray, "k"), (rgb, "srgb"), (~rgb, "ymc"), (cmyk, "kcmy")]
    data = raster.SYNC + b"".join(raster.page(*each) for each in pages)
    found = raster.pages(run_filter(data, env=queue(PLAIN, {"": options}), check=True).stdout)
    for page, picture in zip(found, [gray, gray, rgb, rgb, cmyk], strict=True):
        np.testing.assert_array_equal(page.levels, pythons(picture, **options))


@pytest.mark.parametrize(
    ("job", "dpi", "seed", "inks"),
    [
        ("", 300, 1, "kcmy"),
        ("Resolution=600dpi", 600, 2, "kcmy"),
        ("ColorModel=Gray", 300, 3, "k"),
        ("ColorModel=Gray Resolution=600dpi", 600, 4, "k"),
        ("ColorModel=RGB Resolution=600dpi", 600, 2, None),  # the first of two that fit as well
    ],
)
def test_the_line_that_names_most_of_the_jobs_choices_counts(rng, queue, job, dpi, seed, inks):
    setups = {
        "": {"seed": 1, "inks": "cmyk", "dpi": 300},
        "Gray.600dpi": {"seed": 4, "dpi": 600},
        "600dpi": {"seed": 2, "inks": "cmyk"},
        "Gray": {"seed": 3},
        "RGB": {"seed": 5, "inks": "cmy"},
    }
    picture = noise(rng, 3)
    data = raster.SYNC + raster.page(picture, "rgb", dpi=dpi)
    done = run_filter(data, job, env=queue(INKJET, setups))
    if not inks:
        assert "has the inks cmyk, and this job's output is cmy" in last_words(done)
        return
    [page] = raster.pages(done.stdout)
    assert page.space == inks
    wanted = pythons(picture, seed=seed, inks="gray" if inks == "k" else "cmyk")
    np.testing.assert_array_equal(page.levels, wanted)


def test_a_setup_may_be_for_one_medium(rng, queue):
    picture = noise(rng, 3)
    media = '*DefaultMediaType: Plain\n*MediaType Plain: ""\n*MediaType Film: ""\n'
    ppd = f"{LABEL}*OpenUI *MediaType: PickOne\n{media}*CloseUI: *MediaType\n"
    env = queue(ppd, {"Film": {"method": "stucki"}})
    for job, method in ("MediaType=Film", "stucki"), ("halftone-method=bayer", "bayer"):
        page = filtered(picture, "rgb", options=job, env=env)
        np.testing.assert_array_equal(page.levels, pythons(picture, method=method))


def test_an_output_that_is_asked_for_may_have_colours_on_any_printer(rng, queue):
    env = queue(PLAIN.replace("True", "False"), {"": {"inks": "cmy"}})
    assert filtered(noise(rng, 3), "rgb", options="halftone-output=ymc", env=env).space == "ymc"


def test_some_options_apply_beside_a_setup(rng, queue):
    picture = noise(rng, 3)
    picture[3:9, 3:30] = 35, 31, 32
    env = queue(PLAIN + "*Defaulthalftone-levels: 4\n", {"": {"inks": "cmyk", "sharpen": 9}})
    job = "sharpen=2 black=35,31,32 output=ymck order=planar bits=8 method=None"
    page = filtered(picture, "rgb", options=f" {job}".replace(" ", " halftone-"), env=env)
    picture[3:9, 3:30] = 0
    assert page[:2] == ("ymck", "planar")
    np.testing.assert_array_equal(page.levels, 255 * pythons(picture, inks="cmyk", sharpen=2))


def test_the_other_options_are_refused(rng, queue):
    env = queue(LABEL, {"": {}})
    names = "method levels dot-gain rho linear contrast saturation hysteresis interference seed"
    for name in f"{names} independent-inks lpi angle shape".split():
        said = refusal(rng, env, f"halftone-{name}=2")
        assert f"halftone-{name} does not apply, as this queue's set-up" in said


def test_what_a_print_dialogue_sends_unasked_is_passed_over(rng, queue):
    picture, job = noise(rng, 3), "halftone-method=fine halftone-dot-gain=0"
    data = raster.SYNC + raster.page(picture, "rgb")
    done = run_filter(data, job, env=queue(LABEL, {"": {"method": "bayer"}}), check=True)
    assert b"WARNING: the set-up takes the place of halftone-method" in done.stderr
    [page] = raster.pages(done.stdout)
    np.testing.assert_array_equal(page.levels, pythons(picture, method="bayer"))


@pytest.mark.parametrize(
    ("options", "tones"),
    [
        ({"levels": [0, 0.2, 1]}, [255, 204, 0]),
        ({"levels": [0, 0.2, 1], "linear": True, "method": "bayer"}, [255, 204, 0]),
        ({"levels": 4, "linear": True}, [255, 170, 85, 0]),
    ],
)
def test_pwg_raster_gets_each_levels_tone(rng, queue, options, tones):
    picture = noise(rng, 3)
    env = queue(PLAIN, {"": options}) | PWG
    done = run_filter(raster.SYNC + raster.page(picture, "srgb"), env=env, check=True)
    kind, samples = raster.only_page(done.stdout)
    assert kind == "sgray_8"
    np.testing.assert_array_equal(samples, np.array(tones)[pythons(picture, **options)])


@pytest.mark.parametrize("name", ["halftone-setup", "Halftone-Setup", "HalftoneSetup"])
@pytest.mark.parametrize("env", [{}, ZPL])
def test_a_job_cannot_name_a_setup(rng, tmp_path, name, env):
    ht.compile_setup().save(tmp_path / "mine.hts")
    assert "an option cannot name a set-up" in refusal(rng, env, f"{name}={tmp_path}/mine.hts")


@pytest.mark.parametrize(
    ("ppd", "options", "message"),
    [
        (LABEL, {"inks": "cmy"}, "has only black: make it again with --inks gray"),
        (LABEL, {"levels": 3}, "rastertolabel cannot take so many: make it again with --levels 2"),
        (INKJET, {}, "has the inks gray, and this job's output is kcmy"),
        (PLAIN, {"dpi": (300, 600)}, "is for 300x600 dpi, and the page has 300x300"),
        (PLAIN, {"dpi": (299, 300)}, "is for 299x300 dpi"),
        (PLAIN, {"height": 100}, "without --width and --height"),
        (PLAIN, {"palette": "black,white"}, "has a palette"),
        (PLAIN, {"inks": "cmy", "underbase": True}, "has other inks"),
    ],
    ids=lambda each: each[:16] if isinstance(each, str) else None,
)
def test_a_setup_that_does_not_fit_is_explained(rng, queue, ppd, options, message):
    assert message in refusal(rng, queue(ppd, {"": options}))


@pytest.mark.parametrize(("made_for", "dpi"), [(8 * 25.4, 203), ((600, 300), (600, 300))])
def test_each_pixel_is_a_dot_at_the_setups_resolution(rng, queue, made_for, dpi):
    picture = noise(rng, 1)
    env = queue(LABEL, {"": {"dpi": made_for}})
    done = run_filter(raster.SYNC + raster.page(picture, "sw", dpi=dpi), env=env, check=True)
    np.testing.assert_array_equal(raster.pages(done.stdout)[0].levels, pythons(picture))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('*HalftoneSetup: "{}/none.hts"', "none.hts: No such file"),
        ('*HalftoneSetup: "{}"', "it is not a file"),
        ('*HalftoneSetup: "{}/short.hts"', "short.hts: the set-up is cut short"),
        ('*HalftoneSetup: "{}/empty.hts"', "empty.hts: the set-up is cut short"),
        ('*HalftoneSetup: "whole.hts"', "must be an absolute path"),
        ('*HalftoneSetup 200dpi: "{}/whole.hts"', "for 200dpi, which is none of its choices"),
        (
            '*Defaulthalftone-setup: "{}/whole.hts"',
            "the PPD must, in a line such as *HalftoneSetup",
        ),
    ],
)
def test_a_wrong_line_in_the_ppd_is_explained(rng, queue, tmp_path, line, message):
    data = bytes(ht.compile_setup())
    for name, size in ("whole", len(data)), ("short", len(data) - 4), ("empty", 0):
        (tmp_path / f"{name}.hts").write_bytes(data[:size])
    assert message in refusal(rng, queue(LABEL + line.format(tmp_path) + "\n", {}))
