"""The C examples, with set-ups made by the commands at their heads."""

import re
import shlex

import numpy as np

import halftone_c as ht
from tests.places import ROOT
from tests.setups.driver import compile_c, picture_of


def build(cli, folder, name, *flags):
    """Also saves its set-up as same.hts."""
    source = ROOT / f"csrc/examples/{name}.c"
    head = source.read_text().replace("\\\n *", "")
    header, *words = shlex.split(re.search("halftone-c setup (.*)", head)[1])
    cli("setup", header, *words)
    cli("setup", "same.hts", *words)
    strict = "-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"
    compile_c(source, folder / name, f"-I{folder}", *strict, *flags)


def test_the_thermal_label_has_pythons_dots_and_needs_no_heap(cli, tool, tmp_path):
    ht.ToneCurve.from_dot_gain(22).save(tmp_path / "thermal.json")
    (tmp_path / "trap.c").write_text("void __wrap_calloc(void) { __builtin_trap(); }")
    build(cli, tmp_path, "thermal_label", tmp_path / "trap.c", "-Wl,--wrap=calloc")
    picture = picture_of(1, shape=(480, 640))[..., 0]
    sent = tool(tmp_path / "thermal_label", input=picture.tobytes())
    commands = np.frombuffer(sent, np.uint8).reshape(288, 8 + 48)
    assert {bytes(command[:8]) for command in commands} == {b"\x1dv0\0\x30\0\1\0"}
    wanted = ht.halftone(picture, setup=tmp_path / "same.hts")
    np.testing.assert_array_equal(np.unpackbits(commands[:, 8:], axis=1) == 0, wanted)


def test_the_panel_gets_its_own_codes(cli, tool, tmp_path):
    build(cli, tmp_path, "six_color_panel")
    picture = picture_of(3, shape=(90, 70))
    frame = tool(tmp_path / "six_color_panel", input=b"P6 70 90 255\n" + picture.tobytes())
    pairs = np.frombuffer(frame, np.uint8).reshape(480, 400)
    codes = np.dstack([pairs >> 4, pairs & 15]).reshape(480, 800)
    assert set(np.unique(codes)) == {0, 1, 2, 3, 5, 6}
    np.testing.assert_array_equal(codes, ht.halftone(picture, setup=tmp_path / "same.hts"))
