"""`dbs` for inks: one or several, at two levels or more, with square dots or round."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage, stats

import halftone_c as ht
from bench.colour_measures import LIGHT_TINTS, checker_tints, ideal_light
from bench.harness import photograph
from bench.measures import light, peak, picture_error
from bench.pages import PANEL
from halftone_c.searching import blocks, eye, inks, moves
from tests.searching import costs

DROPS = [0, 0.15, 0.5, 1]
SPOT_INKS = np.array([(0, 120, 191), (255, 72, 176)])
SMALL = (13, 19)  # on which the search goes on until no move is left


def coverages_of(levels):
    return np.array(levels) if np.ndim(levels) else np.linspace(0, 1, levels)


def seen_error(dither, coverage, levels=2):
    return stats.gmean(picture_error(coverages_of(levels)[dither(coverage)] - coverage / 255))


def fine(coverage, **options):
    return ht.diffuse(coverage, "fine", **options)


@pytest.fixture(scope="module")
def face():
    return ~photograph()[30:180, 120:320]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "_MOST_ROWS", 44)
    monkeypatch.setattr(blocks, "_MOST_COLUMNS", 48)


@pytest.mark.parametrize("levels", [2, 5, DROPS])
def test_no_move_improves_one_ink(rng, levels):
    wanted, shown = rng.uniform(0.1, 0.7, SMALL), coverages_of(levels)
    kinds = [*costs.SWAPS, *costs.SQUARE, *moves.SLANTED_PAIRS, *moves.WIDE_PAIRS]

    def most_gain(dots):
        moved = costs.stepped(dots, np.sign(wanted - shown[dots]).astype(int), kinds)
        cost, after = (costs.seen(shown[each] - wanted, eye.ONE_INK) for each in (dots, moved))
        return (cost - after.min()) / np.diff(shown).max() ** 2

    assert (
        most_gain(ht.dbs(wanted, levels=levels))
        < 2e-4
        < 2e-3
        < most_gain(fine(wanted, levels=levels))
    )


@pytest.mark.parametrize(("levels", "colours"), [(2, None), (3, SPOT_INKS)])
def test_no_move_improves_the_light_of_several_inks(rng, levels, colours):
    solids = (
        light(colours) if levels == 3 else np.array([(0, 1, 1), (1, 0, 1), (1, 1, 0), (0, 0, 0)])
    )
    wanted, shown = rng.uniform(0.05, 0.7, (9, 11, len(solids))), coverages_of(levels)

    def cost(dots):
        printed, expected = (
            np.prod(1 - each[..., None] * (1 - solids), axis=-2) for each in (shown[dots], wanted)
        )
        own = costs.seen(np.moveaxis(shown[dots] - wanted, -1, -3), inks.TOGETHER.own_blurs)
        return costs.seen_in_colour(printed - expected) + own.sum(axis=-1)

    def most_gain(dots):
        gains = []
        for ink in range(len(solids)):
            directions = np.sign(wanted - shown[dots]).astype(int)[..., ink]
            planes = costs.stepped(
                dots[..., ink], directions, costs.SWAPS + costs.DIAGONALS + costs.SQUARE
            )
            moved = dots[None].repeat(len(planes), axis=0)
            moved[..., ink] = planes
            gains.append(cost(dots) - cost(moved).min())
        return max(gains)

    dots = ht.dbs(wanted, levels=levels, ink_colors=None if colours is None else colours / 255)
    assert most_gain(dots) < 1e-4 < 1e-3 < most_gain(fine(wanted, levels=levels))


def test_few_moves_improve_a_print_of_round_dots(rng):
    """Some are left, since a move is only costed if it looks promising for square dots."""
    wanted, printer = rng.uniform(0.3, 0.8, SMALL), ht.DotOverlap(1.25)

    def gains(dots):
        moved = costs.stepped(dots, 1 - 2 * dots.astype(int), costs.SWAPS + costs.SQUARE)
        errors = np.array([printer.simulate(each) for each in (dots, *moved)]) - wanted
        cost, *after = costs.seen(errors, eye.ONE_INK)
        return (cost - after).clip(0).sum()

    assert gains(ht.dbs(wanted, printer=printer)) < 0.02 * gains(fine(wanted, printer=printer))


@pytest.mark.parametrize(
    ("count", "options"),
    [
        (1, {}),
        (1, {"levels": DROPS}),
        (1, {"printer": ht.DotOverlap(1.3)}),
        (4, {"levels": 3}),
        (3, {"printer": ht.DotOverlap([1, 1.2, 1.4])}),
    ],
)
def test_tiers_and_threads_give_the_same_dots(rng, on_every_tier, small_blocks, count, options):
    coverage = rng.random((9, 91, count))
    dots = on_every_tier(lambda: ht.dbs(coverage, annealing=1, **options))
    np.testing.assert_array_equal(ht.dbs(coverage, annealing=1, threads=3, **options), dots)
    assert (dots != ht.dbs(coverage, annealing=1, seed=1, **options)).any()


def test_a_photograph_has_far_less_error_than_pillows(face):
    pillows = seen_error(lambda c: np.uint8(~np.asarray(Image.fromarray(~c).convert("1"))), face)
    assert seen_error(ht.dbs, face) < 0.3 * pillows
    assert seen_error(lambda c: ht.dbs(c, annealing=0), face) > 1.05 * seen_error(ht.dbs, face)


@pytest.mark.parametrize("levels", [4, 16, DROPS])
def test_levels_have_half_the_error_of_balanced(face, levels):
    ours = seen_error(lambda c: ht.dbs(c, levels=levels), face, levels)
    assert ours < 0.5 * seen_error(lambda c: ht.diffuse(c, "balanced", levels=levels), face, levels)


@pytest.mark.parametrize("levels", [6, 16, [0, 0.2, 0.4, 1]])
@pytest.mark.parametrize("count", [1, 3])
def test_a_tone_that_is_a_level_stays_solid(rng, levels, count):
    tones = rng.choice([0, 51, 102, 255, 30, 80, 200], (8, 8, count)).astype(np.uint8)
    coverage = tones.repeat(4, axis=0).repeat(4, axis=1)
    shown = 255 * coverages_of(levels)[ht.dbs(coverage, levels=levels)]
    is_a_level = coverage % 51 == 0
    assert shown[is_a_level] == pytest.approx(coverage[is_a_level])


def test_levels_take_a_tone_curve():
    curve = ht.ToneCurve.from_dot_gain(20)
    dots = ht.dbs(np.full((64, 64), 0.7), levels=4, printer=curve)
    assert dots.mean() / 3 == pytest.approx(0.5, abs=0.005) and set(dots.flat) == {1, 2}


@pytest.mark.parametrize("printer", [None, ht.DotOverlap(1.25)])
@pytest.mark.parametrize(("level", "rows"), [(1, 60), (5, 16), (51, 1), (253, 16)])
def test_pale_tones_and_rules_keep_the_ink_that_fine_gives_them(printer, level, rows):
    page = np.pad(np.full((rows, 600), level, np.uint8), ((8, 8), (0, 0)))
    dots = ht.dbs(page, printer=printer)
    assert dots[8:-8].sum() == dots.sum() == fine(page, printer=printer).sum() > 0


def test_the_dots_of_a_pale_rule_do_not_wander():
    page = np.pad(np.full((1, 2000), 8, np.uint8), ((2, 2), (0, 0)))
    assert (ht.dbs(page, annealing=40) & fine(page)).sum() > 0.7 * fine(page).sum()


@pytest.mark.parametrize("options", [{}, {"inks": "cmy"}, {"palette": PANEL}])
def test_lone_dots_do_not_slide_along_a_gradient(options):
    ramp = np.uint8(np.linspace(0, 60, 52)).reshape(1, -1).repeat(400, axis=0)
    ours, start = (
        np.asarray(ht.halftone(ramp, method, linear=True, **options).convert("RGB"))[:, :18, 1]
        > 150
        for method in ("dbs", "fine")
    )
    assert ours.sum() > 0.55 * start.sum() > 8


@pytest.mark.parametrize("level", [64, 85, 127, 170])
def test_no_lattice_forms(level):
    assert peak(ht.dbs(np.full((256, 256), level, np.uint8))) < 300


def test_blocks_leave_no_seams(small_blocks):
    error = ht.dbs(np.full((400, 120), 0.3)) - 0.3
    by_column = (ndimage.gaussian_filter(error, 1.5)[8:-8, 8:-8] ** 2).mean(axis=0)
    assert by_column.max() < 1.4 * by_column.mean()


def test_a_dot_can_cross_any_border_of_blocks(small_blocks):
    """Each square of four pixels lies within some block, so every swap can be tried."""
    page = 100, 130
    squares = np.zeros((99, 129), bool)

    def mark(block, _progress):
        rows, columns = block.in_page
        squares[rows.start : rows.stop - 1, columns.start : columns.stop - 1] = True
        assert block.shape[0] <= 44 and block.shape[1] <= 48

    blocks.search_each(mark, page, 1, lambda done: None)
    assert squares.all()


@pytest.mark.parametrize("tint", [LIGHT_TINTS[2], checker_tints()[0]])
def test_inks_together_have_less_noise_than_fine_and_the_colour_of_independent_dots(tint):
    def noise(printed):
        return ndimage.gaussian_filter(printed @ [0.2, 0.7, 0.1], 1.2)[8:-8, 8:-8].std()

    coverage = np.full((80, 96, 4), tint, np.uint8)
    ours = ideal_light(ht.dbs(coverage))
    assert noise(ours) < 0.8 * noise(ideal_light(fine(coverage)))
    assert noise(ours) < 0.6 * noise(ideal_light(ht.dbs(coverage, independent_inks=True)))
    assert ours.mean(axis=(0, 1)) == pytest.approx(ideal_light(np.divide(tint, 255)), rel=0.015)


def test_inks_of_unknown_colours_are_searched_one_by_one(rng):
    coverage = rng.random((20, 30, 2))
    np.testing.assert_array_equal(ht.dbs(coverage), ht.dbs(coverage, independent_inks=True))
    assert (ht.dbs(coverage) != ht.dbs(coverage, ink_colors=SPOT_INKS / 255)).any()


@pytest.mark.parametrize("shape", [(0, 5), (5, 0, 3), (1, 1), (1, 300, 4), (300, 1), (2, 2, 16)])
def test_any_shape_of_page_and_its_progress(shape):
    done = []
    assert ht.dbs(np.full(shape, 0.4), progress=done.append).shape == shape
    assert np.diff(done).min(initial=0) > -1e-9
    assert 0 in shape or done[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"levels": 4, "printer": ht.DotOverlap(1.2)}, "two levels"),
        ({"levels": 1}, "levels must be"),
        ({"ink_colors": [(0, 0, 1), (1, 0, 0)]}, "ink_colors must be 1 sRGB"),
        ({"independent_inks": True}, "only to several inks"),
        ({"annealing": -1}, "annealing must be"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ht.dbs(np.zeros((4, 4)), **options)
