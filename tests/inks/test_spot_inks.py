"""Separation into spot inks, beside a plain NumPy model of their overprint."""

import itertools

import numpy as np
import pytest
from PIL import Image, ImageDraw

import halftone_c as ht
from bench.ink_measures import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    PINK,
    RISO,
    YELLOW,
    dots_of,
    encoded,
    oklab_distance,
    overprinted,
    spot_error,
)
from bench.measures import COLOR_CHECKER, light, oklab
from tests.pipeline.stages import coverage

WHITE, SOFT_BLACK, GRAY = (255, 255, 255), (35, 31, 32), (160, 160, 160)
SIX = [*RISO, GREEN, SOFT_BLACK, GRAY]  # two of them can be mixed from the others
CREAM = (250, 240, 210)


def tints(colours, **options):
    return coverage(np.array([colours], np.uint8), **options)[0] / 65535


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("fine", {}),
        ("balanced", {"levels": 3}),
        ("blue-noise", {}),
        ("clustered-dot", {"dpi": 600, "lpi": 106}),
        ("bayer", {}),  # whose inks overlap far from chance
    ],
)
def test_colours_that_the_inks_can_make_are_printed(method, options):
    assert spot_error(method, RISO, patches=4, side=96, **options) < 0.5


def test_rosettes_do_not_change_the_colour_of_four_inks():
    assert spot_error("clustered-dot", [*RISO, BLACK], 4, 96, dpi=600, lpi=106) < 0.5


def test_a_tinted_paper_is_allowed_for(rng):
    wanted = overprinted(rng.random((200, 3)), RISO) * light(np.array(CREAM))
    found = tints(encoded(wanted), inks=RISO, paper=CREAM, intent="absolute")
    assert oklab_distance(overprinted(found, RISO) * light(np.array(CREAM)), wanted).mean() < 0.3
    assert not tints([CREAM, WHITE], inks=RISO, paper=CREAM, intent="absolute").any()


@pytest.mark.parametrize("paper", [CREAM, (200, 160, 112)], ids=["cream", "kraft"])
def test_a_lighter_colour_never_takes_more_ink(paper):
    ramp = np.minimum(np.linspace(0.5, 1.25, 60)[:, None] * paper, 255).round()
    found = tints([*ramp, WHITE], inks=[BLACK], paper=paper)[:, 0]
    assert np.diff(found).max() < 0.003 and found[-1] == 0


@pytest.mark.parametrize("inks", [[BLUE], RISO, SIX], ids=len)
def test_the_default_intent(inks, on_every_tier):
    solids = on_every_tier(lambda: tints([WHITE, *inks], inks=inks))
    np.testing.assert_array_equal(solids, np.eye(len(inks) + 1)[:, 1:])

    grays = oklab(overprinted(tints([(v, v, v) for v in range(0, 256, 15)], inks=inks), inks))
    assert np.diff(grays[:, 0]).min() > (0.02 if len(inks) > 1 else 0.005)

    corners = [*itertools.product((0, 255), repeat=3), *inks]
    ends = np.array(list(itertools.combinations(corners, 2)), float)
    ramps = ends[:, :1] + np.linspace(0, 1, 256)[:, None] * (ends[:, 1:] - ends[:, :1])
    steps = abs(np.diff(coverage(np.rint(ramps).astype(np.uint8), inks=inks) / 65535, axis=1))
    assert steps.max() < (0.04 if len(inks) <= 3 else 1 / 8)


def test_three_inks_keep_lightness_and_hue_and_vivid_shades_stay_apart():
    printed = oklab(overprinted(tints(COLOR_CHECKER, inks=RISO), RISO))
    wanted = oklab(light(COLOR_CHECKER))
    assert abs(printed - wanted)[:, 0].mean() < 0.025
    turns = np.angle((printed[:18, 1:] @ [1, 1j]) / (wanted[:18, 1:] @ [1, 1j]), deg=True)
    assert abs(turns).mean() < 6
    assert np.hypot(*printed[18:22, 1:].T).max() < 0.01  # the grays

    green = oklab(overprinted(tints([(0, 255, 0)], inks=RISO), RISO))[0]
    assert abs(np.angle((green[1:] @ [1, 1j]), deg=True) - 142) < 30  # far out of reach, yet green

    reds = oklab(overprinted(tints([(255, v, v) for v in range(0, 121, 30)], inks=RISO), RISO))
    assert np.linalg.norm(np.diff(reds, axis=0), axis=1).min() > 0.005


def test_grays_are_made_of_black_ink_if_there_is_one():
    found = tints([(v, v, v) for v in range(256)], inks=[*RISO, BLACK], intent="absolute")
    assert not found[:, :3].any()


