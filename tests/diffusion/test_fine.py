import re
from functools import partial

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage, stats

import halftone_c as ht
from bench import colour_measures, drivers
from bench.harness import photograph
from bench.measures import cluster_size, overlap, peak, picture_error, streaks
from bench.quality_diffusion import flat_patch, over_pillow
from bench.quality_drivers import HIGHLIGHTS, over_the_mask
from tests.conftest import missing
from tests.places import ROOT
from training import cost, kernel, source, tables

fine = partial(ht.diffuse, kernel="fine")
TABLES = (ROOT / "csrc/src/diffusion/fine_tables.inc").read_text()


def shipped_table(name):
    rows = re.search(rf" {name} = {{{{(.*?)}}}};", TABLES, re.DOTALL)[1]
    return np.array(re.findall(r"-?\d+", rows), int).reshape(16, 16)


@pytest.mark.parametrize("serpentine", [True, False])
def test_every_dot_follows_from_the_table(serpentine, on_every_tier):
    """The errors are worked out again from the dots, in floats, as the manual describes them."""
    levels = photograph("coffee", size=(104, 44)).clip(1, 254)
    dots = on_every_tier(lambda: fine(levels, serpentine=serpentine))
    table = shipped_table("PLAIN" if serpentine else "RASTER_PLAIN") / 128
    from_end = np.minimum(levels, 255 - levels).reshape(44, -1, 8).mean(axis=2).repeat(8, axis=1)
    classes = np.minimum(1 + from_end / 3, 1375 / 256 + from_end / 12).astype(int)
    classes[:2] = 0  # next to the paper above the page
    received, misses = np.zeros((46, 108)), []
    for y in range(44):
        way = -1 if serpentine and y % 2 else 1
        for x in range(104)[::way]:
            row, tone = table[classes[y, x]], levels[y, x] / 255
            value = tone + received[y, x + 2]
            if y >= 2 and 2 <= x < 102:
                ridge = tone - levels[y, [x - 1, x + 1]].mean() / 255
                threshold = 0.5 + row[kernel.SLOPE] * (tone - 0.5) - ridge / 4
                margin = value - threshold if dots[y, x] else threshold - value
                misses.append(-margin - row[kernel.NOISE] / 2)
            weights = np.r_[0, 0, 0, row[kernel.WEIGHTS]].reshape(3, 5)[:, ::way]
            received[y : y + 3, x : x + 5] += (value - dots[y, x]) * weights
    assert max(misses) < 0.01


def test_photographs_have_less_seen_error_than_by_either_driver():
    ratios = over_pillow(fine)
    assert stats.gmean(ratios) < 0.42 and ratios[0] < 0.92


@pytest.mark.parametrize("name", [drivers.EVENTONE, drivers.ETS])
def test_the_drivers_halftone_truly_and_are_beaten(name):
    rival = drivers.installed().get(name) or missing(name)
    coverage = ~photograph("chelsea", size=(301, 200))
    ours, theirs = (picture_error(dither(coverage) - coverage / 255) for dither in (fine, rival))
    assert (ours < theirs).all() and (theirs[0] < 1.5 * ours[0])
    tint = np.full((200, 203, 4), (25, 51, 102, 13), np.uint8)
    assert rival(tint)[64:].mean(axis=(0, 1)) == pytest.approx([0.1, 0.2, 0.4, 0.05], abs=0.01)


def test_no_level_has_a_texture_or_the_wrong_tone():
    for level in range(1, 255):
        dots = flat_patch("fine", level / 255)
        assert peak(dots) < 150 and streaks(dots) < 1.15, level
        assert dots.mean() * 255 == pytest.approx(level, abs=0.2)
        if min(level, 255 - level) in HIGHLIGHTS:
            assert over_the_mask(dots, level) < (1.01 if level in (2, 253) else 1), level


@pytest.mark.parametrize("size", [(64, 90), (301, 47)])
def test_a_small_page_keeps_every_tone_with_its_edges(size):
    for level in range(256):
        mean = fine(np.full(size, level, np.uint8), seed=level).mean()
        assert mean * 255 == pytest.approx(level, abs=1), level


def test_sixteen_bits_print_tones_between_the_levels():
    for sample in (64, 385, 32896 + 128, 65535 - 130):
        dots = fine(np.full((700, 500), sample, np.uint16))
        assert dots[200:].mean() * 65535 == pytest.approx(sample, abs=12)


@pytest.mark.parametrize("negative", [False, True])
@pytest.mark.parametrize("width", [1, 2, 3, 5])
@pytest.mark.parametrize("tone", [0.2, 0.5, 0.9])
def test_a_rule_keeps_its_ink_at_any_angle(tone, width, negative):
    for degrees in (0, 1, 5, 20, 33, 45, 70, 90, 110, 135, 175):
        line = Image.new("L", (420, 420))
        half = 200 * np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        ImageDraw.Draw(line).line([*(210 - half), *(210 + half)], 1, width)
        page = np.asarray(line) * np.uint8(round(255 * tone))
        dots = 1 - fine(~page, seed=degrees) if negative else fine(page, seed=degrees)
        assert 0.8 < dots.sum() * 255 / page.sum() < 1.25, degrees


