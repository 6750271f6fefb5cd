import pickle
import threading

import numpy as np
import pytest

import halftone_c as ht

# As their authors give them; the current pixel is in the middle of the top row.
PUBLISHED = {
    "floyd-steinberg": (16, [[0, 0, 7], [3, 5, 1]]),
    "jarvis-judice-ninke": (48, [[0, 0, 0, 7, 5], [3, 5, 7, 5, 3], [1, 3, 5, 3, 1]]),
    "stucki": (42, [[0, 0, 0, 8, 4], [2, 4, 8, 4, 2], [1, 2, 4, 2, 1]]),
    "burkes": (32, [[0, 0, 0, 8, 4], [2, 4, 8, 4, 2]]),
    "sierra": (32, [[0, 0, 0, 5, 3], [2, 4, 5, 4, 2], [0, 2, 3, 2, 0]]),
    "sierra-two-row": (16, [[0, 0, 0, 4, 3], [1, 2, 3, 2, 1]]),
    "sierra-lite": (4, [[0, 0, 2], [1, 1, 0]]),
    "atkinson": (8, [[0, 0, 0, 1, 1], [0, 1, 1, 1, 0], [0, 0, 1, 0, 0]]),
    "shiau-fan": (8, [[0, 0, 0, 4, 0], [1, 1, 2, 0, 0]]),
    "shiau-fan-2": (16, [[0, 0, 0, 0, 8, 0, 0], [1, 1, 2, 4, 0, 0, 0]]),
    "levien": (2, [[0, 0, 1], [0, 1, 0]]),
}


def worst_decision(coverage, dots, weights_at, serpentine, levels=2):
    """Follows our dots with the textbook scan in floats: how far was any from the nearest level?

    Diffusion is chaotic, so two scans part at their first near tie. This one cannot.
    """
    height, width = coverage.shape
    wanted = np.pad(coverage * (levels - 1.0), ((0, 4), (4, 4)))
    worst = 0
    for y in range(height):
        way = -1 if serpentine and y % 2 else 1
        for x in range(width)[::way]:
            error = wanted[y, x + 4] - dots[y, x]
            excusable = (error < 0 and dots[y, x] == 0) or (error > 0 and dots[y, x] == levels - 1)
            worst = max(worst, 0 if excusable else abs(error) - 0.5)
            weights = weights_at(coverage[y, x])[:, ::way]
            rows, reach = len(weights), weights.shape[1] // 2
            wanted[y : y + rows, x + 4 - reach : x + 5 + reach] += error * weights
    return worst


@pytest.mark.parametrize("name", PUBLISHED)
@pytest.mark.parametrize(("serpentine", "levels"), [(True, 2), (False, 2), (True, 5)])
def test_presets_follow_the_textbook_scan(rng, on_every_tier, name, serpentine, levels):
    divisor, weights = PUBLISHED[name]
    coverage = rng.integers(1, 255, (24, 70)) / 255
    options = {"serpentine": serpentine, "levels": levels}
    dots = on_every_tier(lambda: ht.diffuse(coverage, name, **options))
    assert worst_decision(coverage, dots, lambda _: np.divide(weights, divisor), **options) < 0.002
    own = ht.diffuse(coverage, ht.Kernel(weights, divisor=divisor), **options)
    np.testing.assert_array_equal(own, dots)


def test_ostromoukhov_takes_its_weights_from_the_input_level(rng):
    published = {1: (13, 0, 5), 5: (47, 3, 28), 125: (65, 18, 17), 127: (4, 1, 1)}
    published |= {255 - level: parts for level, parts in published.items()}

    def weights_at(coverage):
        ahead, behind, below = published[round(coverage * 255)]
        return np.array([[0, 0, ahead], [behind, below, 0]]) / (ahead + behind + below)

    coverage = rng.choice(list(published), (24, 70)) / 255
    assert worst_decision(coverage, ht.diffuse(coverage, "ostromoukhov"), weights_at, True) < 0.002


@pytest.mark.parametrize("kernel", ["ulichney", "zhou-fang"])
def test_randomised_kernels_break_up_the_checkerboard(kernel):
    flat = np.full((128, 128), 128, np.uint8)

    def strongest_line(dots):
        return abs(np.fft.fft2(dots - dots.mean())).max()

    first, second = (ht.diffuse(flat, kernel, seed=seed, edge_noise=False) for seed in (0, 1))
    assert strongest_line(first) < 0.5 * strongest_line(ht.diffuse(flat))
    assert (first != second).mean() > 0.2


@pytest.mark.slow
@pytest.mark.parametrize("kernel", [name for name in ht.KERNELS if name != "atkinson"])
def test_every_flat_level_keeps_its_tone(kernel):
    for level in range(256):
        dots = ht.diffuse(np.broadcast_to(np.uint8(level), (512, 512)), kernel)
        assert abs(np.count_nonzero(dots) / dots.size * 255 - level) <= 0.5, level


