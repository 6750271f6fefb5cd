"""The filter by itself, on raster from Ghostscript and on raster made here."""

import io
import re
import select
import shutil
import struct
import subprocess
from functools import cache

import numpy as np
import pytest

import halftone_c as ht
from bench.harness import photograph
from tests.conftest import missing
from tests.drivers import raster
from tests.drivers.filtering import (
    APPLE,
    PCL,
    PWG,
    WORDS,
    ZPL,
    filtered,
    last_words,
    noise,
    run_filter,
)
from tests.places import ROOT

pytestmark = pytest.mark.usefixtures("cups", "prefix")

DOCUMENT = b"""%!
0 1 2 { /page exch def
  0 1 20 { dup 20 div dup 2 div page 3 div 0.1 setcmykcolor 9 mul 0 9 90 rectfill } for
  showpage } for
"""
GRAY, BLACK, CMYK = 18, 3, 6  # CUPS's colour spaces


@pytest.fixture(scope="module")
def read_raster(cups, tmp_path_factory):
    reader = tmp_path_factory.mktemp("reader") / "read_raster"
    subprocess.run(["cc", ROOT / "tests/samples/read_raster.c", "-lcups", "-o", reader], check=True)

    def read(data):
        stream, pages = io.BytesIO(subprocess.check_output([reader], input=data)), []
        while line := stream.readline():
            width, height, row_bytes, *facts = map(int, line.split())
            rows = np.frombuffer(stream.read(height * row_bytes), np.uint8).reshape(height, -1)
            pages.append((width, facts, rows))
        return pages

    return read


@cache
def job(space, device):
    if not shutil.which("gs"):
        missing("Ghostscript")
    flags = "-q", "-r100", "-g301x150", "-dcupsBitsPerColor=8", f"-dcupsColorSpace={space}"
    output = f"-sDEVICE={device}", "-sstdout=%stderr", "-o", "-"
    return subprocess.check_output(["gs", *flags, *output, "-"], input=DOCUMENT)


@pytest.mark.parametrize(
    ("space", "device"),
    [(GRAY, "pwgraster"), (BLACK, "pwgraster"), (CMYK, "pwgraster"), (CMYK, "cups")],
)
@pytest.mark.parametrize(
    ("options", "ours"),
    [
        ("media=A4", lambda c: ht.diffuse(c, packed=True)),
        ("halftone-method=bayer", lambda c: ht.threshold(c, "bayer", packed=True)),
        (
            "halftone-method=levien halftone-hysteresis=1 halftone-rho=1.2 halftone-linear=false",
            lambda c: ht.diffuse(
                c, "levien", hysteresis=1, printer=ht.DotOverlap(1.2), packed=True
            ),
        ),
    ],
)
def test_ghostscripts_pages_get_the_librarys_dots(read_raster, space, device, options, ours):
    data = job(space, device)
    pages, results = read_raster(data), read_raster(run_filter(data, options, check=True).stdout)
    assert len(pages) == 3
    for (width, _, rows), (_, facts, dots) in zip(pages, results, strict=True):
        coverage = (~rows if space == GRAY else rows).reshape(len(rows), width, -1)
        assert facts == [1, CMYK if space == CMYK else BLACK, 100] and coverage.std() > 10
        np.testing.assert_array_equal(dots, np.hstack(ours(coverage)))


@pytest.mark.parametrize("kind", [np.uint8, np.uint16])
@pytest.mark.parametrize("order", raster.ORDERS)
@pytest.mark.parametrize("space", ["k", "cmy", "ymc", "cmyk", "ymck", "kcmy"])
def test_ink_stays_in_its_space_in_every_order(rng, space, order, kind):
    coverage = noise(rng, len(space), kind)
    page = filtered(coverage, space, order)
    assert page.space == space and (page.order == "planar") == (order == "planar" and space != "k")
    np.testing.assert_array_equal(page.levels, ht.diffuse(coverage))


