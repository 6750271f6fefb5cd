"""Random combinations of options each give a right page, or an error whose advice leads to one.

SWEEP_SEEDS=0:1000 runs more of them.
"""

import os
from random import Random

import numpy as np
import pytest

import halftone_c as ht
from halftone_c.options import OPTIONS
from tests.sweep.checks import CHECKS
from tests.sweep.jobs import VALUES, random_job
from tests.sweep.trial import Trial

SEEDS = range(*map(int, os.environ.get("SWEEP_SEEDS", "0:14").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_job(seed, tmp_path, profiles):
    trial = Trial(random_job(seed), tmp_path, profiles)
    print(trial.job)  # shown if it fails
    for check in CHECKS:
        check(trial, Random(seed))


def test_the_sweep_has_values_for_every_option():
    set_by_the_checks = {"threads", "channels", "setup"}
    of_files = {"stages", "max_pixels", "input_range"}
    assert set(VALUES) == set(OPTIONS) - set_by_the_checks - of_files


@pytest.mark.parametrize("method", ["fine", "blue-noise", "dbs"])
@pytest.mark.parametrize("levels", [{"levels": 4}, {"palette": "black,#666,#aaa,white"}])
def test_round_dots_with_several_levels_are_refused_with_advice(method, levels, tmp_path, profiles):
    job = random_job(0)._replace(method=method, options={**levels, "printer": ("rho", 1.2)})
    kind, _ = Trial(job, tmp_path, profiles).options["printer"]
    assert kind == "dot-gain"


@pytest.mark.parametrize("in_the_mask", [False, True])
def test_a_mask_corrects_a_palette_of_grays_for_dot_gain(in_the_mask):
    curve, grays = ht.ToneCurve.from_dot_gain(20), np.array([0, 102, 170, 255])
    options = {"method": "blue-noise", "printer": curve}
    if in_the_mask:
        options = {"mask": ht.masks.shipped("blue-noise").compensated(curve), "linear": True}
    for value in 0, 60, 150, 220, 255:
        tint = np.full((256, 256), value, np.uint8)
        indices = np.asarray(ht.halftone(tint, palette=[(gray,) * 3 for gray in grays], **options))
        nominal = 1 - ht.color.srgb_to_linear(grays / 255)[indices].mean()
        wanted = 1 - ht.color.srgb_to_linear(value / 255)
        assert curve.printed(nominal) == pytest.approx(wanted, abs=0.003)
