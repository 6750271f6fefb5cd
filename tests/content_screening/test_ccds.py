import itertools

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage import color, morphology

import halftone_c as ht
from bench.harness import photograph
from bench.pages import artwork
from bench.quality_ccds import tone_error
from bench.speed_printing import cmyk_page
from halftone_c import content_screening as stages


def window_terms(lab, sigmas):
    """For each offset of the window: the neighbours, their squared distance and delta E."""
    sigma = 0.02 * np.hypot(*lab.shape[:2])
    reach = int(np.ceil(sigmas * sigma))
    padded = np.pad(lab, ((reach, reach), (reach, reach), (0, 0)), constant_values=np.nan)
    for dy, dx in np.ndindex(2 * reach + 1, 2 * reach + 1):
        other = padded[dy : dy + lab.shape[0], dx : dx + lab.shape[1]]
        yield (
            other,
            ((dy - reach) ** 2 + (dx - reach) ** 2) / sigma**2,
            ((other - lab) ** 2).sum(axis=2),
        )


@pytest.mark.slow
def test_the_bilateral_filter_follows_equations_1_to_7(on_every_tier):
    lab = color.rgb2lab(photograph("coffee", "RGB")[100:220:2, 100:400:2]).astype(np.float32)
    clusters = stages.cluster_colors(lab)
    sigmas = stages.range_sigmas(lab, clusters)
    ratios = np.nanmean(
        [delta / spatial for _, spatial, delta in window_terms(lab, 8) if spatial], axis=0
    )
    assert sigmas == pytest.approx(
        np.sqrt(2 * ndimage.mean(ratios, clusters, range(len(sigmas)))), rel=0.04
    )
    sums, total = 0, 0
    for other, spatial, delta in window_terms(lab, 2):
        weight = np.nan_to_num(np.exp(-spatial / 2 - delta / (2 * sigmas[clusters] ** 2)))[
            ..., None
        ]
        sums, total = sums + weight * np.nan_to_num(other), total + weight
    ours = on_every_tier(lambda: stages.bilateral_filter(lab, clusters))
    assert np.linalg.norm(ours - sums / total, axis=2).mean() < 1


@pytest.mark.parametrize("count", [1, 2, 4])
def test_the_elbow_finds_the_number_of_colours(rng, count):
    centres = np.array([[20, 0, 0], [40, 60, 20], [60, -50, 30], [80, 0, -60]])[:count]
    truth = rng.integers(0, count, (32, 50))
    noise = rng.normal(0, 0.1 if count == 1 else 2, (32, 50, 3))
    np.testing.assert_array_equal(stages.cluster_colors(centres[truth] + noise), truth)


@pytest.mark.parametrize("other", [(60, -20, 20), (60, 20, 20), (60, 0, 0)])
def test_an_edge_of_hue_alone_is_found(other):
    lab = np.full((60, 60, 3), (60.0, 20, -20))
    lab[:, 30:] = other
    edges = stages.find_edges(stages.bilateral_filter(lab, stages.cluster_colors(lab)))
    assert set(np.nonzero(edges)[1]) <= {29, 30} and (edges.sum(axis=1) == 1).all()


def test_gradients_follow_equations_8_and_10(rng):
    lab = rng.normal(0, 10, (16, 25, 3))
    across, down = (
        np.dstack([ndimage.sobel(lab[..., k], axis, mode="nearest") / 8 for k in range(3)])
        for axis in (1, 0)
    )
    size, angle = np.hypot(across, down), np.arctan2(down, across)
    between = angle[..., 1] - angle[..., 2]
    chroma = (
        size[..., 1] ** 2 + size[..., 2] ** 2 + 2 * size[..., 1:].prod(2) * abs(np.cos(between))
    )
    np.testing.assert_allclose(stages.color_gradients(lab), [size[..., 0], chroma**0.5], atol=1e-3)


@pytest.mark.parametrize(
    ("step", "found"), [((16, 16, 0), False), ((24, 0, 0), True), ((0, 12, 12), True)]
)
def test_lightness_and_chroma_meet_the_threshold_apart(step, found):
    """A step's gradient is half of it. Equation 9 would find the first, and miss the last."""
    lab = np.full((30, 30, 3), 40.0)
    lab[:, 15:] += step
    assert stages.find_edges(lab, threshold=10).any() == found


def test_an_edge_goes_on_while_it_keeps_two_fifths_of_the_threshold():
    lab = np.zeros((100, 30, 3))
    lab[:, 15:, 0] = np.linspace(24, 0, 100)[:, None]
    assert np.nonzero(stages.find_edges(lab, threshold=10))[0].max() == pytest.approx(66, abs=3)
    assert not stages.find_edges(lab, threshold=13).any()


def test_the_astronauts_head_is_cut_from_the_wall():
    result = ht.ccds(cmyk_page((512, 512)), refine=False)
    for row in (40, 80, 100, 140):  # the face's middle is at column 225
        assert result.edges[row, 140:215].any() and result.edges[row, 245:310].any()
    assert result.edges[5:30, 225].any()