@pytest.mark.parametrize("order", raster.ORDERS)
@pytest.mark.parametrize(
    ("options", "inks"),
    [("", "cmyk"), ("halftone-output=cmy", "cmy"), ("halftone-output=K", "gray")],
)
@pytest.mark.parametrize("linear", [False, True])
def test_rgb_is_separated_as_the_library_does_it(rng, order, options, inks, linear):
    picture = noise(rng, 3)
    page = filtered(picture, "srgb", order, f"{options} halftone-linear={linear}")
    ours = ht.Pipeline(picture.shape, inks=inks, linear=linear).process(picture)
    np.testing.assert_array_equal(page.levels, ours.reshape(page.levels.shape))


def test_black_on_a_colour_page_is_black_ink_alone(rng):
    coverage = noise(rng, 1)
    page = filtered(coverage, "k", options="halftone-output=kcmy halftone-method=bayer")
    assert not page.levels[..., :3].any()
    assert page.levels[..., 3].mean() == pytest.approx(coverage.mean() / 255, abs=0.03)


@pytest.mark.parametrize("levels", [2, 3, 16, 256])
@pytest.mark.parametrize("order", raster.ORDERS)
@pytest.mark.parametrize("space", ["ymc", "kcmy"])
def test_every_layout_is_written(rng, space, order, levels):
    coverage = noise(rng, len(space))
    options = f"halftone-output={space} halftone-order={order} halftone-levels={levels}"
    page = filtered(coverage, "cmyk"[: len(space)], options=options)
    assert page[:2] == (space, order)
    np.testing.assert_array_equal(page.levels, ht.diffuse(coverage, levels=levels))


def test_a_space_of_light_is_written_as_light(rng):
    gray = noise(rng, 1)
    page = filtered(gray, "w", options="halftone-output=sw halftone-levels=4")
    np.testing.assert_array_equal(page.levels, 3 - ht.diffuse(~gray, levels=4))


@pytest.mark.parametrize("space", ["k", "cmy", "cmyk"])
@pytest.mark.parametrize(
    ("options", "ours"),
    [
        ("balanced halftone-seed=3", lambda c: ht.diffuse(c, "balanced", seed=3)),
        ("fine halftone-hysteresis=1", lambda c: ht.diffuse(c, "fine", hysteresis=1)),
        ("blue-noise", lambda c: ht.threshold(c, "blue-noise")),
        ("green-noise", lambda c: ht.threshold(c, "green-noise")),
        ("jointly-blue", lambda c: ht.threshold(c, "jointly-blue")),
        ("threshold", lambda c: c > 127),
        (
            "stucki halftone-levels=0,.15,.5,1",
            lambda c: ht.diffuse(c, "stucki", levels=[0, 0.15, 0.5, 1]),
        ),
        (
            "bayer halftone-levels=0,.15,.5,1",
            lambda c: ht.threshold(c, "bayer", levels=[0, 0.15, 0.5, 1]),
        ),
    ],
)
def test_every_streaming_method(rng, space, options, ours):
    coverage = noise(rng, len(space))
    page = filtered(coverage, space, options=f"halftone-method={options}")
    np.testing.assert_array_equal(page.levels, ours(coverage))


@pytest.mark.parametrize("method", ["fine", "balanced"])
@pytest.mark.parametrize("independent", [False, True])
def test_a_photograph_has_the_dots_of_halftone(method, independent):
    photo = photograph(mode="RGB", size=(150, 110))
    options = f"halftone-method={method} halftone-independent-inks={independent}"
    wanted = ht.halftone(photo, method, inks="cmyk", independent_inks=independent)
    page = filtered(photo, "rgb", options=options)
    np.testing.assert_array_equal(page.levels * 255, np.asarray(wanted))


