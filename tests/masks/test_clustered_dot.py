import numpy as np
import pytest
from scipy import ndimage

import halftone_c as ht
from halftone_c.masks.clustered.design import SHAPES, usual_lpi


def measured_screen(ranks, dpi):
    """The ruling, and the angle modulo 90, of the strongest wave at quarter tone."""
    dots = ranks < ranks.size / 4
    spectrum = abs(np.fft.fft2(dots - dots.mean()))
    row, column = np.unravel_index(spectrum.argmax(), spectrum.shape)
    down, across = (
        np.fft.fftfreq(len(dots))[row] * dpi[1],
        np.fft.fftfreq(dots.shape[1])[column] * dpi[0],
    )
    return np.hypot(down, across), np.degrees(np.arctan2(-down, across))


def degrees_apart(a, b):
    return abs((a - b + 45) % 90 - 45)


def test_ruling_and_angle_are_reached_and_reported(rng):
    for _ in range(25):
        dpi = [(600, 600), (600, 300), (203.2, 203.2), (1200, 2400)][rng.integers(4)]
        lpi, angle = min(dpi) / rng.uniform(3.5, 14), rng.uniform(-180, 180)
        mask = ht.masks.clustered_dot(lpi, angle, dpi)
        ruling, direction = measured_screen(mask.ranks, dpi)
        assert ruling == pytest.approx(lpi, rel=0.01) and degrees_apart(direction, angle) <= 0.5
        assert (
            mask.info["lpi"] == pytest.approx(lpi, rel=0.01)
            and abs(mask.info["angle"] - angle) <= 0.5
        )
        assert mask.info["lpi"] == pytest.approx(ruling, rel=0.01) and mask.ranks.size >= 256


@pytest.mark.parametrize("shape", [*SHAPES, lambda x, y: abs(x) ** 3 + abs(y) ** 3])
def test_each_cell_holds_one_dot_of_one_size(shape):
    mask = ht.masks.clustered_dot(49, 15, 600, shape=shape)
    labels, _ = ndimage.label(ht.threshold(np.full((240, 240), 0.2), mask), np.ones((3, 3)))
    if shape == "line":
        assert 20 <= labels.max() <= 27
    else:
        sizes = np.bincount(labels.ravel())[np.unique(labels[20:-20, 20:-20])[1:]]
        assert np.ptp(sizes) <= 1 and sizes.mean() == pytest.approx(0.2 * 150, rel=0.03)


def test_a_regular_lattice_repeats_by_whole_pixels():
    mask = ht.masks.clustered_dot(100, 20, (600, 300), lattice="regular")
    # The steps are 6 across and 1 up, and 2 across and 3 down: a cell of 20 pixels.
    assert (mask.info["lpi"], mask.info["angle"]) == pytest.approx(
        (30 * 10**0.5, 18.4349), abs=1e-3
    )
    dots = mask.ranks < mask.ranks.size * 7 / 20
    for step in (-1, 6), (3, 2):
        np.testing.assert_array_equal(np.roll(dots, step, (0, 1)), dots)


def test_the_usual_ruling_suits_the_lower_resolution():
    for dpi in (600, 300), (300, 600):
        assert usual_lpi(dpi) == pytest.approx(53.03, abs=0.01)


def test_the_cmyk_set_has_its_angles_and_no_slow_moire():
    mask = ht.masks.clustered_cmyk(133, (600, 800))
    for plane, angle in zip(mask.ranks.transpose(2, 0, 1), (15, 75, 0, 45), strict=True):
        ruling, direction = measured_screen(plane, (600, 800))
        assert ruling == pytest.approx(133, rel=0.01) and degrees_apart(direction, angle) <= 0.5
    # Cyan and magenta beat exactly at black's frequency, and so leave no slow wave with it.
    dots = mask.ranks < mask.ranks[..., 0].size / 2
    paper = (~dots[..., [0, 1, 3]]).all(axis=2)
    assert strongest_wave(paper, below=30 / 600) < 0.01


def strongest_wave(pattern, below):
    frequency = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, pattern.shape), indexing="ij"))
    return 2 * abs(np.fft.fft2(pattern - pattern.mean(), norm="forward"))[frequency < below].max()


@pytest.mark.parametrize(
    ("lpi", "angle"),
    [
        (85, 0),
        (100, 45),
        (133, 45),
        (142, 58),
        (150, 45),
        (150, 37),
        (166, 70.7),
        (160, 45),
        (170, 0),
    ],
)
def test_fine_dots_do_not_beat_with_the_pixels_and_stay_compact(lpi, angle):
    ranks = ht.masks.clustered_dot(lpi, angle, 600).ranks
    patterns = [ranks < level / 255 * ranks.size for level in range(4, 255, 4)]
    assert max(strongest_wave(each, lpi / 2.2 / 600) for each in patterns) < 0.025
    # A disc of a quarter of a cell has this many sides of pixels around it.
    quarter, diameter = ranks < ranks.size / 4, 600 / lpi / np.pi**0.5
    sides = sum((np.roll(quarter, 1, axis) != quarter).mean() for axis in (0, 1))
    assert sides * (600 / lpi) ** 2 < 1.1 * 4 * diameter


@pytest.mark.parametrize("dpi", [(1200, 300), (300, 1200)])
def test_the_beat_is_evened_out_on_paper_at_unequal_resolutions(dpi):
    ranks = ht.masks.clustered_dot(85, 15, dpi).ranks
    on_paper = ranks.repeat(1200 // dpi[1], axis=0).repeat(1200 // dpi[0], axis=1)
    patterns = [on_paper < tone * ranks.size for tone in np.linspace(0.1, 0.9, 9)]
    assert max(strongest_wave(each, 85 / 2.2 / 1200) for each in patterns) < 0.025


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lpi": 150, "dpi": (600, 300)}, "too fine.*limit is 120 lpi"),
        ({"lpi": 0.1}, "too coarse"),
        ({"shape": "star"}, "round"),
        ({"shape": lambda x, y: 1}, "one finite number"),
        ({"angle": float("nan")}, "finite"),
    ],
)
def test_bad_arguments_are_explained(options, message):
    with pytest.raises(ValueError, match=message):
        ht.masks.clustered_dot(**{"lpi": 60, "angle": 45, "dpi": 600, **options})


@pytest.mark.parametrize("dpi", [(109.933, 105.62222), 203, 333.33333])
def test_the_finest_ruling_that_an_error_names_is_accepted(dpi):
    with pytest.raises(ValueError, match="the limit is") as refusal:
        ht.masks.clustered_dot(500, 45, dpi)
    limit = float(str(refusal.value).split()[-2])
    assert ht.masks.clustered_dot(limit, 45, dpi).ranks.size > 1