def test_the_pipeline_takes_every_step_of_figure_2():
    page, viewing = cmyk_page((340, 260)), {"dpi": (600, 400), "distance": 12}
    result = ht.ccds(page, refine=False, clusters=8, **viewing)
    filtered = stages.bilateral_filter(result.lab, result.clusters)
    np.testing.assert_array_equal(result.filtered, filtered)
    np.testing.assert_array_equal(result.edges, stages.find_edges(filtered))
    merged = stages.merge_maps(result.clusters, result.edges)
    np.testing.assert_array_equal(result.merged, stages.close_map(merged))
    assert (result.merged != merged).any()

    present, which = np.unique(result.merged, return_inverse=True)
    means = [page[result.merged == label].mean(axis=0) / 255 for label in present]
    ways, errors = stages.assignment_errors(means, stages.default_screens((600, 400)), **viewing)
    chosen = stages.merge_clusters(errors)
    assert (chosen != errors.argmin(axis=0)).any()
    assert (errors[chosen, range(len(chosen))] < 1.1 * errors.min(axis=0)).all()
    np.testing.assert_array_equal(result.assignments[result.regions], ways[chosen][which])


def test_thinning_keeps_shapes_and_is_as_thin_as_scikit_images(rng):
    blobs = np.pad(ndimage.gaussian_filter(rng.normal(size=(80, 80)), 3) > 0, 1)
    lines = stages.thin(blobs)
    assert ndimage.label(~lines)[1] == ndimage.label(~blobs)[1] and not lines[~blobs].any()
    assert lines.sum() == pytest.approx(
        morphology.skeletonize(blobs, method="zhang").sum(), rel=0.25
    )


def test_edge_pixels_widen_their_range_then_take_the_lowest_number():
    clusters = np.array([[2, 2, 0, 2, 0, 1, 0, 1, 1]])
    edges = np.zeros(clusters.shape, bool)
    edges[0, 4] = True
    assert stages.merge_maps(clusters, edges).tolist() == [[2, 2, 2, 2, 1, 1, 1, 1, 1]]
    assert stages.merge_maps(clusters[:, :6], edges[:, :6]).tolist() == [[2, 2, 2, 2, 2, 1]]


def test_closing_removes_specks_and_keeps_borders():
    clean = (np.arange(96) > 50) * np.ones((96, 1), np.uint8)
    speckled = clean.copy()
    speckled[14:20, 14:20], speckled[41:45, 73:77] = 1, 0
    np.testing.assert_array_equal(stages.close_map(speckled), clean)


def test_algorithm_1_merges_the_closest_pair_within_a_tenth():
    errors = [[1.0, 2.19, 9.0, 5.0], [1.5, 2.0, 3.06, 5.0], [1.05, 2.5, 3.0, 4.0]]
    assert stages.merge_clusters(errors).tolist() == [0, 0, 2, 2]
    assert stages.merge_clusters([[1, 1.2], [1.2, 1]]).tolist() == [0, 1]


def test_errors_follow_the_eye_model():
    screens, tone = ht.masks.clustered_cmyk(150, (600, 400)), np.array([0.3, 0.5, 0.2, 0.1])
    ways, errors = stages.assignment_errors([tone], screens, dpi=(600, 400), distance=12)
    assert len(ways) == 24
    down, across = np.fft.fftfreq(screens.shape[0]) * 400, np.fft.fftfreq(screens.shape[1]) * 600
    f = np.hypot(down[:, None], across) * 12 * np.pi / 180
    for way, error in zip(ways[::5], errors[::5, 0], strict=True):
        dots = ht.threshold(np.full(screens.ranks.shape, tone), ht.Mask(screens.ranks[..., way]))
        light = (1 - dots[..., :3]) * (1 - dots[..., 3:]) - (1 - tone[:3]) * (1 - tone[3])
        x, y, z = np.moveaxis(light @ ht.color.LINEAR_TO_XYZ.T / ht.color.D65, -1, 0)
        planes = np.fft.fft2([116 * y, 500 * (x - y), 200 * (y - z)], norm="forward")
        eye = [2 * np.exp(-f / (0.525 * np.log(11) + 3.91)), np.exp(-0.419 * f), np.exp(-0.419 * f)]
        assert error == pytest.approx(np.linalg.norm(planes * eye), rel=1e-3)