def test_clustered_dots_follow_each_pages_inks_and_resolution(rng):
    black, colour = noise(rng, 1), noise(rng, 4)
    pages = [(black, "k", 300), (black, "k", 300), (black, "k", 200), (colour, "cmyk", 200)]
    data = b"".join(raster.page(samples, space, dpi=dpi) for samples, space, dpi in pages)
    options = "halftone-method=clustered-dot halftone-lpi=60 halftone-shape=diamond"
    results = raster.pages(run_filter(raster.SYNC + data, options, check=True).stdout)
    masks = [ht.masks.clustered_dot(60, 45, dpi, shape="diamond") for dpi in (300, 300, 200)]
    masks.append(ht.masks.clustered_cmyk(60, 200, shape="diamond"))
    for (samples, *_), mask, page in zip(pages, masks, results, strict=True):
        np.testing.assert_array_equal(page.levels, ht.threshold(samples, mask))


@pytest.mark.parametrize("method", ["balanced", "blue-noise"])
def test_dot_gain_is_undone_for_each_ink(method):
    flat = np.full((256, 256, 4), round(0.7 * 255), np.uint8)
    page = filtered(flat, "kcmy", options=f"halftone-method={method} halftone-dot-gain=0,10,-5,20")
    shares = page.levels.mean(axis=(0, 1))
    printer = ht.ToneCurve.from_dot_gain([0, 10, -5, 20])
    assert [printer.printed(shares[ink], ink) for ink in range(4)] == pytest.approx(
        [0.7] * 4, abs=0.005
    )
    assert shares[3] == pytest.approx(0.5, abs=0.005)


def test_the_ppd_gives_defaults_and_the_job_overrides_them(rng, tmp_path):
    text = (ROOT / "csrc/cups/halftone-zpl.ppd").read_text()
    (tmp_path / "mine.ppd").write_text(text + "*Defaulthalftone-seed: 7\n")
    picture, more = noise(rng, 3), {"env": {"PPD": tmp_path / "mine.ppd"}}
    for options, ours in (("", {"seed": 7}), ("halftone-method=bayer", {"method": "bayer"})):
        page = filtered(picture, "rgb", options=options, **more)
        wanted = ht.Pipeline(picture.shape, **{"method": "fine", **ours}).process(picture)
        assert page.space == "k"  # the PPD's printer has no colours
        np.testing.assert_array_equal(page.levels[..., 0], wanted)


def test_a_black_page_takes_blacks_value_from_a_list(rng):
    coverage = noise(rng, 1)
    page = filtered(coverage, "k", options="halftone-dot-gain=0,5,10,20")
    wanted = ht.diffuse(coverage, printer=ht.ToneCurve.from_dot_gain(20))
    np.testing.assert_array_equal(page.levels, wanted)


def test_dot_gain_only_moves_a_plain_thresholds_cut_off():
    ramp = np.arange(256, dtype=np.uint8)[None, :, None]
    page = filtered(ramp, "sw", options="halftone-method=threshold halftone-dot-gain=20")
    np.testing.assert_array_equal(page.levels, 1 - ramp / 255 > 0.7)


def test_a_default_rho_that_is_passed_over_leaves_linear_light_off(rng, tmp_path):
    (tmp_path / "mine.ppd").write_text(ZPL["PPD"].read_text() + "*Defaulthalftone-rho: 1.2\n")
    gray, env = noise(rng, 1), {"PPD": tmp_path / "mine.ppd"}
    page = filtered(gray, "sw", options="halftone-method=bayer", env=env)
    np.testing.assert_array_equal(page.levels, ht.threshold(~gray, "bayer"))
    page = filtered(~gray, "k", options="halftone-linear=None", env=env)  # it asks for nothing
    wanted = ht.diffuse(~gray, "fine", printer=ht.DotOverlap(1.2))
    np.testing.assert_array_equal(page.levels, wanted)


def test_only_an_unknown_option_gets_a_warning(rng):
    options = "halftone-methd=bayer halftone-method=fine halftone-sharpen=1 media=A4"
    done = run_filter(raster.SYNC + raster.page(noise(rng, 1), "k"), options, env=ZPL, check=True)
    assert re.findall(b"WARNING: (.*)", done.stderr) == [b"there is no option halftone-methd"]


