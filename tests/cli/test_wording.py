"""Messages name arguments in Python, and the running subcommand's flags on the command line."""

import ast
import re
from functools import cache

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c import _wording
from halftone_c.cli.main import COMMANDS, main
from tests.places import ROOT
from tests.released import record

PACKAGE = ROOT / "halftone_c"
GRAY = np.full((5, 8), 90, np.uint8)
FLAG = r"(?<![\w-])--[a-z][a-z-]*"


@cache
def flags_of(command):
    return set(record.flags(command))


def texts_in(path):
    """The strings of a module, but for docstrings and those that only the command shows."""
    tree = ast.parse(path.read_text())
    skipped = set()
    for node in ast.walk(tree):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if is_docstring or (isinstance(node, ast.keyword) and node.arg in ("command", "off_flag")):
            skipped.update(ast.walk(node))
    constants = (node for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return [node.value for node in constants if node not in skipped and isinstance(node.value, str)]


def test_no_message_of_the_library_names_a_flag():
    ours = set().union(*map(flags_of, COMMANDS))
    named = [
        (path.name, flag)
        for path in PACKAGE.rglob("*.py")
        if path.parent.name != "cli"
        for text in texts_in(path)
        for flag in re.findall(FLAG, text)
        if flag in ours  # advice may name another program's
    ]
    assert named == []


@pytest.mark.parametrize("command", COMMANDS)
def test_a_subcommand_names_only_flags_that_exist(command):
    """A flag is the subcommand's own, unless another's name stands just before it."""
    for text in texts_in(PACKAGE / f"cli/{command}.py"):
        for before, flag in re.findall(rf"(?:(\w+) )?({FLAG})", text):
            assert flag in flags_of(before if before in COMMANDS else command), text


def test_every_name_in_a_template_is_a_flag_of_some_subcommand():
    """A misspelt name would make `advice` vanish from the command's message."""
    flags = {flag[2:].replace("-", "_") for command in COMMANDS for flag in flags_of(command)}
    templates = [
        node.args[0].value
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith("advice")
        and isinstance(node.args[0], ast.Constant)
    ]
    assert templates
    assert set(re.findall(r"\{(\w+)\}", " ".join(templates))) - flags == set()


@pytest.mark.parametrize(
    ("method", "options", "in_python", "flags", "in_the_command"),
    [
        ("bayer", {"width": "2in"}, "give dpi", "--width 2in", "give --dpi"),
        ("bayer", {"white_point": 256}, "white_point must", "--white-point 256", "--white-point m"),
        ("bayer", {"fit": "cover"}, "fit='cover' needs", "--fit cover", "--fit cover needs"),
        ("bayer", {"serpentine": False}, "serpentine does", "--raster", "--raster does"),
        ("bayer", {"edge_noise": False}, "edge_noise does", "--no-edge-noise", "--no-edge-noise d"),
        ("threshold", {"printer": ht.DotOverlap(1.2)}, "printer does", "--rho 1.2", "--rho does"),
        ("mask", {}, "needs a mask", "", "needs a --mask"),
        (
            "bayer",
            {"width": 300, "max_pixels": 999},
            "raise it with max_pixels",
            "--width 300 --max-pixels 999",
            "raise it with --max-pixels",
        ),
        (  # raised on a worker thread
            "threshold",
            {"levels": 3, "cutoff": 90, "threads": 2},
            "cutoff does",
            "--levels 3 --cutoff 90 --threads 2",
            "--cutoff does",
        ),
    ],
)
def test_each_caller_is_answered_in_its_own_words(
    cli, method, options, in_python, flags, in_the_command
):
    Image.fromarray(GRAY).save("in.png")
    line = cli("render", "in.png", "out.png", "--method", method, *flags.split(), fails=True)
    assert in_the_command in line
    with pytest.raises(ValueError, match=re.escape(in_python)) as raised:
        ht.halftone("in.png", method, **options)
    assert "--" not in str(raised.value)


def test_advice_is_left_out_where_the_subcommand_lacks_the_flag(cli):
    assert "--format" in cli("render", "in.png", "out.xyz", fails=True)
    assert cli("wedge", "out.xyz", fails=True).endswith(")\n")


def test_a_file_name_is_not_respelled(cli):
    Image.fromarray(GRAY).save("{dpi} width.png")
    line = cli("render", "{dpi} width.png", "out.png", "--width", "2in", fails=True)
    assert line.startswith("halftone-c: {dpi} width.png: ")
    assert _wording.option("dpi") == "dpi"


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("gama", "did you mean 'gamma'?"),
        ("whitepoint", "did you mean 'white_point'?"),
        ("rho", "printer=DotOverlap(1.25)"),
        ("dot_gain", "printer=ToneCurve.from_dot_gain(20)"),
        ("raster", "serpentine=False"),
        ("no_carry", "carry=False"),
        ("no_edge_noise", "edge_noise=False"),
        ("zzz", "help(halftone_c.halftone)"),
    ],
)
def test_an_unknown_option_points_to_the_right_one(name, hint):
    with pytest.raises(ValueError, match=f"unknown option '{name}'.*{re.escape(hint)}") as raised:
        ht.halftone(GRAY, **{name: 1.25})
    assert len(str(raised.value)) < 120


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        ("render a b --gama 2", "--gamma"),
        ("render a b --white_point=200", "--white-point"),
        ("render a b --serpentine", "--raster"),
        ("mask a --sed 2", "--seed"),
        ("render a b --fit covr", "'cover'"),
        ("rendr a b", "'render'"),
    ],
)
def test_a_misspelt_word_gets_the_nearest(capsys, words, hint):
    with pytest.raises(SystemExit, match="2"):
        main(words.split())
    assert f"did you mean {hint}?" in capsys.readouterr().err
