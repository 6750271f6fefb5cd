"""Which palettes are fitted, that the fit has no jumps, and that masks mix near colours."""

import itertools

import numpy as np
import pytest
from PIL import Image
from scipy.optimize import minimize

import halftone_c as ht
from bench.harness import photograph
from bench.measures import light
from bench.pages import PANEL
from bench.palette_measures import blurred_error, far_share, own_colours
from halftone_c._native import mixtures as native
from halftone_c.palettes import fitting, tables
from halftone_c.palettes.palette import palette_of

DEVICE = "black,white,yellow,red,blue,lime"
DULL_GRAYS = [(gray,) * 3 for gray in (34, 102, 153, 187)]
LABEL = [(0, 0, 0), (255, 255, 255), (204, 0, 0)]
SEVEN = [*LABEL[:2], (255, 0, 0), (255, 255, 0), (0, 0, 255), (0, 160, 0), (255, 140, 0)]
TINTED = [*LABEL, (200, 200, 206), (0, 120, 191)]
WEB = list(itertools.product(range(0, 256, 51), repeat=3))
CAT = Image.fromarray(photograph("chelsea", "RGB", (150, 100)))
FACE = Image.fromarray(photograph("astronaut", "RGB", (150, 100)))


def patch_means(colours, method="balanced", mixed=lambda values: values, **options):
    """The mean that each flat colour comes out as."""
    chart = np.uint8(colours)[None].repeat(80, axis=0).repeat(80, axis=1)
    shown = np.asarray(ht.halftone(chart, method, **options).convert("RGB"))
    return mixed(shown).reshape(80, -1, 80, 3)[16:, :, 8:-8].mean(axis=(0, 2))


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "balanced"])
@pytest.mark.parametrize("count", [8, 16, 50, 256])
def test_a_picture_in_its_own_colours_is_as_true_as_pillows(method, count):
    for picture in CAT, FACE:
        colours, pillows = own_colours(picture, count)
        ours = ht.halftone(picture, method, palette=colours)
        assert blurred_error(ours, picture) < 1.15 * blurred_error(pillows, picture)


@pytest.mark.parametrize("method", ["fine", "blue-noise"])
def test_its_own_colours_keep_its_light_when_they_mix_in_linear_light(method):
    shown = ht.halftone(CAT, method, palette=own_colours(CAT, 24)[0], linear=True).convert("RGB")
    found, wanted = (light(np.asarray(each)).mean(axis=(0, 1)) for each in (shown, CAT))
    assert found == pytest.approx(wanted, abs=0.005)


@pytest.mark.parametrize(
    ("options", "intent"),
    [
        ({"palette": PANEL, "linear": True}, "perceptual"),
        ({"palette": PANEL, "device_palette": DEVICE}, "perceptual"),
        ({"palette": WEB[7:200:12], "device_palette": WEB[:17]}, "perceptual"),
        ({"palette": LABEL}, "perceptual"),
        ({"palette": WEB[7:200:13], "linear": True}, "perceptual"),
        ({"palette": WEB[7:200:13] + LABEL[:1], "linear": True}, "absolute"),
        ({"palette": WEB[7:200:12] + LABEL}, "absolute"),
        ({"palette": PANEL}, "absolute"),
        ({"palette": DULL_GRAYS}, "absolute"),
    ],
)
def test_the_default_intent_follows_the_rule_and_can_be_overridden(options, intent):
    default = ht.halftone(FACE, **options).tobytes()
    for each in "perceptual", "absolute":
        is_the_default = ht.halftone(FACE, intent=each, **options).tobytes() == default
        assert is_the_default == (each == intent)


@pytest.mark.parametrize("method", ["fine", "blue-noise"])
@pytest.mark.parametrize(
    "options",
    [
        {"palette": DULL_GRAYS},
        {"palette": DULL_GRAYS, "linear": True},
        {"palette": DULL_GRAYS, "device_palette": "#000,#555,#aaa,#fff"},
        {"palette": [(15, 56, 15), (48, 98, 48), (139, 172, 15), (155, 188, 15)]},
        {"palette": PANEL},
        {"palette": PANEL, "linear": True},
        {"palette": LABEL},
        {"palette": LABEL, "linear": True},
        {"palette": SEVEN},
        {"palette": TINTED},
        {"palette": own_colours(FACE, 8)[0]},
        {"palette": own_colours(FACE, 20)[0]},
        {"palette": own_colours(FACE, 8)[0], "intent": "perceptual"},
    ],
)
def test_a_palettes_own_colour_prints_like_those_beside_it(method, options):
    own = np.array(options["palette"][:8], int)
    beside = (own + np.where(own > 127, -1, 1)).clip(0, 255)
    own_means, beside_means = (patch_means(each, method, **options) for each in (own, beside))
    # In light, one dot in a thousand already moves a black channel's mean by several values.
    assert abs(own_means - beside_means).max() < 6


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "blue-noise"])
@pytest.mark.parametrize("linear", [False, True])
def test_a_picture_that_is_in_the_palette_already_stays_as_it_is(method, linear):
    quantized = FACE.quantize(40)
    assert ht.halftone(quantized, method, palette=quantized, linear=linear).convert(
        "RGB"
    ) == quantized.convert("RGB")


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "bayer"])
@pytest.mark.parametrize("colours", [LABEL, SEVEN, TINTED])
def test_artwork_in_a_few_inks_stays_solid_and_so_does_pure_red(method, colours):
    found = patch_means([*colours, (255, 0, 0)], method, palette=colours)
    np.testing.assert_array_equal(found[:-1], colours)
    assert found[-1] == pytest.approx(colours[2], abs=0 if colours is not TINTED else 12)


