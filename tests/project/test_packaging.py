"""What users install, each way, in a new environment outside the checkout."""

import shutil
import subprocess
import sys
import zipfile

import pytest
from PIL import Image

from tests.places import ROOT

pytestmark = pytest.mark.packaging
EXTENSION = """
from halftone_c cimport libhalftone as c

def first_byte(bytes row):
    cdef c.ht_diffuser_options options
    cdef c.ht_diffuser *diffuser
    cdef unsigned char dots = 0
    c.ht_diffuser_options_init(&options)
    options.format.width, options.format.packed = 8, 1
    assert c.ht_diffuser_create(&options, &diffuser) == c.HT_OK
    cdef c.ht_source source = c.ht_dense_source(&options.format, <const char *>row, 8)
    cdef c.ht_target target = c.ht_dense_target(&options.format, &dots)
    c.ht_diffuser_process(diffuser, &source, &target, 1)
    c.ht_diffuser_destroy(diffuser)
    return dots
"""
SETUP = """
import halftone_c as ht
from Cython.Build import cythonize
from setuptools import Extension, setup

setup(ext_modules=cythonize(Extension(
    "tiny", ["tiny.pyx"], include_dirs=[ht.get_include()], library_dirs=[ht.get_library_dir()],
    libraries=["halftone", "m"],
)))
"""


def run(*words, cwd):
    done = subprocess.run([str(word) for word in words], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


@pytest.fixture(autouse=True)
def no_checkout_on_the_path(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they stand, without what building has left among them."""
    folder = tmp_path_factory.mktemp("clone")
    for name in run("git", "ls-files", "-z", "-co", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run(
        "git",
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "commit",
        "-m",
        "all",
        cwd=folder,
    )
    return folder


@pytest.fixture(scope="module")
def dist(clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--outdir", folder, clone, cwd=folder)  # wheel from sdist
    return {"sdist": next(folder.glob("*.tar.gz")), "wheel": next(folder.glob("*.whl"))}


def test_the_wheel_is_whole_and_portable(dist):
    assert "-cp311-abi3-" in dist["wheel"].name
    with zipfile.ZipFile(dist["wheel"]) as wheel:
        names = {name.removeprefix("halftone_c/") for name in wheel.namelist()}
    package = ROOT / "halftone_c"
    wanted = {
        str(path.relative_to(package))
        for kind in ("pyi", "pxd", "npz")
        for path in package.rglob(f"*.{kind}")
    }
    assert names >= wanted | {"py.typed", "include/halftone.h", "lib/libhalftone.a"}


@pytest.mark.parametrize("way", ["wheel", "sdist", "git"])
def test_installs_and_runs(clone, dist, tmp_path, way):
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python, command = tmp_path / "env/bin/python", tmp_path / "env/bin/halftone-c"
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-compile",
        dist.get(way, f"git+{clone.as_uri()}"),
        cwd=tmp_path,
    )
    run(command, "demo", "chart.tif", cwd=tmp_path)
    run(command, "render", "chart.tif", "out.pbm", "--method", "blue-noise", cwd=tmp_path)
    with Image.open(tmp_path / "chart.tif") as chart, Image.open(tmp_path / "out.pbm") as dots:
        assert (dots.size, dots.mode, dots.getextrema()) == (chart.size, "1", (0, 255))
    if way == "wheel":
        (tmp_path / "tiny.pyx").write_text(EXTENSION)
        (tmp_path / "setup.py").write_text(SETUP)
        run(python, "-m", "pip", "install", "Cython", "setuptools", cwd=tmp_path)
        run(python, "setup.py", "build_ext", "--inplace", cwd=tmp_path)
        assert (
            run(python, "-c", "import tiny; print(tiny.first_byte(bytes([128] * 8)))", cwd=tmp_path)
            == "170\n"
        )