@pytest.mark.parametrize("options", [{}, {"hysteresis": 1.5}, {"printer": ht.DotOverlap(1.25)}])
@pytest.mark.parametrize("above", [0, 0.02, 0.5, 1])
@pytest.mark.parametrize(("tone", "height"), [(0.2, 1), (0.03, 16)])
def test_pale_marks_start_at_once_whatever_lies_above(tone, height, above, options):
    page = np.zeros((80, 1500))
    page[:, 0] = 0.5  # so that no row is blank, which would be a short cut
    page[:40], page[50 : 50 + height] = above, tone
    dots = fine(page, **options)
    printed = options["printer"].simulate(dots) if "printer" in options else dots
    assert 0.8 < printed[48:, 9:].sum() / page[48:, 9:].sum() < 1.25


def test_a_point_with_more_ink_than_a_dot_prints():
    page = np.zeros((300, 600))
    for dy, dx in np.ndindex(2, 2):
        page[5 + dy :: 10, 5 + dx :: 10] = 0.4
    assert fine(page).reshape(30, 10, 60, 10).any(axis=(1, 3)).all()


@pytest.mark.parametrize(
    ("outside", "inside"), [(5, 150), (128, 250), (60, 255), (250, 10), (2, 254)]
)
def test_a_hard_edge_is_straight_and_does_not_ring(outside, inside):
    """Averaged along the edge, the tone is near at every pixel, and right from the third on."""
    page = np.full((96, 4000), outside, np.uint8)
    page[32:64] = inside
    for turned in (page, page.T):
        error = (fine(turned) - turned / 255).mean(axis=int(turned is page))
        away = np.r_[8:29, 35:61, 67:88]
        assert abs(ndimage.uniform_filter1d(error, 3)[away]).max() < 0.025
        assert abs(error).max() < 0.15


@pytest.mark.parametrize("printer", [None, ht.DotOverlap(1.41)])
def test_the_error_recovers_from_any_picture(printer, rng):
    """A filter with negative weights could run away. Its error would then spoil the tint below."""
    rough = [rng.integers(0, 256, (60, 512)), rng.choice([1, 254], (60, 512))]
    rough += [rng.choice([0, 1, 128, 255], (30, 64)).repeat(2, axis=0).repeat(8, axis=1)]
    page = np.vstack([*rough * 4, np.full((16, 512), 100)]).astype(np.uint8)
    dots = fine(page, printer=printer)
    printed = printer.simulate(dots) if printer else dots
    assert abs(ndimage.uniform_filter(printed - 100 / 255, 8)[-10:-4, 8:-8]).max() < 0.1


def test_light_tints_are_smooth_and_colours_do_not_shift():
    apart = partial(fine, independent_inks=True)
    assert colour_measures.ink_noise(fine) < 1 < 1.4 < colour_measures.ink_noise(apart)
    assert colour_measures.colour_shifts(fine, colour_measures.checker_tints()).mean() < 1


@pytest.mark.parametrize("inks", [2, 3, 4, 6])
def test_inks_keep_their_tones_and_keep_apart(inks, on_every_tier):
    tint = np.linspace(0.04, 0.12, inks)
    flat = np.full((160, 300, inks), tint)
    dots = on_every_tier(lambda: fine(flat))
    assert dots.mean(axis=(0, 1)) == pytest.approx(tint, abs=0.001)
    assert overlap(dots[..., [0, 1, 3]] if inks == 4 else dots[..., :2]) < 0.2
    np.testing.assert_array_equal(fine(flat, threads=3), dots)

    alone = fine(flat, independent_inks=True)
    assert overlap(alone) == pytest.approx(1, abs=0.25)
    np.testing.assert_array_equal(alone[..., 0], fine(flat[..., 0]))
    np.testing.assert_array_equal(fine(flat, independent_inks=True, threads=3), alone)


def test_grays_of_four_inks_stay_neutral():
    for colours, black in np.ndindex(5, 5):
        tint = [0.03 + colours / 12] * 3 + [0.03 + black / 8]
        light = colour_measures.ideal_light(fine(np.full((200, 300, 4), tint)))
        assert np.ptp(light.mean(axis=(0, 1))) < 0.01, tint


@pytest.mark.parametrize(("name", "inks"), [("stucki", 4), ("fine", 1)])
def test_independent_inks_is_refused_where_it_would_do_nothing(name, inks):
    with pytest.raises(ValueError, match="independent_inks applies only"):
        ht.diffuse(np.zeros((4, 4, inks)), name, independent_inks=True)


def test_interference_takes_the_place_of_deciding_together(on_every_tier):
    flat = np.full((160, 200, 4), 0.15)
    apart, close = (on_every_tier(partial(fine, flat, interference=s)) for s in (-0.2, 0.2))
    assert overlap(apart) < 0.7 and overlap(close) > 2
    assert [dots[8:, 8:-8].mean() for dots in (apart, close)] == pytest.approx(
        [0.15] * 2, abs=0.001
    )