def test_dull_grays_clip_the_picture_and_keep_the_rest():
    grays = np.array([0, 33, 35, 130, 186, 188, 255])
    found = patch_means(grays[:, None].repeat(3, axis=1), palette=DULL_GRAYS)
    assert found[:, 0] == pytest.approx(grays.clip(34, 187), abs=0.5)


def test_dull_grays_are_packed_and_padded_as_four_colours():
    picture, options = np.asarray(FACE), {"palette": DULL_GRAYS, "width": 200, "height": 100}
    indices = np.asarray(ht.halftone(picture, **options))
    assert (indices[:, :20] == 3).all()
    packed = ht.Pipeline(picture.shape, packed=True, **options).process(picture)
    np.testing.assert_array_equal(
        np.unpackbits(packed, axis=1).reshape(100, 200, 2) @ (2, 1), indices
    )


@pytest.mark.parametrize("mode", ["L", "RGBA", "CMYK"])
@pytest.mark.parametrize("linear", [False, True])
def test_a_large_palette_takes_any_picture_and_pads_it_with_its_white(mode, linear):
    picture = Image.new("RGB", (40, 40), (120, 120, 120)).convert(mode)
    options = {"palette": WEB, "linear": linear, "width": 120, "height": 80}
    shown = np.asarray(ht.halftone(picture, **options).convert("RGB"))
    assert (shown[:, :20] == 255).all() and set(shown[:, 20:100].flat) == {102, 153}
    mixed = light if linear else lambda values: values / 255
    assert mixed(shown[:, 20:100]).mean() == pytest.approx(mixed(np.full(3, 120))[0], abs=0.004)


@pytest.mark.parametrize("method", ["blue-noise", "bayer"])
def test_a_mask_mixes_near_colours_of_a_large_palette(method):
    colours, pillows = own_colours(FACE, 256)
    ours = ht.halftone(FACE, method, palette=colours)
    assert far_share(ours, FACE) < 0.015
    assert blurred_error(ours, FACE) < 1.3 * blurred_error(pillows, FACE)


@pytest.mark.parametrize("colours", ["random", "cube", "flat"])
def test_mixtures_cost_no_more_than_scipys(rng, colours):
    colours = {
        "random": rng.random((12, 3)),
        "cube": np.array(list(itertools.product([0.2, 0.8], repeat=3))),
        "flat": rng.random((9, 3)) * (1, 1, 0),
    }[colours]
    points, scales, price = rng.random((5, 3)), rng.uniform(0.5, 2, (5, 3)), 0.02
    indices, shares = np.empty((5, 4), np.intp), np.empty((5, 4))
    native.solve(points, scales, points, colours, colours, price, indices, shares)
    assert shares.min() >= 0 and shares.sum(axis=1) == pytest.approx(1)
    for point, scale, held, parts in zip(points, scales, indices, shares, strict=True):

        def cost(weights, point=point, scale=scale):
            miss = scale * (weights @ colours - point)
            return miss @ miss + price * weights @ ((colours - point) ** 2).sum(axis=1)

        theirs = minimize(
            cost,
            np.full(len(colours), 1 / len(colours)),
            bounds=[(0, 1)] * len(colours),
            constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1},
            tol=1e-10,
        )
        assert cost(np.bincount(held, parts, len(colours))) < theirs.fun + 1e-7


def test_a_nearly_gray_colour_of_the_palette_makes_no_jump_beside_the_grays():
    almost_gray = 128, 133, 130
    palette = palette_of(np.uint8([*SEVEN, almost_gray]), False, literal=False)
    gray, beside, own = fitting.perceptual(
        np.array([(0.55, 0.55, 0.55), (0.551, 0.55, 0.55), np.divide(almost_gray, 255)]), palette
    )
    assert abs(beside - gray).max() < 0.003
    assert np.ptp(own) < 0.001  # it is diffused as a true gray


def test_a_gray_out_of_reach_takes_no_colour_though_one_is_nearer():
    colours = [(70, 70, 70), (255, 255, 255), (0, 0, 130), (200, 40, 40), (40, 160, 60)]
    palette = palette_of(np.uint8(colours), False, literal=False)
    assert np.ptp(fitting.absolute(np.full((1, 3), 0.02), palette)) < 0.001


def test_the_threshold_takes_the_nearest_of_dull_grays():
    ramp = np.arange(256, dtype=np.uint8)[None]
    grays = np.array([60, 120, 200])
    shown = ht.halftone(ramp, "threshold", palette=[(gray,) * 3 for gray in grays]).convert("L")
    assert (abs(np.asarray(shown, int) - ramp) <= abs(grays[:, None] - ramp).min(axis=0) + 2).all()


def test_a_mask_keeps_closely_to_a_picture_in_many_of_its_own_colours():
    colours, pillows = own_colours(CAT, 128)
    ours, theirs = (
        np.std(np.asarray(each.convert("RGB"), float) - CAT)
        for each in (ht.halftone(CAT, "blue-noise", palette=colours), pillows)
    )
    assert ours < 1.25 * theirs


def test_the_shares_of_each_mixture_add_up_to_a_whole():
    job = tables.job_of("blue-noise", {"palette": np.uint8(SEVEN)}, False, None)
    assert ((job._mixture_table % 256).sum(axis=-1) == 255).all()
