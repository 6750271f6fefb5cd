import itertools

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import ConvexHull, Delaunay

import halftone_c as ht
from bench.colour_measures import panel_noise
from bench.harness import photograph
from bench.measures import light, panel_errors
from bench.pages import PANEL, PANELS
from halftone_c.palettes import hull, mixtures

SIX = [(0, 0, 0), (255, 255, 255), (255, 0, 0), (255, 255, 0), (0, 0, 255), (0, 255, 0)]
WEB = list(itertools.product(range(0, 256, 51), repeat=3))
PALETTES = {
    "panel": PANEL,
    "six": SIX,
    "red": SIX[:3],
    "four": [(10, 7, 14), (173, 178, 174), (172, 128, 0), (85, 24, 14)],
    "grays": [(gray,) * 3 for gray in (255, 0, 30, 90, 100, 140, 150, 200, 201, 230, 240, 250)],
    "measured grays": [(26, 13, 35), (185, 202, 205)],
    "greens": [(15, 56, 15), (48, 98, 48), (139, 172, 15), (155, 188, 15)],
    "no black": [(255, 255, 255), (0, 255, 255), (255, 0, 255), (255, 255, 0)],
    "web": WEB,
}
MEASURED = ("panel", "four", "measured grays", "greens")  # if they are given with linear
MASKS = ["bayer", "blue-noise", "green-noise", "clustered-dot"]
FACE = photograph("astronaut", "RGB")[40:200, 130:330]


def flat(colour, size=(256, 256)):
    return Image.new("RGB", size, colour)


def shown(picture, method="floyd-steinberg", **options):
    return np.asarray(ht.halftone(picture, method, **options).convert("RGB"))


@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "balanced", "blue-noise"])
@pytest.mark.parametrize("panel", PANELS)
def test_a_panel_keeps_hues_and_shades(panel, method):
    colors = PANELS[panel]
    errors = panel_errors(
        lambda chart: ht.halftone(chart, method, palette=colors, linear=True), colors
    )
    assert errors.mean_hue < 2 and errors.worst_hue < 15
    assert errors.lightness < 0.08 and errors.gray_steps_lost == 0


@pytest.mark.parametrize("method", ["floyd-steinberg", "blue-noise"])
@pytest.mark.parametrize("palette", ["panel", "red", "web"])
def test_the_absolute_intent_leaves_mixable_colours_alone(rng, palette, method):
    colors = np.array(PALETTES[palette])
    for shares in rng.dirichlet(np.full(len(colors), 4 / len(colors) + 0.3), 5):
        mixed = tuple(np.rint(255 * ht.color.linear_to_srgb(shares @ light(colors))).astype(int))
        found = shown(flat(mixed), method, palette=colors, linear=True, intent="absolute")
        assert light(found).mean(axis=(0, 1)) == pytest.approx(light(np.array(mixed)), abs=0.008)


@pytest.mark.parametrize("method", [*ht.KERNELS, *MASKS, "threshold"])
def test_gray_takes_only_grays_and_keeps_its_tone(method):
    camera = photograph("camera")[::2, ::2]
    for colors in (SIX, SIX[:3], PANEL):
        options = {"palette": colors, "intent": None if method == "threshold" else "perceptual"}
        indices = np.asarray(ht.halftone(np.dstack([camera] * 3), method, **options))
        assert indices.max() == 1
        assert method in ("threshold", "atkinson") or indices.mean() == pytest.approx(
            camera.mean() / 255, abs=0.01
        )
    assert not np.ptp(shown(camera, method, palette=WEB), axis=2).any()


@pytest.mark.parametrize("method", [*ht.KERNELS, *MASKS])
def test_every_kernel_and_mask_mixes_the_colour_on_every_tier(on_every_tier, method):
    for colors in (SIX, WEB):
        options = {"palette": colors, "intent": "absolute"}
        found = on_every_tier(
            lambda options=options: shown(flat((200, 120, 70), (150, 128)), method, **options)
        )
        assert found.mean(axis=(0, 1)) == pytest.approx(
            (200, 120, 70), abs=25 if method == "atkinson" else 2.5
        )


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("method", ["floyd-steinberg", "fine", "balanced", "bayer", "threshold"])
@pytest.mark.parametrize("palette", PALETTES)
def test_exact_colours_stay_and_the_order_changes_nothing(rng, palette, method, linear):
    colors = np.uint8(PALETTES[palette])
    indices, exact = rng.integers(0, len(colors), FACE.shape[:2]), rng.random(FACE.shape[:2]) < 0.3
    picture = np.where(exact[..., None], colors[indices], FACE)
    result = ht.halftone(picture, method, palette=colors, linear=linear)
    if not (linear and palette in MEASURED and method != "threshold"):
        np.testing.assert_array_equal(np.asarray(result)[exact], indices[exact])
    reordered = shown(picture, method, palette=colors[::-1], linear=linear)
    np.testing.assert_array_equal(reordered, result.convert("RGB"))


