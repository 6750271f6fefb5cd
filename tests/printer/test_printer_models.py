import pickle

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.measures import drawn_coverage, seen_error
from tests.places import SAMPLES

METHODS = {
    "mask": lambda flat, p: ht.threshold(flat, ht.masks.blue_noise(32).compensated(p)),
    "clustered": lambda flat, p: ht.threshold(
        flat, ht.masks.clustered_dot(106, 45, 600).compensated(p)
    ),
    "diffusion": lambda flat, p: ht.diffuse(flat, printer=p),
    "hysteresis": lambda flat, p: ht.diffuse(flat, "levien", hysteresis=1, printer=p),
    "dbs": lambda flat, p: ht.dbs(flat, printer=p),
    "patterns": lambda flat, p: ht.dot_patterns(flat[::4, ::4], printer=p),
}


@pytest.mark.parametrize("rho", [1, 1.25, 1.4, 2**0.5])
def test_the_model_agrees_with_drawn_discs(rng, on_every_tier, rho):
    dots = rng.random((30, 75)) < 0.35
    printed = on_every_tier(lambda: ht.DotOverlap(rho).simulate(dots, edges="wrap"))
    np.testing.assert_allclose(printed, drawn_coverage(dots, rho, 200), atol=0.002)


@pytest.mark.parametrize("shape", [(1, 1), (1, 9), (9, 1), (2, 2), (5, 70)])
def test_paper_lies_beyond_the_edges(rng, shape):
    dots = rng.random((*shape, 2)) < 0.5
    printed = ht.DotOverlap([1.1, 1.3]).simulate(dots)
    for ink, rho in enumerate((1.1, 1.3)):
        expected = drawn_coverage(np.pad(dots[..., ink], 1), rho, 128)[1:-1, 1:-1]
        np.testing.assert_allclose(printed[..., ink], expected, atol=0.003)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
def test_every_method_prints_the_right_tone_in_each_ink(method):
    rhos, misses = (1.25, 1, 1.4), []
    for step in range(7):
        tones = np.roll(np.linspace(0.05, 0.95, 7), step)[:3]
        dots = METHODS[method](np.full((96, 160, 3), tones), ht.DotOverlap(rhos))
        printed = [drawn_coverage(dots[..., ink], rho).mean() for ink, rho in enumerate(rhos)]
        misses.append(abs(printed - tones))
    assert np.mean(misses, axis=0).max() <= 0.01


@pytest.mark.parametrize("method", METHODS)
def test_every_method_takes_a_tone_curve_for_each_ink(method):
    dots = METHODS[method](np.full((64, 128, 2), (0.7, 0.4)), ht.ToneCurve.from_dot_gain([20, -10]))
    assert dots.mean(axis=(0, 1)) == pytest.approx([0.5, 0.5], abs=0.01)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "printer", [ht.DotOverlap([1.414, 1, 1.2]), ht.ToneCurve([0, 0.2, 0.8, 1], [0, 0, 1, 1])]
)
def test_solids_stay_solid_on_every_tier(rng, on_every_tier, method, printer):
    coverage = rng.choice([0, 1, 0.5, 0.98], (10, 25, 3)).repeat(4, 0).repeat(4, 1)
    dots = on_every_tier(lambda: METHODS[method](coverage, printer))
    assert dots[coverage == 1].all() and not dots[coverage == 0].any()


def test_a_tiny_mask_is_compensated_exactly():
    rhos = 1.1, 1.3
    mask = ht.masks.bayer((2, 4)).compensated(ht.DotOverlap(rhos))
    for ink, rho in enumerate(rhos):
        printed = [drawn_coverage(mask.ranks[..., ink] < n, rho, 200).mean() for n in range(9)]
        midpoints = np.convolve(printed, [0.5, 0.5], "valid")
        assert mask.curve[:, ink] / 65535 == pytest.approx(midpoints, abs=0.002)


def test_the_database_holds_every_window_of_every_level():
    mask = ht.masks.blue_noise((12, 20))
    patterns = (
        np.pad(ht.threshold(np.full((12, 20), v, np.uint8), mask), ((0, 2), (0, 3)), "wrap")
        for v in range(256)
    )
    windows = {p[y : y + 3, x : x + 4].tobytes() for p in patterns for y, x in np.ndindex(12, 20)}
    database = ht.PatternDatabase.build((3, 4), 1.25, mask)
    assert sorted(p.tobytes() for p in database.patterns()) == sorted(windows)
    drawn = [drawn_coverage(p, 1.25, 128).mean() for p in database.patterns(slice(None, None, 20))]
    assert (
        database.tones[::20] == pytest.approx(drawn, abs=0.002)
        and (np.diff(database.tones) >= 0).all()
    )


