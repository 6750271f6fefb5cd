"""The filter's dots are Python's, bit for bit, for every pair of the options that both have."""

import itertools
import random

import numpy as np
import pytest

import halftone_c as ht
from halftone_c.diffusion.kernels import KERNELS
from tests.drivers.filtering import filtered, noise

pytestmark = pytest.mark.usefixtures("cups", "prefix")

MASKS = "bayer", "blue-noise", "green-noise", "jointly-blue", "clustered-dot"
INKS = {"k": 1, "cmy": 3, "cmyk": 4}
CHANNELS = {"sw": 1, "srgb": 3, "cmyk": 4}
# None leaves an option out. A list is cut to the number of inks.
CHOICES = {
    "method": [*KERNELS, *MASKS, "threshold"],
    "space": list(CHANNELS),
    "depth": [np.uint8, np.uint16],
    "output": list(INKS),
    "levels": [None, 3, 4, 16, (0, 0.15, 0.5, 1)],
    "linear": [None, True, False],
    "dot-gain": [None, 15, -20, [25, -10, 0, 45]],
    "rho": [None, 1.25, [1.1, 1.4, 1, 1.2]],
    "hysteresis": [None, 0.7],
    "interference": [None, -0.2],
    "seed": [None, 7],
    "independent-inks": [None, True],
    "lpi": [None, 100],
    "angle": [None, 22.5],
    "shape": [None, "diamond"],
    "sharpen": [None, 2],
    "contrast": [None, 1.3],
    "saturation": [None, 1.5],
}


def is_common(case):
    """Whether both take these choices together. There need not be one for every option."""
    given = {name for name, value in case.items() if value is not None}
    method = case.get("method")
    needs = {
        "rho": KERNELS,
        "hysteresis": KERNELS,
        "interference": KERNELS,
        "seed": KERNELS,
        "independent-inks": ("fine", "balanced"),
        "dot-gain": (*KERNELS, *MASKS),
        **dict.fromkeys(("lpi", "angle", "shape"), ("clustered-dot",)),
    }
    methods = {method} if method else set(CHOICES["method"])
    return not (
        not methods.intersection(*(needs[name] for name in given & set(needs)))
        or ("rho" in given and given & {"dot-gain", "levels"})
        or (case.get("output") == "k" and given & {"interference", "independent-inks"})
        or (case.get("space") == "cmyk" and case.get("linear"))
    )


def cases_with_every_pair():
    """Each case starts from a pair that none has yet, and adds the choices that bring the most."""
    choices = {name: [(name, n) for n in range(len(values))] for name, values in CHOICES.items()}

    def as_case(picked):
        return {name: CHOICES[name][n] for name, n in picked}

    pairs = itertools.combinations(itertools.chain(*choices.values()), 2)
    missing = {frozenset(p): p for p in pairs if p[0][0] != p[1][0] and is_common(as_case(p))}
    chance = random.Random(1)
    while missing:
        picked = list(next(iter(missing.values())))
        for name in CHOICES:
            if name not in as_case(picked):
                fitting = [each for each in choices[name] if is_common(as_case([*picked, each]))]
                chance.shuffle(fitting)
                news = [sum(frozenset((a, b)) in missing for a in picked) for b in fitting]
                picked.append(fitting[np.argmax(news)])
        for pair in itertools.combinations(picked, 2):
            missing.pop(frozenset(pair), None)
        yield as_case(picked)


def as_job(options):
    return " ".join(
        f"halftone-{name}={','.join(map(str, value)) if np.ndim(value) else value}"
        for name, value in options.items()
    )


def as_keywords(options):
    keywords = {name.replace("-", "_"): value for name, value in options.items()}
    keywords["inks"] = {"k": "gray"}.get(output := keywords.pop("output"), output)
    if "shape" in keywords:
        keywords["dot_shape"] = keywords.pop("shape")
    if "rho" in keywords:
        keywords["printer"] = ht.DotOverlap(keywords.pop("rho"))
    if "dot_gain" in keywords:
        keywords["printer"] = ht.ToneCurve.from_dot_gain(keywords.pop("dot_gain"))
    return keywords


def pixels_that_differ(picture, space, options):
    found = filtered(picture, space, options=as_job(options)).levels
    channels = {"channels": "cmyk"} if space == "cmyk" else {}
    pipeline = ht.Pipeline(picture.shape, dpi=300, **channels, **as_keywords(options))
    return np.count_nonzero(found != pipeline.process(picture).reshape(found.shape))


def compare(case, rng):
    options = {name: value for name, value in case.items() if value is not None}
    space, depth = options.pop("space"), options.pop("depth")
    for name, value in options.items():
        if isinstance(value, list):
            options[name] = value[: INKS[options["output"]]]
    if options["method"] == "clustered-dot" and options["output"] != "k":
        options.setdefault("lpi", 120)  # coarser screens are slow to design for several inks
    picture = noise(rng, CHANNELS[space], depth)
    picture[:8] //= 8  # deep colours, which the limit on ink holds back
    return pixels_that_differ(picture, space, options)


def test_every_pair_of_options(rng):
    cases = list(cases_with_every_pair())
    assert len(cases) > 100
    assert [case for case in cases if compare(case, rng)] == []


@pytest.mark.parametrize("method", ["stucki", "bayer"])
@pytest.mark.parametrize("output", INKS)
@pytest.mark.parametrize("gain", [None, -20])
def test_levels_in_linear_light_depend_on_the_inks_and_the_model(rng, method, output, gain):
    case = {"method": method, "output": output, "dot-gain": gain, "levels": 4, "linear": True}
    assert not compare({**case, "space": "srgb", "depth": np.uint8}, rng)


def test_four_levels_in_linear_light_are_srgb_values():
    """The light of 128 is 0.2159. That of the levels 85 and 170 is 0.0908 and 0.4020."""
    gray = np.full((64, 64, 1), 128, np.uint8)
    page = filtered(gray, "sw", options="halftone-levels=4 halftone-linear=true")
    darker_share = (0.4020 - 0.2159) / (0.4020 - 0.0908)
    assert page.levels.mean() == pytest.approx(1 + darker_share, abs=0.01)


@pytest.mark.parametrize(
    ("method", "output", "gain"),
    [
        ("blue-noise", "k", -20),
        ("blue-noise", "cmyk", [25, -10, 5, 45]),
        ("clustered-dot", "cmy", 15),
    ],
)
def test_dot_gain_moves_every_threshold_as_in_python(method, output, gain):
    """Each pixel is at its cell's threshold, and then just above. These tiles are so large that
    some of their ranks share a plain threshold."""
    options = {"method": method, "output": output, "dot-gain": gain}
    if method == "clustered-dot":
        mask, options["lpi"] = ht.masks.clustered_cmyk(31, 300, angles=[15, 75, 0]), 31
    else:
        mask = ht.masks.shipped(method)
    thresholds = np.atleast_3d(mask.compensated(ht.ToneCurve.from_dot_gain(gain)).thresholds)
    assert len(thresholds) >= 256
    page = filtered(np.vstack([thresholds, thresholds + 1]), output, options=as_job(options))
    at, above = np.split(page.levels, 2)
    assert above.all() and not at.any()