@pytest.mark.parametrize("kernel", ["floyd-steinberg", "stucki"])
@pytest.mark.parametrize("start", [0, 20000, 32736, 65535 - 64])
def test_sixteen_bit_input_keeps_twelve_bits(kernel, start):
    flats = (np.full((2048, 512), start + 16 * step, np.uint16) for step in range(5))
    tones = [ht.diffuse(flat, kernel, edge_noise=True).mean() for flat in flats]
    assert np.diff(tones) * 4096 == pytest.approx(1, abs=0.7)


@pytest.mark.parametrize("kernel", ht.KERNELS)
@pytest.mark.parametrize("hysteresis", [0, 2])
def test_solids_stay_solid(rng, on_every_tier, kernel, hysteresis):
    stripes = np.tile(rng.choice([0, 255, 1, 254, 100, 127], (1, 300, 4)), (200, 1, 1))
    speckle = rng.choice([0, 255, 127, 128], stripes.shape)
    coverage = np.concatenate([stripes, speckle]).astype(np.uint8)
    for serpentine in (True, False):
        options = {"hysteresis": hysteresis, "serpentine": serpentine}
        dots = on_every_tier(lambda options=options: ht.diffuse(coverage, kernel, **options))
        assert not dots[coverage == 0].any() and dots[coverage == 255].all()


@pytest.mark.parametrize("width", [*range(1, 20), 255, 256, 257, 1000])
def test_any_bands_give_the_whole_images_bits(rng, width):
    coverage = rng.random((30, width, 2))
    options = {"kernel": "stucki", "hysteresis": 1, "interference": -0.2, "seed": 3}
    diffuser = ht.Diffuser(width, 2, **options)
    for _ in range(2):
        bands = np.split(coverage, np.sort(rng.integers(0, 30, 6)))
        dots = np.concatenate([diffuser.process(band) for band in bands])
        np.testing.assert_array_equal(dots, ht.diffuse(coverage, **options))
        diffuser.reset()


def test_threads_types_and_packing_change_nothing(rng):
    coverage = rng.integers(0, 256, (700, 131, 5), np.uint8)
    options = {"kernel": "zhou-fang", "hysteresis": [0, 1, 2, 3, 0.5]}
    dots = ht.diffuse(coverage, **options)
    for twin in (coverage / 255, (coverage.astype(np.uint16) * 257).astype(">u2")):
        np.testing.assert_array_equal(ht.diffuse(twin, threads=3, **options), dots)
    packed = ht.diffuse(coverage, packed=True, threads=2, **options)
    np.testing.assert_array_equal(packed, np.packbits(dots.transpose(2, 0, 1), axis=-1))


def test_256_levels_return_the_input(rng):
    coverage = rng.integers(0, 256, (20, 300), np.uint8)
    np.testing.assert_array_equal(ht.diffuse(coverage, levels=256), coverage)


def test_a_second_thread_is_refused_while_the_first_works():
    page = np.broadcast_to(np.uint8(85), (20000, 2048))
    diffuser, results = ht.Diffuser(2048, packed=True), []
    worker = threading.Thread(target=lambda: results.append(diffuser.process(page)))
    worker.start()
    while not diffuser._busy.locked():  # seen only if the kernel released the GIL
        assert worker.is_alive()
    with pytest.raises(RuntimeError, match="another thread"):
        diffuser.process(page[:1])
    worker.join()
    np.testing.assert_array_equal(results[0], ht.diffuse(page, packed=True))


def test_kernels_pickle_and_take_an_origin():
    kernel = ht.Kernel([[0, 0, 0, 4], [1, 1, 2, 0]], divisor=8, origin=2)
    assert pickle.loads(pickle.dumps(kernel)) == ht.Kernel.named("shiau-fan")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kernel": "floyd"}, "unknown kernel 'floyd'.*floyd-steinberg"),
        ({"kernel": [[0.5, 0, 0.5]]}, "look ahead"),
        ({"kernel": [[0, 0, 7], [3, 5, 1]]}, "fixed-point range.*divide"),
        ({"kernel": [[0] * 18 + [1]]}, "at most 8 pixels"),
        ({"kernel": [[0, 0, 0.6], [0, 0.6, 0]]}, "diverge"),
        ({"kernel": [[0, 0, 0, 1, -1], [0, 1, -1, 1, 0]]}, "diverge"),
        ({"kernel": [[0, 0, np.nan]]}, "finite"),
        ({"kernel": [[0, 1]]}, "middle"),
        ({"kernel": np.zeros((3, 3, 2, 3))}, "for 3 inks.*has 4"),
        ({"hysteresis": 5}, "fixed-point range"),
        ({"hysteresis": [1, 2]}, r"\(4, 4\), got \(2,\)"),
        ({"interference": -0.5}, "diverge"),
        ({"interference": np.zeros((4, 4))}, "diagonal"),
        ({"seed": 1, "edge_noise": False}, "seed does not apply"),
        ({"seed": -1}, "seed must be"),
        ({"coverage": np.zeros((2, 2)), "interference": 0.1}, "one ink"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ht.diffuse(**{"coverage": np.zeros((4, 4, 4)), **options})


def test_rows_of_the_wrong_width_are_explained():
    with pytest.raises(ValueError, match=r"\(height, 8\), got \(2, 9\)"):
        ht.Diffuser(8).process(np.zeros((2, 9)))