def test_a_palette_of_grays_goes_by_luminance():
    for colour, luminance in (("red", 0.2127), ("lime", 0.7152), ("blue", 0.0722)):
        for colors in ("black,white", PALETTES["measured grays"]):
            indices = np.asarray(ht.halftone(flat(colour), palette=colors, linear=True))
            assert indices.mean() == pytest.approx(luminance, abs=0.004)
    np.testing.assert_array_equal(
        shown(FACE, "balanced", palette="white,black"), shown(FACE, "balanced")
    )


def test_a_spot_colour_is_used_only_for_hues_near_it():
    measured = [(5, 5, 5), (200, 200, 200), (120, 15, 5)]
    for colors in (SIX[:3], measured):
        reds = {
            name: (np.asarray(ht.halftone(flat(name), palette=colors, linear=True)) == 2).mean()
            for name in ("red", "salmon", "yellow", "lime", "blue")
        }
        assert reds["red"] == 1 and reds["salmon"] > 0.4
        assert reds["yellow"] == reds["lime"] == reds["blue"] == 0


@pytest.mark.parametrize("panel", PANELS)
def test_pure_red_is_the_panels_red(panel):
    red = 4 if len(PANELS[panel]) == 7 else 3
    assert (
        np.asarray(ht.halftone(flat("red"), palette=PANELS[panel], linear=True)) == red
    ).mean() > 0.95


@pytest.mark.parametrize("method", ["fine", "balanced"])
@pytest.mark.parametrize("turns", [0, 1])
def test_a_pale_rule_is_kept_on_a_two_colour_label(method, turns):
    label = np.full((40, 1000, 3), 255, np.uint8)
    label[20] = 204
    indices = np.asarray(ht.halftone(np.rot90(label, turns), method, palette=SIX[:3]))
    assert (indices == 0).sum() == pytest.approx(200, rel=0.25)


def test_fine_has_the_least_noise_on_a_panel():
    assert (
        panel_noise(lambda image: ht.halftone(image, "fine", palette=PANEL, linear=True), PANEL)
        < 2.1
    )


@pytest.mark.parametrize("intent", ["perceptual", "absolute"])
@pytest.mark.parametrize("palette", ["panel", "red", "four", "no black"])
def test_colours_out_of_reach_do_not_bleed(palette, intent):
    picture, options = (
        flat((150, 120, 110), (600, 300)),
        {"palette": PALETTES[palette], "intent": intent},
    )
    alone = shown(picture, **options)[200:].mean(axis=(0, 1))
    picture.paste("cyan", (0, 0, 600, 200))
    assert shown(picture, **options)[206:222].mean(axis=(0, 1)) == pytest.approx(alone, abs=3)


@pytest.mark.parametrize("method", MASKS[:2])
def test_with_a_mask_a_change_stays_where_it_is(method):
    changed = FACE.copy()
    changed[50:60, 50:60] = 0
    before, after = (shown(each, method, palette=PANEL) for each in (FACE, changed))
    after = after.copy()
    after[50:60, 50:60] = before[50:60, 50:60]
    np.testing.assert_array_equal(after, before)
    part = shown(FACE[33:, 71:], method, palette=PANEL, origin=(33, 71))
    np.testing.assert_array_equal(part, before[33:, 71:])


def test_threshold_takes_the_nearest_colour(rng):
    picture = rng.integers(0, 256, (50, 200, 3)).astype(np.uint8)
    distances = np.linalg.norm(picture[:, :, None] - np.array(PANEL), axis=3)
    taken = np.take_along_axis(
        distances, np.asarray(ht.halftone(picture, "threshold", palette=PANEL))[..., None], 2
    )
    assert (taken[..., 0] - distances.min(axis=2)).max() < 0.5


def test_threshold_gives_a_flat_colour_one_colour_even_at_a_tie(on_every_tier):
    for colour in ("yellow", "magenta"):
        found = on_every_tier(lambda c=colour: shown(flat(c), "threshold", palette=SIX[:3]))
        assert (found == found[0, 0]).all()


def test_threshold_keeps_a_panels_plain_colours_apart():
    picture = np.uint8([[(0, 0, 0), (255, 255, 255), (255, 0, 0), (0, 255, 0), (0, 0, 255)]])
    device = "black,white,yellow,red,blue,lime"
    assert (shown(picture, "threshold", palette=PANEL, device_palette=device) == picture).all()


