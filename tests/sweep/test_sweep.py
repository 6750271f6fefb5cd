"""Random combinations of options each give a right page, or an error whose advice leads to one.

SWEEP_SEEDS=0:1000 runs more of them.
"""

import os
from random import Random

import pytest

from halftone_c.options import OPTIONS
from tests.sweep.checks import CHECKS
from tests.sweep.jobs import VALUES, random_job
from tests.sweep.trial import Trial

SEEDS = range(*map(int, os.environ.get("SWEEP_SEEDS", "0:20").split(":")))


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