@pytest.mark.parametrize("rho", [None, 1.25])
def test_selection_takes_the_candidate_with_the_least_filtered_error(rng, rho):
    """Equations 2 to 6 by FFT, over each 2x2 block of cells, against the selector's own choice."""
    from halftone_c.patterns import tables
    from halftone_c.patterns.database import kept_database

    printer = ht.DotOverlap(rho) if rho else None
    levels = rng.integers(60, 200, (5, 7))
    cell = height, width = 3, 4
    dots = ht.dot_patterns(levels / 255, cell=cell, dpi=(300, 150), printer=printer, carry=False)
    across, down = np.array([300, 150]) * 2 * 20 * np.tan(np.radians(0.5))  # pixels a degree
    u, v = np.meshgrid(np.fft.fftfreq(2 * width) * across, np.fft.fftfreq(2 * height) * down)
    f = np.hypot(u, v) / (0.15 * np.cos(4 * np.arctan2(v, u)) + 0.85)
    sensitivity = np.where(f > 6.53, 2.2 * (0.192 + 0.114 * f) * np.exp(-((0.114 * f) ** 1.1)), 1)
    prepared = tables.prepare(kept_database(cell, rho), (across, down))
    bits = np.arange(height)[:, None] * 8 + np.arange(width)
    offered = prepared.patterns.reshape(256, 4, 32, 1, 1) >> bits.astype(np.uint64) & np.uint64(1)

    def printed(page):
        return printer.simulate(page) if rho else page.astype(float)

    def error_of(y, x, cell):
        """What a cell adds to the print so far, less its tone, folded into its block."""
        page = np.pad(dots, ((height, 2 * height), (width, 2 * width)))
        top, left = (y + 1) * height, (x + 1) * width
        page[top + height :], page[top:, left:] = 0, 0
        before = printed(page)
        page[top : top + height, left : left + width] = cell
        added = printed(page) - before
        added[top : top + height, left : left + width] -= levels[y, x] / 255
        return added.reshape(4, 2 * height, 5, 2 * width).sum(axis=(0, 2))

    cells = dots.reshape(5, height, 7, width).transpose(0, 2, 1, 3)
    regrets, by_chance = [], []
    for y, x in np.ndindex(4, 6):
        earlier = sum(
            error_of(y + dy, x + dx, cells[y + dy, x + dx]) for dy, dx in ((0, 0), (0, 1), (1, 0))
        )

        def cost(cell, y=y + 1, x=x + 1, earlier=earlier):
            return (abs(np.fft.fft2(earlier + error_of(y, x, cell)) * sensitivity) ** 2).sum()

        chosen = cells[y + 1, x + 1]
        groups = [g for g in offered[levels[y + 1, x + 1]] if (g == chosen).all(axis=(1, 2)).any()]
        costs = max((list(map(cost, group)) for group in groups), key=min)
        regrets.append(cost(chosen) / min(costs) - 1)
        by_chance.append(np.mean(costs) / min(costs) - 1)
    # It drops faint waves, and takes ink that meets across a border to overlap at random.
    assert np.mean(regrets) < (0.05 if rho else 0.002) * np.mean(by_chance)


def test_without_the_carry_small_cells_have_too_few_tones():
    def miss(carry):
        tones = np.linspace(0.1, 0.9, 9)
        dots = (ht.dot_patterns(np.full((24, 38), t), cell=2, carry=carry) for t in tones)
        return abs([drawn_coverage(each, 1.25).mean() for each in dots] - tones).mean()

    assert miss(True) < 0.01 and miss(False) > 2 * miss(True)


@pytest.mark.slow
@pytest.mark.parametrize("cell", [2, (3, 5), 4, 6])
def test_selection_looks_better_than_random_choice(cell):
    def seen(selection):
        dots = ht.dot_patterns(np.full((32, 50), 0.4), cell=cell, selection=selection)
        return seen_error(drawn_coverage(dots, 1.25) - 0.4)

    assert (seen("csf") < seen("random")).all()


def test_version_1_files_still_open(tmp_path):
    models = {
        "overlap-v1.json": ht.DotOverlap([1.1, 1.2, 1.3]),
        "curve-v1.json": ht.ToneCurve([0, 0.5, 1], [0, 0.7, 1]),
    }
    for name, model in models.items():
        model.save(tmp_path / name)
        assert ht.printer.load(SAMPLES / name) == ht.printer.load(tmp_path / name) == model
        assert pickle.loads(pickle.dumps(model)) == model
    ht.PatternDatabase.load(SAMPLES / "patterns-v1.npz").save(tmp_path / "again.npz")
    database, flat = ht.PatternDatabase.load(tmp_path / "again.npz"), np.full((9, 9), 0.4)
    np.testing.assert_array_equal(
        ht.dot_patterns(flat, cell=2, database=database), ht.dot_patterns(flat, cell=2)
    )


def test_a_proof_has_the_models_tone(rng):
    dots, printer = rng.random((16, 25, 3)) < 0.2, ht.DotOverlap([1.3, 1.05, 1.4])
    light = ht.color.srgb_to_linear(np.asarray(ht.printer.proof(dots, printer)) / 255)
    printed = 1 - light.reshape(16, 8, 25, 8, 3).mean(axis=(1, 3))
    np.testing.assert_allclose(printed, printer.simulate(dots), atol=0.02)


def test_a_printer_implies_linear_light():
    dots = ht.halftone(Image.new("L", (128, 128), 128), "blue-noise", printer=ht.DotOverlap(1.25))
    assert 1 - drawn_coverage(~np.asarray(dots), 1.25).mean() == pytest.approx(0.216, abs=0.005)


FLAT = np.full((4, 4), 0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ht.DotOverlap(1.5), r"1 to sqrt\(2\)"),
        (lambda: ht.DotOverlap(1.2).simulate(FLAT), "0 or 1"),
        (lambda: ht.ToneCurve([0, 0.5, 0.7, 1], [0, 0.8, 0.7, 1]), "never fall"),
        (lambda: ht.diffuse(FLAT, printer=ht.DotOverlap([1, 1.2])), "for 2 ink"),
        (lambda: ht.diffuse(FLAT, printer=ht.DotOverlap(1.2), levels=4), "two levels"),
        (
            lambda: ht.threshold(FLAT, ht.masks.bayer(2).compensated(ht.DotOverlap(1)), levels=4),
            "two levels",
        ),
        (lambda: ht.dot_patterns(FLAT, cell=9), "2 to 8"),
        (lambda: ht.dot_patterns(FLAT, database=ht.PatternDatabase.build(2)), "cell, rho"),
        (lambda: ht.printer.load(SAMPLES / "mask-v1.png"), "mask-v1.png: "),
    ],
)
def test_bad_arguments_are_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
