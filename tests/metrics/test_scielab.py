import numpy as np
import pytest
from PIL import Image
from skimage import color

import halftone_c as ht
from bench import measures


@pytest.mark.parametrize(("shape", "per_degree"), [((300, 520), 23), ((5, 9), 60), ((90, 70), 230)])
@pytest.mark.parametrize("edges", ["reflect", "wrap"])
def test_agrees_with_direct_convolution(rng, shape, per_degree, edges):
    a, b = rng.random((2, *shape, 3)) ** 3 @ measures.RGB_TO_XYZ.T
    ours = ht.metrics.scielab(a, b, samples_per_degree=per_degree, space="xyz", edges=edges)
    np.testing.assert_allclose(ours, measures.direct_scielab(a, b, per_degree, edges), atol=0.01)


def test_flat_colours_differ_as_in_cielab():
    a, b = (np.full((16, 16, 3), rgb, np.uint8) for rgb in ((200, 40, 90), (180, 70, 60)))
    expected = color.deltaE_cie76(color.rgb2lab(a), color.rgb2lab(b))
    for twin in (a, a / 255, a.astype(np.uint16) * 257, Image.fromarray(a)):
        assert ht.metrics.scielab(twin, b, samples_per_degree=300) == pytest.approx(
            expected, rel=0.005
        )


def test_flat_colours_are_judged_against_the_white_point():
    a, b = np.full((6, 9, 3), (0.4, 0.3, 0.1)), np.full((6, 9, 3), (0.2, 0.35, 0.3))
    expected = color.deltaE_cie76(color.xyz2lab(a, "A"), color.xyz2lab(b, "A"))
    white = color.xyz_tristimulus_values(illuminant="A", observer="2")
    ours = ht.metrics.scielab(a, b, samples_per_degree=300, space="xyz", white=white)
    assert ours == pytest.approx(expected, rel=0.005)


def test_the_white_point_sets_the_scale(rng):
    a, b = rng.random((2, 16, 25, 3))
    options = {"samples_per_degree": 23, "space": "xyz"}
    scaled = ht.metrics.scielab(80 * a, 80 * b, white=80 * ht.color.D65, **options)
    np.testing.assert_allclose(scaled, ht.metrics.scielab(a, b, **options), atol=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"b": np.zeros((4, 5, 3))}, "one size"),
        ({"b": np.full((4, 4, 3), 255.0)}, "0 to 1"),
        ({"b": np.full((4, 4, 3), np.nan), "space": "xyz"}, "finite"),
        ({"white": [1, 0, 1]}, "positive"),
        ({"samples_per_degree": 0}, "from 1"),
    ],
)
def test_bad_arguments_are_explained(options, message):
    black = np.zeros((4, 4, 3))
    with pytest.raises(ValueError, match=message):
        ht.metrics.scielab(**{"a": black, "b": black, "samples_per_degree": 23, **options})
