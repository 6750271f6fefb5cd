"""Coverage, beside LittleCMS and plain NumPy."""

import io

import numpy as np
import pytest
from PIL import Image, ImageCms
from scipy.spatial import ConvexHull

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph
from halftone_c.palettes.hull import convex_hull
from tests.pipeline.stages import coverage

SRGB = ImageCms.createProfile("sRGB")
CORNERS = (np.indices((2, 2, 2)).reshape(3, 1, 8).T.reshape(1, 8, 3) * 255).astype(np.uint8)
GRAYS = np.arange(256, dtype=np.uint8)[None, :, None].repeat(3, axis=2)


def littlecms(rgb, profile, intent):
    flags = ImageCms.Flags.BLACKPOINTCOMPENSATION if intent == "relative" else ImageCms.Flags.NONE
    number = ["perceptual", "relative", "saturation", "absolute"].index(intent)
    image = Image.fromarray(rgb)
    return np.asarray(
        ImageCms.profileToProfile(image, SRGB, str(profile), number, "CMYK", 0, flags)
    )


@pytest.mark.parametrize("intent", ["relative", "perceptual", "absolute"])
def test_a_profile_gives_littlecms_inks(profiles, on_every_tier, rng, intent):
    press = profiles / "default_cmyk.icc"
    photos = [photograph(name, "RGB", (160, 120)) for name in PHOTOGRAPHS]
    for rgb in [*photos, rng.integers(0, 256, (83, 117, 3), np.uint8)]:
        found = on_every_tier(lambda rgb=rgb: coverage(rgb, profile=press, intent=intent)) / 257
        miss = abs(found - littlecms(rgb, press, intent))[rgb.any(axis=2)]
        assert miss.mean() < 0.002 * 255
    for exact in (CORNERS[:, 1:], GRAYS[:, 1:]):
        expected = littlecms(np.ascontiguousarray(exact), press, intent).astype(int) * 257
        np.testing.assert_array_equal(coverage(exact, profile=press, intent=intent), expected)
    np.testing.assert_array_equal(
        coverage(GRAYS[..., 0], profile=press, intent=intent),
        coverage(GRAYS, profile=press, intent=intent),
    )


def test_a_cmyk_pictures_own_profile_is_honoured(profiles):
    press = profiles / "default_cmyk.icc"
    inks = littlecms(photograph(mode="RGB", size=(113, 87)), press, "relative")
    image = Image.frombytes("CMYK", (113, 87), inks.tobytes())
    image.info["icc_profile"] = press.read_bytes()
    flags = ImageCms.Flags.BLACKPOINTCOMPENSATION
    expected = ImageCms.profileToProfile(image, str(press), SRGB, 1, "RGB", 0, flags)
    assert abs(255 - coverage(image, inks="cmy") / 257 - expected).mean() < 0.005 * 255


def test_the_plain_separations_follow_their_formulas(rng, on_every_tier):
    deep = rng.integers(0, 65536, (40, 130, 3), np.uint16)
    rgb = deep / 65535
    light = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    black = 1 - rgb.max(axis=2, keepdims=True)
    colours = (1 - rgb - black) / (1 - black)
    is_clear_of_black = rgb.max(axis=2) >= 40 / 255
    for options, expected in [
        ({}, 1 - rgb @ [[0.299], [0.587], [0.114]]),
        ({"linear": True}, 1 - light @ [[0.21267], [0.71515], [0.07218]]),
        ({"inks": "cmy", "invert": True, "gamma": 2}, 1 - np.sqrt(1 - rgb)),
        ({"inks": "cmyk", "ink_limit": 400}, np.dstack([colours, black])),
        ({"inks": "cmy", "black_point": 51, "white_point": 204}, 1 - (rgb - 0.2) / 0.6),
    ]:
        found = on_every_tier(lambda options=options: coverage(deep, **options))
        assert abs(found - 65535 * expected.clip(0, 1))[is_clear_of_black].max() < 3, options


@pytest.mark.parametrize(
    "converter", ["pnmtopng", "pamtotiff -lzw -truecolor", "pamtotiff -truecolor", "cat"]
)
def test_16_bit_rgb_keeps_its_depth(tool, rng, converter):
    deep = rng.integers(0, 65536, (37, 50, 3), np.uint16)
    data = tool(
        "sh",
        "-c",
        f"{converter} > out; cat out",
        input=b"P6 50 37 65535\n" + deep.astype(">u2").tobytes(),
    )
    np.testing.assert_array_equal(coverage(io.BytesIO(data), inks="cmy"), ~deep)
    if converter != "cat":
        np.testing.assert_array_equal(coverage(Image.open(io.BytesIO(data)), inks="cmy"), ~deep)


def test_a_16_bit_ramp_stays_smooth_through_a_profile(profiles):
    ramp = np.zeros((1, 2000, 3), np.uint16)
    ramp[..., 0], ramp[..., 1] = 50000, np.arange(20000, 22000)
    magenta = coverage(ramp, profile=profiles / "default_cmyk.icc")[0, :, 1].astype(int)
    assert abs(np.diff(magenta)).max() <= 3 and np.ptp(magenta) > 1000


def test_a_white_point_cleans_a_scans_paper(rng):
    scan = rng.integers(232, 250, (37, 68), np.uint8)
    assert not np.all(ht.halftone(scan)) and np.all(ht.halftone(scan, white_point=230))


@pytest.mark.parametrize("count", [4, 7, 60, 256])
def test_the_hull_is_scipys(rng, count):
    for points in (
        rng.random((count, 3)),
        np.vstack([CORNERS[0] / 255, rng.integers(0, 5, (count, 3)) / 4]),
    ):
        hull = convex_hull(points)
        volume = abs(np.linalg.det(points[hull.faces] - points.mean(axis=0))).sum() / 6
        assert volume == pytest.approx(ConvexHull(points).volume, abs=1e-5)
        assert (points @ hull.normals.T - hull.offsets).max() < 1e-5
