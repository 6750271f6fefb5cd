"""A first plate of opaque white, and its choke."""

import numpy as np
import pytest
from scipy import ndimage

import halftone_c as ht
from bench.ink_measures import BLUE, PINK, RISO, encoded, oklab_distance, overprinted
from bench.measures import COLOR_CHECKER, light
from tests.pipeline.stages import coverage

WHITE, SHIRT = (255, 255, 255), (20, 20, 24)
ON_A_SHIRT = {"inks": RISO, "paper": SHIRT, "underbase": True}


def tints(colours, **options):
    return coverage(np.array([colours], np.uint8), **options)[0] / 65535


def test_it_follows_lightness_on_dark_stock(rng):
    found = tints([(0, 0, 0), SHIRT, WHITE, BLUE], **ON_A_SHIRT)
    assert found.tolist() == [[0, 0, 0, 0], [0, 0, 0, 0], [1, 0, 0, 0], [1, 1, 0, 0]]

    grays = tints([(v, v, v) for v in range(40, 256, 5)], **ON_A_SHIRT)
    assert (np.diff(grays[:, 0]) > 0).all() and grays[:, 1:].max() < 0.1

    wanted = overprinted(rng.random((200, 4)), RISO, SHIRT)
    printed = overprinted(tints(encoded(wanted), **ON_A_SHIRT, intent="absolute"), RISO, SHIRT)
    assert oklab_distance(printed, wanted).mean() < 0.4


def test_transparency_fades_into_the_stock(on_every_tier):
    fading = [(*PINK, alpha) for alpha in range(256)]
    found = on_every_tier(lambda: tints(fading, **ON_A_SHIRT))
    assert not found[0].any() and found[-1].tolist() == [1, 0, 1, 0]
    opacity = np.linspace(0, 1, 256)[:, None]
    blend = opacity * light(np.array(PINK)) + (1 - opacity) * light(np.array(SHIRT))
    assert (
        oklab_distance(overprinted(found, RISO, SHIRT), blend)[32:].max() < 6
    )  # the colour eases in
    assert abs(np.diff(found, axis=0)).max() < 0.08
    assert tints([(*WHITE, 51)], **ON_A_SHIRT).tolist() == [[0.2, 0, 0, 0]]


@pytest.mark.parametrize(("paper", "black"), [("#202020", 0), ("gold", 1)])
def test_black_ink_needs_no_white_and_dark_stock_no_black(paper, black):
    found = tints([(0, 0, 0), WHITE], paper=paper, underbase=True)
    assert found.tolist() == [[0, black], [1, 0]]


@pytest.mark.parametrize("inks", ["gray", "cmyk", RISO], ids=len)
def test_on_clear_film_it_is_the_pictures_alpha(inks, rng):
    picture = rng.integers(0, 256, (9, 70, 4), np.uint8)
    found = coverage(picture, inks=inks, underbase=True)
    np.testing.assert_array_equal(found[..., 0], picture[..., 3] * np.uint16(257))
    np.testing.assert_array_equal(found[..., 1:], coverage(picture, inks=inks))
    assert coverage(picture[..., :3], inks=inks, underbase=True)[..., 0].min() == 65535


def test_a_profile_separates_the_colour_that_lies_on_it(profiles):
    options = {"profile": profiles / "default_cmyk.icc"}
    shirt = {**options, "paper": "black", "underbase": True}
    assert tints([(0, 0, 0), WHITE], **shirt).tolist() == [[0] * 5, [1, 0, 0, 0, 0]]
    vivid = [(255, 120, 60), (90, 160, 255)]  # which need all of the white
    found = tints(vivid, **shirt)
    assert found[:, 0].min() > 0.97 and abs(found[:, 1:] - tints(vivid, **options)).max() < 0.06
    assert tints(COLOR_CHECKER[-2:], **shirt)[:, 0].max() < 0.15


def test_a_white_ink_is_the_underbase():
    ramp = np.tile(np.arange(256, dtype=np.uint8), (64, 1))
    plates = ht.halftone_plates(ramp, inks="chalk=f8f8f0", paper="black")
    assert list(plates) == ["chalk"]
    assert 1 - np.mean(plates["chalk"]) == pytest.approx(
        light(np.dstack([ramp] * 3)).mean(), abs=0.01
    )


