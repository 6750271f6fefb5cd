"""A method that cannot get its memory says how much it needs."""

import os
import sys
import tracemalloc

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c import _memory


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_the_command_says_how_much_and_what_to_use(command, tmp_path, child_environment):
    import resource

    Image.new("L", (5, 3), 99).save(tmp_path / "in.png")
    done = command(
        *("render", "in.png", "out.pbm", "--method", "dbs", "--width", 50_000),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30)),
        env={**child_environment, "OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 1 and os.listdir(tmp_path) == ["in.png"]
    assert b"about 4.5 GB of memory for 50000x30000 dots" in done.stderr
    assert b"use --method fine" in done.stderr


@pytest.mark.parametrize("inks", [1, 3])
@pytest.mark.parametrize(
    ("method", "function", "options"),
    [("dbs", ht.dbs, {"annealing": 0}), ("dot-patterns", ht.dot_patterns, {"cell": (2, 3)})],
)
def test_the_amount_grows_as_the_methods_use_does(method, function, options, inks):
    def used_and_stated(height):
        tracemalloc.start()
        coverage = np.zeros((height, 600, inks), np.uint16)
        function(coverage, **options)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([used, _memory.bytes_needed(method, coverage.shape, (2, 3))])

    used_and_stated(8)  # which fills the caches
    used, stated = used_and_stated(500) - used_and_stated(200)
    assert stated == pytest.approx(used, rel=0.25)


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (ht.dbs, {}, r"12.0 GB of memory for 50000x20000 dots.*diffuse\(\)"),
        (ht.ccds, {}, r"26.1 GB of memory for 50000x20000 dots.*threshold\(\)"),
        (ht.dot_patterns, {}, "for 200000x80000 dots"),
        (ht.dot_patterns, {"cell": (2, 3)}, "44.0 GB of memory for 150000x40000 dots"),
    ],
)
def test_a_methods_own_function_says_so_too(monkeypatch, function, options, message):
    def refuse(_):
        raise MemoryError("Unable to allocate")

    monkeypatch.setattr("halftone_c._arrays.check_coverage", refuse)
    with pytest.raises(MemoryError, match=message):
        function(np.broadcast_to(np.uint16(9), (20_000, 50_000, 4)), **options)
