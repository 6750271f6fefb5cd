"""`dbs` over a palette, and through the pipeline."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

import halftone_c as ht
from bench.colour_measures import noise
from bench.harness import photograph
from bench.measures import COLOR_CHECKER, light
from bench.pages import PANEL
from halftone_c.searching import blocks
from tests.searching import costs

CORNERS = [(0, 0, 0), (0, 0, 255), (255, 0, 0), (0, 255, 0), (255, 255, 255)]
LABEL = [(0, 0, 0), (255, 0, 0), (255, 255, 255)]
DRIVER = "black,white,yellow,red,blue,lime"
ROUND = ht.DotOverlap(1.25)


def indices(picture, method="dbs", palette=PANEL, **options):
    return np.asarray(ht.halftone(picture, method, palette=palette, **{"linear": True, **options}))


def flat(colour, height=64, width=96):
    return np.full((height, width, 3), colour, np.uint8)


def mixtures(rng, palette, shape):
    """A picture of colours that the palette can mix, and its light."""
    mixed = rng.dirichlet(np.full(len(palette), 3), shape) @ light(np.array(palette))
    picture = np.uint8(np.rint(255 * ht.color.linear_to_srgb(mixed)))
    return picture, light(picture)


def label_print(dots):
    """Black covers red, and both spread."""
    black, any_ink = ROUND.simulate(dots == 0), ROUND.simulate(dots <= 1)
    return np.stack([1 - black, 1 - any_ink, 1 - any_ink], axis=-1)


@pytest.fixture(scope="module")
def face():
    return photograph(mode="RGB")[60:160, 160:290]


def test_no_swap_improves_a_finished_search(rng):
    picture, wanted = mixtures(rng, CORNERS, (11, 13))

    def most_gain(method):
        dots = indices(picture, method, CORNERS, intent="absolute")
        moved = costs.swapped(dots, costs.SWAPS + costs.DIAGONALS + costs.SQUARE)
        cost, after = (
            costs.seen_in_colour(light(np.array(CORNERS))[each] - wanted) for each in (dots, moved)
        )
        return cost - after.min()

    assert most_gain("dbs") < 3e-4 < 3e-3 < most_gain("fine")


def test_round_dots_of_several_colours_are_costed_as_they_print(rng):
    picture, wanted = mixtures(rng, LABEL, (11, 13))

    def gains(method):
        dots = indices(picture, method, LABEL, intent="absolute", printer=ROUND)
        moved = costs.swapped(dots, costs.SWAPS)
        cost, *after = costs.seen_in_colour([label_print(each) for each in (dots, *moved)] - wanted)
        return (cost - after).clip(0).sum()

    assert gains("dbs") < 0.05 * gains("fine")


@pytest.mark.parametrize("options", [{}, {"palette": LABEL, "printer": ROUND}])
def test_tiers_and_threads_give_the_same_dots(monkeypatch, on_every_tier, face, options):
    monkeypatch.setattr(blocks, "_MOST_COLUMNS", 48)
    dots = on_every_tier(lambda: indices(face[:16], annealing=1, **options))
    np.testing.assert_array_equal(indices(face[:16], annealing=1, threads=2, **options), dots)
    assert (indices(face[:16], annealing=1, seed=1, **options) != dots).any()


@pytest.mark.parametrize("patch", [0, 8])
def test_a_flat_colour_has_less_noise_than_with_fine_and_the_same_mean(patch):
    ours, fine = (
        light(np.array(PANEL))[indices(flat(COLOR_CHECKER[patch]), method)]
        for method in ("dbs", "fine")
    )
    assert noise(ours) < 0.92 * noise(fine)
    assert ours.mean(axis=(0, 1)) == pytest.approx(fine.mean(axis=(0, 1)), abs=0.003)


def test_a_pictures_own_colours_have_less_error_than_with_fine(face):
    palette = Image.fromarray(face).quantize(64)

    def seen(method):
        shown = np.asarray(ht.halftone(face, method, palette=palette).convert("RGB"), float)
        return np.mean(ndimage.gaussian_filter((shown - face) @ [0.3, 0.6, 0.1], 1.2) ** 2)

    assert seen("dbs") < 0.9 * seen("fine")


def test_text_has_no_fringes_and_the_drivers_colours_stay_solid(face):
    picture = Image.new("RGB", (200, 100), "white")
    picture.paste(Image.fromarray(face), (70, 0))
    ImageDraw.Draw(picture).text((2, 2), "Black\ntext, 12", "black", font_size=20)
    dots = indices(picture, device_palette=DRIVER)
    assert set(dots[:, :70].flat) == {0, 1} and len(set(dots.flat)) == 6
    pixels = np.asarray(picture)
    assert (dots[pixels.min(axis=2) == 255] == 1).all() and not dots[pixels.max(axis=2) == 0].any()

    ImageDraw.Draw(picture).line((70, 50, 200, 60), "red")
    is_red = (np.asarray(picture) == (255, 0, 0)).all(axis=2)
    assert (indices(picture, palette=LABEL)[is_red] == 1).all()


@pytest.mark.parametrize(
    ("colour", "rows"), [((253,) * 3, 40), ((255, 255, 250), 40), ((235,) * 3, 1)]
)
def test_pale_tones_and_rules_keep_their_dots(colour, rows):
    picture = np.pad(flat(colour, rows, 400), ((4, 4), (0, 0), (0, 0)), constant_values=255)
    ours, fine = ((indices(picture, method) != 1).sum() for method in ("dbs", "fine"))
    assert fine > 10 and ours == pytest.approx(fine, rel=0.1)


@pytest.mark.parametrize(
    "options",
    [
        {"palette": "#fff,#555,#000,#aaa"},
        {"palette": "#222,#666,#ddd", "device_palette": "black,gray,white"},
        {"palette": "white,black", "printer": ROUND},
        {"palette": "black,gray,white", "printer": ht.ToneCurve.from_dot_gain(20)},
        {"palette": "red,white,black", "printer": ht.ToneCurve.from_dot_gain(20)},
        {"palette": "red,white,black", "printer": ROUND},
        {"palette": "red,blue"},
        {"palette": PANEL, "width": 70, "height": 30},
        {"levels": 4, "linear": True},
        {"levels": [0, 0.2, 1], "inks": "cmy", "printer": ht.ToneCurve.from_dot_gain(15)},
        {"inks": "cmyk", "light_inks": 0.3, "independent_inks": False},
        {"inks": "red", "paper": "black", "underbase": True, "independent_inks": False},
    ],
)
def test_options_combine_and_keep_the_colours_of_fine(face, options):
    def shown(method, **changed):
        picture = ht.halftone(face[:48, :64], method, **{**options, **changed})
        return light(np.asarray(picture.convert("RGB")))

    # A separation expects the colours of independent dots.
    ours, fine = shown("dbs"), shown("fine", independent_inks="inks" in options or None)
    assert (ours != fine).any()
    assert ours.mean(axis=(0, 1)) == pytest.approx(fine.mean(axis=(0, 1)), abs=0.02)


def test_further_inks_are_searched_alone_unless_they_are_in_register(face):
    def overprint(**options):
        return np.asarray(
            ht.halftone(face[:30, :40], "dbs", inks="cmyk", light_inks=0.3, **options)
        )

    np.testing.assert_array_equal(overprint(), overprint(independent_inks=True))
    assert (overprint() != overprint(independent_inks=False)).any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"palette": "black,gray,white", "printer": ROUND}, "two levels"),
        ({"palette": [(15 * n, 0, 255 - n) for n in range(17)], "printer": ROUND}, "up to 16"),
        ({"palette": PANEL, "levels": 4}, "does not apply with a palette"),
    ],
)
def test_what_no_device_could_use_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone(flat(99, 4, 4), "dbs", **options)
