from functools import partial

import pytest

from tests.places import SAMPLES
from tests.setups.driver import compile_c, run_in_c


@pytest.fixture(scope="session")
def in_c(tmp_path_factory):
    program = tmp_path_factory.mktemp("driver") / "run_setup"
    compile_c(SAMPLES / "run_setup.c", program)
    return partial(run_in_c, program)
