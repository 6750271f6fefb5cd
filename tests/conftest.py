import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import halftone_c as ht


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture
def on_every_tier(monkeypatch):
    """Runs a job on each tier of this machine, checks that all agree, and gives the result."""

    def run(job):
        results = {}
        for cap in ("scalar", "sse2", "avx2"):
            with monkeypatch.context() as patch:
                patch.setenv("HALFTONE_CPU", cap)
                results[ht.cpu_tier()] = job()
        for tier, result in results.items():
            np.testing.assert_array_equal(result, results["scalar"], err_msg=tier)
        return results["scalar"]

    return run


@pytest.fixture(scope="session")
def child_environment():
    """Makes a child process import the package under test."""
    return {**os.environ, "PYTHONPATH": str(Path(ht.__file__).parent.parent)}


@pytest.fixture
def command(tmp_path, child_environment):
    """Runs halftone-c as a process in the test's folder. Output comes back as bytes."""

    def run(*words, **options):
        return subprocess.run(
            [sys.executable, "-m", "halftone_c", *map(str, words)],
            **{"capture_output": True, "cwd": tmp_path, "env": child_environment, **options},
        )

    return run