def test_black_text_takes_the_black_ink_alone_and_shadows_take_more():
    page = Image.new("RGB", (90, 40), WHITE)
    draw = ImageDraw.Draw(page)
    draw.fontmode = "1"
    draw.text((2, 2), "Tee", BLACK, font_size=24)
    draw.rectangle((60, 0, 89, 39), (1, 1, 1))
    found = coverage(page, inks=SIX) / 65535
    assert (found[~np.asarray(page).any(axis=2)] == np.eye(6)[4]).all()
    assert found[20, 75].sum() > 1.5


def test_artwork_in_the_inks_colours_stays_solid_when_resized():
    art = np.full((40, 60, 3), 255, np.uint8)
    art[5:30, 5:25], art[10:35, 25:50] = BLUE, PINK
    found = coverage(art, inks=RISO, width=157)
    assert set(np.unique(found)) == {0, 65535} and not found[..., 2].any()
    assert found.astype(bool).sum(axis=2).max() == 1


def test_the_ink_limit_holds_and_is_allowed_for(rng):
    wanted = overprinted(rng.uniform(0.55, 1, (200, 3)), RISO)
    free = tints(encoded(wanted), inks=RISO, intent="absolute")
    limited = tints(encoded(wanted), inks=RISO, intent="absolute", ink_limit=160)
    assert limited.sum(axis=1).max() < 1.602
    scaled = free * 1.6 / free.sum(axis=1, keepdims=True)
    errors = [oklab_distance(overprinted(each, RISO), wanted).mean() for each in (limited, scaled)]
    assert errors[0] < 0.85 * errors[1]


@pytest.mark.parametrize(
    "options",
    [
        {"method": "stucki", "printer": ht.ToneCurve.from_dot_gain([10, 20, 30])},
        {"method": "fine", "printer": ht.DotOverlap(1.25)},
        {"method": "green-noise", "printer": ht.ToneCurve.from_dot_gain(20), "levels": 4},
        {"method": "dbs"},
    ],
    ids=lambda options: options["method"],
)
def test_printer_models_apply_to_each_plate(options):
    colour, printer = (150, 130, 140), options.get("printer")
    dots = dots_of(ht.halftone_plates(np.full((96, 96, 3), colour, "u1"), inks=RISO, **options))
    printed = printer.simulate(dots) if isinstance(printer, ht.DotOverlap) else dots
    means = printed[16:, 8:-8].mean(axis=(0, 1))
    if isinstance(printer, ht.ToneCurve):
        means = [printer.printed(mean, ink) for ink, mean in enumerate(means)]
    np.testing.assert_allclose(means, tints([colour], inks=RISO)[0], atol=0.015)


def screen_angle(plate):
    """Of the strongest wave, from 0 to 90 degrees."""
    window = np.outer(*map(np.hanning, plate.shape))
    power = abs(np.fft.fft2((plate - plate.mean()) * window))
    down, across = np.unravel_index(power.argmax(), power.shape)
    frequencies = np.fft.fftfreq(len(plate))
    return np.degrees(np.arctan2(-frequencies[down], frequencies[across])) % 90


@pytest.mark.parametrize(
    ("angle", "expected"),
    [
        (None, [0, 15, 45, 75]),
        (52.5, [7.5, 22.5, 52.5, 82.5]),
        ([10, 40, 70, 25], [10, 40, 70, 25]),
    ],
)
def test_the_darkest_ink_is_at_45_degrees_unless_told(angle, expected, monkeypatch):
    inks = [YELLOW, ORANGE, BLUE, GREEN]
    flat = np.full((2, 2, 2, 4), 20000, np.uint16)
    monkeypatch.setattr("halftone_c.inks.tables.spot_tables", lambda *_: [flat])
    plates = ht.halftone_plates(
        np.zeros((256, 256), "u1") + 9, "clustered-dot", inks=inks, lpi=120, angle=angle
    )
    found = np.array([screen_angle(plate) for plate in dots_of(plates).transpose(2, 0, 1)])
    assert abs((found - expected + 45) % 90 - 45).max() < 1.5


@pytest.mark.parametrize("count", range(2, 10))
def test_any_number_of_screens_are_well_spaced(count):
    from halftone_c.inks.angles import usual_angles
    from halftone_c.inks.ink_set import Ink, InkSet

    grays = tuple(Ink(str(n), (200 - 20 * n,) * 3) for n in range(count))
    angles = np.array(usual_angles(InkSet(grays, None), 45))
    assert angles[-1] == 45
    around = np.sort(angles % 90)
    assert np.diff(around, append=around[0] + 90).min() >= min(15, 90 / count) - 1e-9
