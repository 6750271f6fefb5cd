"""Programs written against a release keep working, and its dots stay the same."""

import json
import pickle
from functools import cache
from pathlib import Path

import pytest

import halftone_c as ht
from tests.released import record

RELEASES = sorted(Path(__file__).parent.glob("*.*.*/"))
current = cache(record.interface)
dot_jobs = cache(record.dot_jobs)


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder that describes a release."""
    return request.param


def released(release, part):
    return json.loads((release / f"{part}.json").read_text())


def positional(arguments):
    return [each for each in arguments if each[1].startswith("POSITIONAL")]


def test_every_name_takes_its_arguments_as_it_did(release):
    for name, before in released(release, "names").items():
        now = current()["names"][name]
        if before is not None:
            assert positional(now)[: len(positional(before))] == positional(before), name
            # None may take the place of a default, to stand for it.
            assert all(each in now or [*each[:2], "None"] in now for each in before), name
            added = [each for each in now if each not in before]
            assert all(default or kind.startswith("VAR") for _, kind, default in added), name


def test_every_method_takes_its_options(release):
    for name, options in released(release, "methods").items():
        assert set(options) <= set(ht.METHODS[name].options), name


def test_every_flag_takes_its_words_and_choices(release):
    for command, flags in released(release, "flags").items():
        for flag, (words, choices) in flags.items():
            words_now, choices_now = current()["flags"][command][flag]
            assert words_now == words, flag
            assert choices_now is None or set(choices) <= set(choices_now), flag


def test_the_dots_are_the_same(release, on_every_tier):
    hashes = released(release, "dots")
    found = on_every_tier(lambda: [record.digest(dot_jobs()[name]()) for name in hashes])
    assert [name for name, now in zip(hashes, found, strict=True) if now != hashes[name]] == []


def test_pickles_still_load(release):
    loaded = pickle.loads((release / "objects.pickle").read_bytes())
    now = record.pickled_objects()
    assert [each for each in loaded if each not in now] == []


@pytest.mark.parametrize("tier", ["scalar", "avx2"])
def test_a_program_built_on_the_old_header_runs_on_the_new_library(
    release, prefix, tool, tmp_path, tier
):
    [library] = prefix.glob("lib*/libhalftone.so.0")
    tool("cc", release / "program.c", f"-I{release}", library, f"-Wl,-rpath,{library.parent}")
    printed = tool(tmp_path / "a.out", env={"HALFTONE_CPU": tier})
    assert printed.decode() == (release / "program.txt").read_text()


def test_that_program_still_compiles_on_the_new_header(release, prefix, tool):
    flags = "-Wall", "-Wextra", "-Werror", "-fsyntax-only"
    tool("cc", release / "program.c", f"-I{prefix}/include", *flags)
