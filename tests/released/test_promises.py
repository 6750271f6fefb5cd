"""Programs written against a release keep working, and its dots stay the same."""

import json
import pickle
from functools import cache
from pathlib import Path

import pytest

import halftone_c as ht
from tests.released import record

RELEASE = Path(__file__).parent / "0.1.0"
current = cache(record.interface)
dot_jobs = cache(record.dot_jobs)


def released(part):
    return json.loads((RELEASE / f"{part}.json").read_text())


def positional(arguments):
    return [each for each in arguments if each[1].startswith("POSITIONAL")]


def test_every_name_takes_its_arguments_as_it_did():
    for name, before in released("names").items():
        now = current()["names"][name]
        if before is not None:
            assert positional(now)[: len(positional(before))] == positional(before), name
            # None may take the place of a default, to stand for it.
            assert all(each in now or [*each[:2], "None"] in now for each in before), name
            added = [each for each in now if each not in before]
            assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_every_method_takes_its_options():
    for name, options in released("methods").items():
        assert set(options) <= set(ht.METHODS[name].options), name


def test_every_flag_takes_its_words_and_choices():
    for command, flags in released("flags").items():
        for flag, (words, choices) in flags.items():
            words_now, choices_now = current()["flags"][command][flag]
            assert words_now == words, flag
            assert choices_now is None or set(choices) <= set(choices_now), flag


def test_the_dots_are_the_same(on_every_tier):
    hashes = released("dots")
    found = on_every_tier(lambda: [record.digest(dot_jobs()[name]()) for name in hashes])
    assert [name for name, now in zip(hashes, found, strict=True) if now != hashes[name]] == []


def test_pickles_still_load():
    loaded = pickle.loads((RELEASE / "objects.pickle").read_bytes())
    now = record.pickled_objects()
    assert [each for each in loaded if each not in now] == []


@pytest.mark.parametrize("tier", ["scalar", "avx2"])
def test_a_program_built_on_the_old_header_runs_on_the_new_library(prefix, tool, tmp_path, tier):
    [library] = prefix.glob("lib*/libhalftone.so.0")
    tool("cc", RELEASE / "program.c", f"-I{RELEASE}", library, f"-Wl,-rpath,{library.parent}")
    printed = tool(tmp_path / "a.out", env={"HALFTONE_CPU": tier})
    assert printed.decode() == (RELEASE / "program.txt").read_text()


def test_that_program_still_compiles_on_the_new_header(prefix, tool):
    flags = "-Wall", "-Wextra", "-Werror", "-fsyntax-only"
    tool("cc", RELEASE / "program.c", f"-I{prefix}/include", *flags)