def two_colours(side=600):
    coverage = np.full((side * 3 // 4, side, 4), (0.6, 0, 0.3, 0.05))
    coverage[:, side // 2 :] = (0, 0.55, 0.1, 0.4)
    return coverage


@pytest.mark.slow
@pytest.mark.parametrize("refine", [False, True])
def test_two_colours_get_their_own_screens_in_phase(refine):
    coverage = two_colours()
    screens = [  # regular screens differ the most from one assignment to another
        ht.masks.clustered_dot(100, angle, 600, lattice="regular") for angle in (18, 72, 0, 45)
    ]
    result = ht.ccds(coverage, screens=screens, refine=refine)
    assert len(result.assignments) == len(result.errors) == 2
    assert len(np.unique(result.regions[:, :297])) == len(np.unique(result.regions[:, 303:])) == 1
    for region, way in enumerate(result.assignments):
        whole = np.dstack(
            [ht.threshold(coverage[..., ink], screens[s]) for ink, s in enumerate(way)]
        )
        np.testing.assert_array_equal(
            result.dots[result.regions == region], whole[result.regions == region]
        )


@pytest.mark.parametrize(("dpi", "better"), [((600, 150), 0), ((150, 600), 1)])
def test_refinement_takes_the_lines_that_are_finer_on_paper(dpi, better):
    upright = np.tile(np.arange(8), (8, 1))
    screens = [ht.Mask.from_values(upright), ht.Mask.from_values(upright.T)]
    gray, one_cluster = np.full((64, 128), 0.5), np.zeros((64, 128), int)
    refined = stages.refine_assignments(gray, one_cluster, [[1 - better]], screens, dpi=dpi)
    assert refined.tolist() == [[better]]


@pytest.mark.slow
def test_no_single_assignment_with_as_true_a_tone_does_better():
    picture = Image.fromarray(photograph("rocket", "RGB")[:420])  # quick for an FFT
    for coverage in (
        np.asarray(ht.halftone(picture, inks="cmyk", levels=256)),
        np.uint8(255 * two_colours()),
    ):
        result, screens = ht.ccds(coverage), stages.default_screens()
        singles = [
            stages.render_regions(coverage, 0 * result.regions, [way], screens)
            for way in itertools.permutations(range(4))
        ]
        plain_tone = tone_error(coverage, singles[0])
        assert tone_error(coverage, result.dots) <= plain_tone
        ours = ht.metrics.perceived_error(coverage, result.dots)
        for dots in singles:
            if 1.01 * ht.metrics.perceived_error(coverage, dots) < ours:
                assert tone_error(coverage, dots) > plain_tone


@pytest.mark.slow
@pytest.mark.parametrize("inks", [1, 3, 4])
@pytest.mark.parametrize("page", ["photograph", "large photograph", "artwork", "tint"])
def test_ccds_is_never_worse_than_plain_clustered_dots(page, inks):
    # Half of each side, rounded up, has only small factors, on which FFTs are quick.
    coverage = {
        "photograph": lambda: cmyk_page((449, 300), "chelsea"),
        # Just large enough to be analysed at half size, and searched on a sample of its rows.
        "large photograph": lambda: cmyk_page((1023, 647), "coffee"),
        "artwork": lambda: artwork((600, 500), seed=inks),
        "tint": lambda: np.full((400, 400, 4), (90, 140, 30, 60), np.uint8),
    }[page]()[..., :inks]
    screens = (
        ht.masks.clustered_dot(600 / 32**0.5, 45, 600)
        if inks == 1
        else ht.masks.clustered_cmyk(600 / 32**0.5, 600, angles=(15, 75, 0, 45)[:inks])
    )
    ours, plain = ht.ccds(coverage).dots, ht.threshold(coverage, screens)
    assert ht.metrics.perceived_error(coverage, ours) <= ht.metrics.perceived_error(coverage, plain)
    assert ours.mean(axis=(0, 1)) == pytest.approx(coverage.mean(axis=(0, 1)) / 255, abs=0.002)


@pytest.mark.slow
@pytest.mark.parametrize("width", [48, 300, 1500])
def test_a_smooth_gradient_has_no_switch(width):
    ramp = np.linspace((0.9, 0, 0.2, 0), (0, 0.8, 0.6, 0.3), width)
    result = ht.ccds((np.tile(ramp, (width // 2, 1, 1)) * 255).astype(np.uint8), refine=False)
    assert result.clusters.max() > 0 and not result.regions.any()


@pytest.mark.parametrize("shape", [(1, 1, 4), (2, 3, 4), (1, 50, 3), (33, 1), (9, 9, 4), (40, 40)])
def test_tiny_gray_and_flat_images(rng, shape):
    for coverage in (rng.random(shape), np.zeros(shape), np.ones(shape)):
        result = ht.ccds(coverage)
        assert result.dots.shape == shape and result.regions.shape == shape[:2]
        assert result.dots[coverage == 1].all() and not result.dots[coverage == 0].any()


def test_a_printer_model_and_too_few_screens():
    printer = ht.DotOverlap([1, 1.1, 1.2, 1.3])
    dots = ht.ccds(np.full((240, 240, 4), (0.5, 0.3, 0.7, 0.4)), printer=printer).dots
    printed = printer.simulate(dots, edges="wrap").mean(axis=(0, 1))
    assert printed == pytest.approx([0.5, 0.3, 0.7, 0.4], abs=0.005)
    with pytest.raises(ValueError, match="got 1 for 4 ink"):
        ht.ccds(two_colours(8), screens=ht.masks.bayer(4))


def test_an_edge_lies_on_its_crest_and_not_in_the_middle_of_its_slope():
    slope = np.r_[np.zeros(20), 3, 8, np.linspace(5, 3, 16), np.zeros(22)]
    lab = np.dstack([np.tile(np.cumsum(slope), (40, 1)), np.zeros((40, 60, 2))])
    columns = np.nonzero(stages.find_edges(lab, threshold=2))[1]
    assert len(columns) and abs(columns - 21).max() <= 1
