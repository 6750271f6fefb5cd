"""The keywords, flags, checks, help and manual all agree with the options' declarations."""

import dataclasses
import inspect
import os
import pydoc
import re
import subprocess
import sys

import numpy as np
import pytest

import halftone_c as ht
from halftone_c.cli import render_options
from halftone_c.cli.main import build_parser
from halftone_c.options import OPTIONS
from halftone_c.pipeline.geometry import Geometry
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import ReadOptions
from tests.places import ROOT
from tests.project import option_tables

ENTRIES = [ht.halftone, ht.halftone_pages, ht.Pipeline]


def names_where(condition):
    return [name for name, option in OPTIONS.items() if condition(option)]


def method_for(name):
    """The first method that takes the option."""
    takers = (method for method, each in ht.METHODS.items() if name in each.options)
    return next(takers, "floyd-steinberg")


@pytest.fixture
def picture(rng):
    return rng.integers(0, 256, (13, 22, 3), np.uint8)


def test_each_stage_receives_just_the_options_declared_for_it():
    def fields(stage):
        return {field.name for field in dataclasses.fields(stage) if not field.kw_only}

    received = {
        "reading": fields(ReadOptions),
        "geometry": fields(Geometry),
        "tone": fields(Tone),
        "settings": set(Settings._field_defaults),
        "method": {name for method in ht.METHODS.values() for name in method.options},
    }
    declared = {stage: set() for stage in received}
    for name, option in OPTIONS.items():
        declared[option.section.stage].add(name)
    assert received == declared


@pytest.mark.parametrize("name", names_where(lambda option: option.default is not None))
def test_the_declared_default_is_the_real_one(name, picture):
    method = method_for(name)
    plain = ht.halftone(picture, method, **{name: None})
    assert ht.halftone(picture, method, **{name: OPTIONS[name].default}) == plain


def test_none_stands_for_every_default(picture):
    assert ht.halftone(picture, **dict.fromkeys(OPTIONS)) == ht.halftone(picture)


@pytest.mark.parametrize("name", names_where(lambda option: not isinstance(option.type, str)))
def test_a_value_outside_the_declared_type_or_limits_is_refused(name):
    option = OPTIONS[name]
    wrong = [("text", ValueError if option.choices else TypeError)]
    low, high = option.within
    wrong += [(value, ValueError) for value in (low - 1, high + 1) if np.isfinite(value)]
    for value, error in wrong:
        with pytest.raises(error, match=rf"\b{name}\b.*{value}"):
            Settings.parse(method_for(name), {name: value})


def test_a_count_is_no_palette(picture):
    with pytest.raises(TypeError, match="palette must be colours"):
        ht.halftone(picture, palette=16)


@pytest.mark.parametrize("entry", ENTRIES)
def test_help_describes_every_option(entry):
    text = pydoc.render_doc(entry, renderer=pydoc.plaintext)
    described = set(re.findall(r"^[ |]+(\w+) : .+\n[ |]+\w", text, re.MULTILINE))
    assert set(OPTIONS) <= described
    assert "The value that becomes white." in text
    assert not re.search(r"\{\w+\}", text)


@pytest.mark.parametrize("entry", ENTRIES)
def test_the_signature_has_every_option(entry):
    parameters = inspect.signature(entry).parameters
    [keywords] = parameters["options"].annotation.__args__
    own = {"shape"} if "dot_shape" in parameters else set()
    assert {*keywords.__annotations__, *own} == set(OPTIONS)
    assert not keywords.__required_keys__


def test_a_pipeline_takes_the_shape_of_its_dots(picture):
    dots = ht.Pipeline(picture.shape, "clustered-dot", dot_shape="line").process(picture)
    assert (dots != np.asarray(ht.halftone(picture, "clustered-dot", shape="line"))).all()
    assert (dots == np.asarray(ht.halftone(picture, "clustered-dot"))).any()


def test_the_manual_is_up_to_date():
    page = option_tables.PAGE.read_text()
    assert page == option_tables.updated(page), "run python -m tests.project.option_tables"


@pytest.mark.parametrize(
    ("flags", "method", "options"),
    [
        ("--dpi 600x300 --width 2in", "stucki", {"dpi": (600, 300), "width": "2in"}),
        ("--raster --no-edge-noise", "stucki", {"serpentine": False, "edge_noise": False}),
        ("--levels 0,0.2,1 --invert", "stucki", {"levels": [0, 0.2, 1], "invert": True}),
        ("--cell 3x2 --no-carry", "dot-patterns", {"cell": (2, 3), "carry": False}),
        ("--origin 5 -3 --rotate 270", "bayer", {"origin": [5, -3], "rotate": 270}),
        ("--white-point 231.5 --seed 7", "dbs", {"white_point": 231.5, "seed": 7}),
    ],
)
def test_flags_give_the_settings_that_keywords_do(flags, method, options):
    words = ["render", "in", "out", "--method", method, *flags.split()]
    arguments = build_parser("render").parse_args(words)
    assert render_options.settings(arguments) == Settings.parse(method, options)


USERS_PROGRAM = """
from pathlib import Path
import halftone_c as ht
from halftone_c.options import Options

label: Options = {"width": "48mm", "dpi": (203, 406), "levels": [0, 0.3, 1]}
ht.halftone("a.png", "balanced", **label)
ht.halftone("a.png", gamma=None, rotate=90, printer=ht.DotOverlap(1.2), profile=Path("a.icc"))
ht.halftone("a.png", palette=["red", (0, 0, 0)], mask=ht.masks.bayer(4), hysteresis=[1, 2])
ht.Pipeline((2, 3), packed=True, dot_shape="line", fit="cover")
ht.halftone("a.png", gama=2)  # call-arg
ht.halftone("a.png", gamma="2")  # arg-type
ht.halftone("a.png", printer=1.25)  # arg-type
ht.halftone_pages("a.png", rho=1.25)  # call-arg
ht.halftone_pages("a.png", fit="fill")  # arg-type
ht.Pipeline((2, 3), widht=3)  # call-arg
ht.Pipeline((2, 3), width=1.5)  # arg-type
"""
MYPY_SETTINGS = """
[mypy]
strict = True
follow_imports = silent
cache_dir = build/mypy-users-program
[mypy-scipy.*,matplotlib.*,dask.*,pikepdf.*,pillow_heif.*,tifffile.*,pyvips.*,tqdm.*]
follow_imports = skip
follow_imports_for_stubs = True
"""


@pytest.mark.slow
def test_mypy_reports_misspelt_names_and_wrong_types(tmp_path):
    # `make lint` checks the package itself. Only its types matter here, and NumPy's and Pillow's.
    (tmp_path / "mypy.ini").write_text(MYPY_SETTINGS)
    (tmp_path / "program.py").write_text(USERS_PROGRAM)
    done = subprocess.run(
        [sys.executable, "-m", "mypy", f"--config={tmp_path}/mypy.ini", tmp_path / "program.py"],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env={**os.environ, "PYTHONPATH": ""},
    )
    found = re.findall(r"program\.py:(\d+): error: .*\[([a-z-]+)\]", done.stdout)
    lines = enumerate(USERS_PROGRAM.splitlines(), 1)
    marked = [(str(number), line.partition("# ")[2]) for number, line in lines if "# " in line]
    assert found == marked, done.stdout + done.stderr
