"""A smallest dot and hole, for meshes and flexo plates."""

import numpy as np
import pytest
from scipy import ndimage, spatial

import halftone_c as ht


def whole_marks(pattern):
    """The labels of a pattern's marks, and those of the marks that no edge cuts."""
    labels, count = ndimage.label(pattern)
    cut = np.concatenate([labels[0], labels[-1], labels[:, 0], labels[:, -1]])
    return labels, np.setdiff1d(np.arange(1, count + 1), cut)


def least_mark(pattern):
    labels, whole = whole_marks(pattern)
    return np.bincount(labels.ravel())[whole].min(initial=pattern.size)


@pytest.mark.parametrize(
    ("lpi", "angle", "min_dot", "options"),
    [
        (45, 45, 9, {}),
        (100, 15, 4, {"shape": "elliptical"}),  # fine enough to have its moire removed
        (80, 22.5, 20, {"shape": "line"}),
        (90, 45, 6, {"lattice": "regular"}),
    ],
)
def test_no_dot_or_hole_is_smaller_and_every_tone_is_kept(lpi, angle, min_dot, options):
    mask = ht.masks.clustered_dot(lpi, angle, 720, min_dot=min_dot, **options)
    for level in [1, 2, *range(3, 253, 10), 253, 254]:
        dots = ht.threshold(np.full(mask.shape, level, np.uint8), mask).astype(bool)
        assert dots.mean() == pytest.approx(level / 255, abs=0.0005)
        assert min(least_mark(dots), least_mark(~dots)) >= min_dot, level
        assert abs(dots.sum() - dots.size * level / 255) <= min_dot / 2 + 1 + dots.size / 65535


def test_dots_stay_whole_across_the_tiles_edges():
    mask = ht.masks.clustered_dot(90, 22.5, 720, min_dot=9)
    for level in (5, 20, 35, 220, 235, 250):
        dots = np.tile(ht.threshold(np.full(mask.shape, level, np.uint8), mask) == 1, (2, 2))
        assert min(least_mark(dots), least_mark(~dots)) >= 9, level


@pytest.mark.parametrize("gray", [254, 1])
def test_the_fewer_dots_or_holes_are_evenly_spread(gray):
    tint = np.full((500, 500), gray, np.uint8)
    is_paper = np.asarray(ht.halftone(tint, "clustered-dot", dpi=720, lpi=45, min_dot=9))
    dots = is_paper if gray < 128 else ~is_paper
    labels, whole = whole_marks(dots)
    centres = ndimage.center_of_mass(dots, labels, whole)
    nearest = spatial.KDTree(centres).query(centres, k=2)[0][:, 1]
    assert nearest.min() > 0.6 * np.sqrt(9 * 255)  # of the side of the paper that a dot has


@pytest.mark.parametrize("printer", [ht.ToneCurve.from_dot_gain(25), ht.DotOverlap(1.3)], ids=str)
def test_dots_stay_whole_under_a_printer_model_and_in_a_file(printer, tmp_path):
    ht.masks.clustered_cmyk(120, 720, min_dot=5, angles=(15, 75)).save(tmp_path / "mask.npz")
    mask = ht.Mask.load(tmp_path / "mask.npz").compensated(printer)
    for level in range(2, 30, 3):
        dots = ht.threshold(np.full((*mask.shape, 2), level, np.uint8), mask)
        assert min(least_mark(dots[..., 0]), least_mark(dots[..., 1])) >= 5
    with pytest.raises(ValueError, match="compensated already"):
        mask.compensated(printer)


@pytest.mark.parametrize("min_dot", [12, 10**30])
def test_a_dot_must_fit_its_cell(min_dot):
    with pytest.raises(ValueError, match="a third of a dot's cell, which has 32 pixels"):
        ht.masks.clustered_dot(106, 45, 600, min_dot=min_dot)


def test_a_dot_may_be_just_a_third_of_its_cell():
    mask = ht.masks.clustered_dot(100, 0, 600, min_dot=12, lattice="regular")
    assert least_mark(ht.threshold(np.full(mask.shape, 20, np.uint8), mask)) == 12
