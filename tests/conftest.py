import fcntl
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import halftone_c as ht
from halftone_c.cli.main import main
from tests.places import BUILD, ROOT

pytest.register_assert_rewrite("tests.project.example_results", "tests.project.example_pictures")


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


@pytest.fixture(scope="session")
def command_environment(child_environment, tmp_path_factory):
    """Also hides Dask. The command never uses it, but pyFFTW would spend a second loading it."""
    folder = tmp_path_factory.mktemp("no_dask")
    (folder / "dask.py").write_text("raise ModuleNotFoundError('hidden', name='dask')")
    return {**child_environment, "PYTHONPATH": f"{folder}:{child_environment['PYTHONPATH']}"}


@pytest.fixture
def command(tmp_path, command_environment):
    """Runs halftone-c as a process in the test's folder. Output comes back as bytes."""

    def run(*words, **options):
        return subprocess.run(
            [sys.executable, "-m", "halftone_c", *map(str, words)],
            **{"capture_output": True, "cwd": tmp_path, "env": command_environment, **options},
        )

    return run


def missing(what):
    """CI installs everything, so there a missing program is a failure."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")


@pytest.fixture
def tool(tmp_path):
    """Runs another program in the test's folder, and gives its standard output."""

    def run(name, *words, **options):
        if not shutil.which(name):
            missing(name)
        done = subprocess.run(
            [name, *map(str, words)], capture_output=True, cwd=tmp_path, **options
        )
        assert done.returncode == 0, (done.stdout[-2000:], done.stderr[-2000:])
        return done.stdout

    return run


@pytest.fixture(scope="session")
def cups():
    if not Path("/usr/include/cups/raster.h").exists():
        missing("libcups2-dev")


@pytest.fixture(scope="session")
def profiles():
    """The folder of Ghostscript's ICC profiles."""
    folder = Path("/usr/share/color/icc/ghostscript")
    if not folder.is_dir():
        missing("Ghostscript")
    return folder


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs halftone-c in this process, in the test's folder. It must succeed, unless `fails`."""
    monkeypatch.chdir(tmp_path)

    def run(*words, fails=False):
        status = main([str(word) for word in words])
        output = capsys.readouterr()
        assert bool(status) == fails, output.err
        assert output.err.count("\n") == fails, output.err
        return output.err if fails else output.out

    return run


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """Where CMake has installed the C library."""
    folder = tmp_path_factory.mktemp("prefix")
    BUILD.mkdir(parents=True, exist_ok=True)
    with open(BUILD / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # pytest's workers share the build
        for words in (
            ["-S", ROOT / "csrc", "-B", BUILD, "-G", "Ninja"],
            ["--build", BUILD],
            ["--install", BUILD, "--prefix", folder],
        ):
            subprocess.run(["cmake", *words], check=True, capture_output=True)
    return folder