@pytest.mark.parametrize("method", ["fine", "balanced", "blue-noise", "threshold"])
def test_one_colour_twice_is_that_colour(method):
    assert (shown(FACE, method, palette="red,red") == (255, 0, 0)).all()


@pytest.mark.parametrize("method", ["fine", "balanced", "blue-noise"])
def test_padding_and_transparency_are_as_the_pictures_white(method):
    def sides(palette):
        clear = np.zeros((128, 128, 4), np.uint8)
        page = shown(clear, method, palette=palette, linear=True, width=384, height=128)
        return page[:, :128], page[:, 128:256]

    assert (np.array(sides("navy,ivory,orange,teal")) == (255, 255, 240)).all()
    mixed = np.mean(sides("black,red,lime,blue"), axis=(1, 2))
    np.testing.assert_allclose(mixed, 85, atol=4)


def test_the_device_palette_changes_only_what_is_written():
    result = ht.halftone(FACE, palette=PANEL, device_palette="black,white,yellow,red,blue,lime")
    np.testing.assert_array_equal(result, ht.halftone(FACE, palette=PANEL, linear=True))
    assert result.getpalette()[6:12] == [255, 255, 0, 255, 0, 0]
    with pytest.raises(ValueError, match="device_palette has 2 colours, and palette 6"):
        ht.halftone(FACE, palette=PANEL, device_palette="black,white")


@pytest.mark.parametrize("method", ["floyd-steinberg", "bayer"])
@pytest.mark.parametrize("colors", ["red,black,white", "white,black", "red,white,black,black,red"])
def test_packed_rows_and_padding_follow_the_given_order(method, colors):
    options = {"palette": colors, "width": 301, "height": 80}
    indices = np.asarray(ht.halftone(FACE, method, **options))
    assert (indices[:, :90] == colors.split(",").index("white")).all()
    packed = ht.Pipeline(FACE.shape, method, packed=True, **options).process(FACE)
    bits = packed.shape[1] * 8 // 301
    values = np.unpackbits(packed, axis=1).reshape(80, -1, bits) @ (1 << np.arange(bits)[::-1])
    np.testing.assert_array_equal(values, np.pad(indices, ((0, 0), (0, values.shape[1] - 301))))


@pytest.mark.parametrize("suffix", ["pbm", "png", "tif"])
def test_separate_writes_a_plate_for_each_colour_but_the_paper(cli, tmp_path, suffix):
    Image.fromarray(FACE).save(tmp_path / "in.png")
    cli("render", "in.png", f"out.{suffix}", "--palette", "red,white,black,#0078bf", "--separate")
    indices = np.asarray(ht.halftone(FACE, palette="red,white,black,#0078bf"))
    assert len(list(tmp_path.glob("out*"))) == 3
    for index, name in ((0, "red"), (2, "black"), (3, "0078bf")):
        with Image.open(tmp_path / f"out-{name}.{suffix}") as plate:
            np.testing.assert_array_equal(~np.asarray(plate), indices == index)


def test_hulls_and_tetrahedra_are_scipys(rng):
    points = rng.random((40, 3))

    def as_sets(faces):
        return {frozenset(face) for face in faces.tolist()}

    assert as_sets(hull.convex_hull(points).faces) == as_sets(ConvexHull(points).simplices)
    ours, theirs = as_sets(mixtures.simplices(points)[0]), as_sets(Delaunay(points).simplices)
    assert ours == theirs


def test_any_palette_gives_a_picture(rng):
    for count in (2, 2, 3, 3, 4, 4, 5, 6, 9, 50):
        for spread in (255, 3):
            colors = np.unique(
                rng.integers(0, spread + 1, (count, 3)) * rng.integers(0, 2, 3).clip(count > 3),
                axis=0,
            )
            colors = np.vstack([colors, [1, 2, 250]])
            for method, options in (
                ("balanced", {"linear": True}),
                ("bayer", {"intent": "absolute"}),
                ("bayer", {}),
            ):
                assert np.asarray(
                    ht.halftone(FACE[:20], method, palette=colors, **options)
                ).max() < len(colors)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"palette": SIX, "levels": 4}, "levels does not apply with a palette"),
        ({"palette": SIX, "intent": "saturation"}, "perceptual, absolute"),
        ({"palette": SIX, "method": "threshold", "intent": "absolute"}, "mixes nothing"),
        ({"device_palette": SIX}, "without a palette"),
    ],
)
def test_what_does_not_apply_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone(FACE, **options)


def test_repeated_colours_do_not_change_the_default_intent():
    green = np.full((32, 32, 3), (0, 255, 0), np.uint8)
    few, padded = (ht.halftone(green, palette="black,white,red" + ",red" * n) for n in (0, 20))
    assert few.convert("RGB").tobytes() == padded.convert("RGB").tobytes()