def test_pwg_keeps_its_header(read_raster):
    data = bytearray(job(GRAY, "pwgraster"))
    quality, vendor = 4 + 484, 4 + 508
    struct.pack_into(">5I", data, quality - 16, 3, 4, 200, 100, 0x123456)
    struct.pack_into(">I", data, quality, 5)
    struct.pack_into(">2I300s", data, vendor, 1234, 300, bytes(range(100)) * 3)
    out = run_filter(bytes(data), env=PWG, check=True).stdout
    assert out.startswith(b"RaS2PwgRaster") and len(read_raster(out)) == 3
    assert out[4 + 452 : 4 + 1604] == data[4 + 452 : 4 + 1604]


@pytest.mark.parametrize("compressed", [False, True])
def test_each_page_is_passed_on_while_the_pipe_is_open(rng, compressed):
    data = job(GRAY, "pwgraster") if compressed else raster.SYNC + raster.page(noise(rng, 1), "w")
    wanted, got = run_filter(data, check=True).stdout, b""
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*WORDS, ""], bufsize=0, **pipes) as running:
        running.stdin.write(data)
        while len(got) < len(wanted) and select.select([running.stdout], [], [], 10)[0]:
            got += running.stdout.read(1 << 16)
    assert got == wanted


@pytest.mark.parametrize("device", ["pwgraster", "cups"])
def test_a_truncated_job_fails_cleanly(device):
    data = job(GRAY, device)
    starts = [match.start() for match in re.finditer(b"PwgRaster", data)]
    starts = starts or list(range(4, len(data), (len(data) - 4) // 3))
    cuts = {*range(0, len(data), len(data) // 29), len(data) - 1}
    cuts |= {starts[1] + extra for extra in (1, 420, 1796 - 420, 1796 - 32, 1790, 1796)}
    for cut in cuts - set(starts):
        last_words(run_filter(data[:cut]))
    assert run_filter(data[: starts[1]]).returncode == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("halftone-rho=3", "halftone-rho must be numbers from"),
        ("halftone-rho=0.5", "rho"),
        ("halftone-method='x\nATTR: y'", "must be a kernel"),
        ("halftone-method=bayer halftone-seed=1", "halftone-seed does not apply"),
        ("halftone-lpi=50", "halftone-lpi does not apply"),
        ("halftone-method=clustered-dot halftone-lpi=200", "lpi"),
        ("halftone-levels=1", "count from 2"),
        ("halftone-levels=0,0.5,0.4,1", "rise"),
        ("halftone-levels=3 halftone-output=w", "2, 4, 16 or 256"),
        ("halftone-dot-gain=1,2", "2 values for 4"),
        ("halftone-dot-gain=9 halftone-rho=1.2", "both model"),
        ("halftone-levels=4 halftone-rho=1.2", "rho needs two levels"),
        ("halftone-order=sideways", "chunked, banded, planar"),
        ("halftone-output=lab", "kcmy"),
        ("halftone-independent-inks", "does not apply to halftone-method=floyd-steinberg"),
        ("halftone-method=fine halftone-independent-inks halftone-output=k", "to one ink"),
        ("halftone-interference=1 halftone-output=k", "interference does not apply to one ink"),
        ("halftone-linear", "halftone-linear does not apply to a page in cmyk"),
        ("halftone-black=35,31,32", "halftone-black does not apply to a page in cmyk"),
        ("halftone-black=35", "three whole numbers"),
        ("halftone-bits=4", "auto, 8"),
    ],
)
def test_bad_options_are_explained(rng, options, message):
    data = raster.SYNC + raster.page(noise(rng, 4), "cmyk")
    assert message in last_words(run_filter(data, options))


@pytest.mark.parametrize(
    ("offset", "value", "message"),
    [
        (400, 16, "set the PPD's cupsColorSpace"),
        (384, 1, "cupsBitsPerColor"),
        (372, 44, "damaged"),
        (396, 3, "damaged"),
        (376, 0xFFFFFFF, "too large"),
    ],
)
def test_unsuitable_pages_are_explained(rng, offset, value, message):
    page = bytearray(raster.page(noise(rng, 4), "cmyk", "planar"))
    struct.pack_into("<I", page, offset, value)
    assert message in last_words(run_filter(raster.SYNC + page))


@pytest.mark.parametrize(
    ("queue", "options", "advice"),
    [
        (ZPL, "halftone-levels=4", "halftone-levels=2"),
        (ZPL, "halftone-bits=8", "halftone-bits=auto"),
        (ZPL, "halftone-output=sw", "halftone-output to k"),
        (PCL, "halftone-levels=3", "halftone-levels=2"),
        (PCL, "halftone-output=cmyk", "halftone-output to k"),
        (PCL, "halftone-order=chunked", "halftone-order=banded"),
        (PWG, "halftone-output=cmy", "halftone-output to k"),
        (PWG, "halftone-output=cmyk halftone-order=planar", "halftone-order=chunked"),
        (APPLE, "halftone-output=k", "halftone-output to sw"),
    ],
)
def test_what_the_receiver_would_misread_is_refused_with_advice(rng, queue, options, advice):
    data = raster.SYNC + raster.page(noise(rng, 3), "rgb")
    assert advice in last_words(run_filter(data, options, env=queue))
    assert run_filter(data, f"{options} {advice.replace(' to ', '=')}", env=queue).returncode == 0


def test_a_ppd_that_runs_the_filter_twice_is_refused(tmp_path):
    last = '*cupsFilter2: "image/urf image/urf 0 /opt/rastertohalftone"\n'
    (tmp_path / "twice.ppd").write_text(ZPL["PPD"].read_text() + last)
    assert "twice" in last_words(run_filter(b"", env={"PPD": tmp_path / "twice.ppd"}))


@pytest.mark.parametrize(
    ("queue", "space", "options", "levels", "kind"),
    [
        (PWG, "kcmy", "", [0, 1], "cmyk_8"),
        (PWG, "sw", "halftone-bits=8", [0, 1], "sgray_8"),
        (PWG, "k", "", [0, 0.2, 0.6, 1], "black_8"),
        (APPLE, "k", "", [0, 1], "sgray_8"),
        (APPLE, "cmy", "", [0, 0.2, 1], "srgb_8"),
    ],
)
def test_pwg_and_apple_raster_get_each_levels_tone(rng, queue, space, options, levels, kind):
    coverage = noise(rng, len(raster.places(space)))
    data = raster.SYNC + raster.page(~coverage if space == "sw" else coverage, space)
    options += f" halftone-levels={','.join(map(str, levels))}"
    found, samples = raster.only_page(run_filter(data, options, env=queue, check=True).stdout)
    tones = np.rint(255 * np.array(levels))[ht.diffuse(coverage, levels=levels)]
    assert found == kind
    np.testing.assert_array_equal(samples, 255 - tones if kind.startswith("s") else tones)


@pytest.mark.parametrize("kind", [np.uint8, np.uint16])
@pytest.mark.parametrize("order", raster.ORDERS)
def test_only_the_renderers_black_becomes_solid(order, kind):
    colours = [(35, 31, 32), (34, 31, 32), (35, 30, 32), (35, 31, 33), (35, 31, 32)]
    picture = np.array([colours] * 2, kind) * kind(np.iinfo(kind).max // 255)
    options = "halftone-black=35,31,32 halftone-output=rgb halftone-levels=256"
    page = filtered(picture, "rgb", order, options)
    np.testing.assert_array_equal(page.levels, [[(0, 0, 0), *colours[1:4], (0, 0, 0)]] * 2)