@pytest.mark.parametrize(
    ("options", "across", "down"),
    [({"choke": 3}, 3, 3), ({"choke": "0.5mm", "dpi": (300, 100)}, 6, 2), ({"choke": "0mm"}, 0, 0)],
)
def test_choke_erodes_all_but_the_thin_parts(options, across, down, rng, on_every_tier):
    picture = np.zeros((70, 90, 4), np.uint8)
    blobs = ndimage.gaussian_filter(rng.normal(size=(70, 90)), (4, 7))
    picture[..., 3] = np.where(blobs > -0.02, rng.integers(90, 256, (70, 90)), 0)
    options = {**options, "underbase": True, "width": 90, "height": 70, "fit": "stretch"}
    found = on_every_tier(lambda: coverage(picture, **options))

    def swept(operation, image, across, down):
        y, x = np.ogrid[-down : down + 1, -across : across + 1]
        ellipse = (x / (across + 0.5)) ** 2 + (y / (down + 0.5)) ** 2 <= 1
        return operation(image, footprint=ellipse, mode="constant")

    white = picture[..., 3].astype(int) * 257
    to_core = np.ceil(1.5 * np.array([across, down])).astype(int)
    cores = swept(ndimage.grey_erosion, white, *to_core)
    wide = swept(ndimage.grey_dilation, cores, *np.ceil(1.5 * to_core).astype(int))
    kept = 2 * swept(ndimage.grey_erosion, white, across, down) + (white - 2 * wide).clip(0)
    np.testing.assert_array_equal(found[..., 0], np.minimum(kept, white))
    assert (kept < white).any() == (across > 0)
    np.testing.assert_array_equal(found[..., 1], picture[..., 3] * np.uint16(257))


@pytest.mark.parametrize("slant", [0, 0.3, 1])
def test_no_stroke_loses_all_of_its_white(slant):
    rows, columns = np.indices((60, 100))
    for width in range(1, 26, 2):
        art = np.zeros((60, 100, 3), np.uint8)
        art[(columns - 10 - slant * rows) // width == 0] = PINK
        white = coverage(art, **ON_A_SHIRT, choke=4)[20:40, :, 0] > 60000
        kept = white.sum(axis=1)
        assert kept.min() >= min(width, 3) and (width < 21 or kept.max() <= width - 8)


@pytest.mark.parametrize("alpha", [255, 160])
def test_soft_edges_leave_no_slivers_of_white_and_no_holes(alpha):
    art = np.zeros((40, 40, 4), np.uint8)
    art[8:32, 8:32], art[15:25, 19:21] = (*BLUE, alpha), 255
    white = coverage(art, **ON_A_SHIRT, choke=5, width=130, resample="smooth")[..., 0]
    assert white[36:94, 36:94].min() > 0.9 * 257 * alpha
    white[29:101, 29:101] = 0
    assert white.max() < 0.01 * 65535


def test_an_enlarged_underbase_never_reaches_past_its_colour():
    art = np.zeros((30, 30, 4), np.uint8)
    art[8:22, 8:22] = (*PINK, 220)  # which is solid pink on a tint of white
    found = coverage(art, **ON_A_SHIRT, width=60).astype(int)
    assert (found[..., 0] <= found[..., 2] + 500).all()


def test_white_with_little_colour_on_it_is_not_choked():
    art = np.zeros((30, 60, 3), np.uint8)
    art[5:25, 5:25], art[5:25, 40:42] = PINK, (255, 255, 235)
    white = coverage(art, **ON_A_SHIRT, choke=2)[..., 0] > 60000
    expected = np.zeros((30, 60), bool)
    expected[7:23, 7:23] = expected[5:25, 40:42] = True
    np.testing.assert_array_equal(white, expected)


@pytest.mark.parametrize("size", [{}, {"sharpen": 2, "width": 70, "height": 70}], ids=str)
def test_bands_of_any_height_give_the_same_plates(size, rng, monkeypatch):
    monkeypatch.setattr("halftone_c._arrays._BAND_SAMPLES", 200)
    picture = rng.integers(0, 256, (31, 40, 4), np.uint8)
    options = {**ON_A_SHIRT, **size, "choke": 4, "method": "fine"}
    pipeline = ht.Pipeline(picture.shape, **options)
    rows = np.vstack([pipeline.process(band) for band in np.array_split(picture, 9)])
    plates = ht.halftone_plates(picture, **options, threads=3)
    assert pipeline.ink_names == list(plates)
    np.testing.assert_array_equal(rows == 0, np.dstack(list(plates.values())))


def test_white_alone_never_falls_as_the_picture_lightens():
    white = tints([(v, v, v) for v in range(256)], inks="white", paper="gray")[:, 0]
    assert not white[:129].any() and (np.diff(white) >= 0).all()