def test_hysteresis_gives_clusters_without_stripes():
    for tone in (0.1, 0.2, 0.3, 0.7):
        plain, dots = (flat_patch("fine", tone, hysteresis=h) for h in (0, 1.5))
        minority = tone < 0.5
        assert cluster_size(dots == minority) > 2.5 * cluster_size(plain == minority)
        assert streaks(dots) < 1.4 and dots.mean() == pytest.approx(tone, abs=0.002)


@pytest.mark.parametrize("rho", [1.05, 1.25, 1.4])
def test_a_simulated_print_has_less_seen_error_than_by_balanced(rho):
    printer, page = ht.DotOverlap(rho), ~photograph("coffee") / 255
    ours, balanced = (
        picture_error(printer.simulate(ht.diffuse(page, name, printer=printer)) - page)
        for name in ("fine", "balanced")
    )
    assert stats.gmean(ours / balanced) < 0.7


@pytest.mark.parametrize("rho", [1.1, 1.25, 1.4])
def test_nearly_black_marks_are_not_pitted_under_a_printer_model(rho, rng):
    marks = np.outer(np.arange(120) % 15 < 11, np.arange(200) % 13 < 9)
    page = marks * rng.uniform(0.99, 1, marks.shape)
    holes = (fine(page, printer=ht.DotOverlap(rho)) != marks).sum()
    assert holes <= (0 if rho < 1.3 else 0.01 * marks.sum())  # the largest dots close a hole


@pytest.mark.parametrize(
    ("rho", "hysteresis", "tone"),
    [(1, 0, 0.03), (1.25, 0, 0.993), (1.41, 0, 0.985), (0, 1.5, 0.25)],
)
def test_raster_order_is_no_grainier_than_balanced(rho, hysteresis, tone):
    """Weights that were trained on alternating rows grow streaks at these tones."""
    printer = ht.DotOverlap(rho) if rho else None

    def grain(name):
        page = np.full((220, 160), tone)
        dots = ht.diffuse(page, name, printer=printer, hysteresis=hysteresis, serpentine=False)
        printed = printer.simulate(dots) if printer else dots.astype(float)
        return ndimage.gaussian_filter(printed, 2)[80:-8, 16:-16].std()

    assert grain("fine") < 1.1 * grain("balanced")


@pytest.mark.parametrize("levels", [4, 16, (0, 0.15, 0.5, 1)])
def test_levels_have_less_seen_error_than_by_balanced(levels):
    page = ~photograph("chelsea")
    steps = np.array(levels) if isinstance(levels, tuple) else np.linspace(0, 1, levels)
    ours, balanced = (
        picture_error(steps[ht.diffuse(page, name, levels=levels)] - page / 255)
        for name in ("fine", "balanced")
    )
    assert stats.gmean(ours / balanced) < 0.8


def test_a_gradient_has_no_line_where_it_crosses_a_level():
    ramp = np.tile(np.linspace(0.25, 0.75, 500), (800, 1))
    for page in (ramp, ramp[:, ::-1]):
        error = fine(page, levels=4) - 3 * page
        assert abs(error.mean(axis=0)).max() < 0.1


def test_halftone_the_command_and_bands_give_the_same_dots(cli):
    photo = photograph(mode="RGB", size=(150, 110))
    Image.fromarray(photo).save("photo.png")
    for flags, options in ((), {}), (("--independent-inks",), {"independent_inks": True}):
        wanted = np.asarray(ht.halftone(photo, "fine", inks="cmyk", **options))
        cli("render", "photo.png", "out.tif", "--method", "fine", "--inks", "cmyk", *flags)
        np.testing.assert_array_equal(ht.halftone("out.tif", "threshold"), wanted)
        pipeline = ht.Pipeline(photo.shape, "fine", inks="cmyk", **options)
        bands = [pipeline.process(band) for band in np.array_split(photo, 9)]
        np.testing.assert_array_equal(np.vstack(bands) * 255, wanted)


def test_the_shipped_tables_are_as_the_training_writes_them():
    shipped = {use: shipped_table(use.name) for use in tables.USES}
    for_palettes = np.array(re.findall(r"(-?\d+) / 128", TABLES), int)
    assert source.as_c(shipped, for_palettes) == TABLES
    assert for_palettes.sum() == 128
    for table in shipped.values():
        assert table[:, kernel.WEIGHTS].sum(axis=1).tolist() == [128] * 16


def test_training_improves_on_floyd_steinbergs_weights(tool):
    tool("cc", "--version")
    start = np.array([56, 0, 0, 24, 40, 8, 0, 0, 0, 0, 0, 0, 64, 0, 8, 48])
    patch = kernel.Patch(0.16)
    trained = tables.ClassTrainer(tables.USES[0], kernel.class_of(0.16, False), start).train(8)
    before, after = (
        cost.Texture.of(kernel.diffuse(np.array([row] * 16), patch), patch)
        for row in (start, trained)
    )
    assert after.log_error < before.log_error - 0.1
