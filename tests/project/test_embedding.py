"""The C library as installed by CMake, and the examples."""

import io
import os
import re
import subprocess

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from tests.places import BUILD, ROOT

DOCUMENT = b"""%!
0 1 2 { /page exch def
  0 1 20 { dup 20 div dup 2 div page 3 div 0.1 setcmykcolor 9 mul 0 9 90 rectfill } for
  showpage } for
"""
GRAY, BLACK, CMYK = 18, 3, 6  # CUPS's colour spaces


def test_the_library_is_versioned_and_exports_the_header_alone(prefix, tool):
    [shared] = prefix.glob(f"lib*/libhalftone.so.{ht.__version__}")
    assert b"libhalftone.so.0]" in tool("readelf", "-d", shared)
    declared = set(
        re.findall(r"HT_API[^(]*\b(ht_\w+)\(", (prefix / "include/halftone.h").read_text())
    )
    assert set(tool("nm", "-Dj", "--defined-only", shared).decode().split()) == declared
    symbols = [
        line.split() for line in tool("nm", shared.with_name("libhalftone.a")).decode().splitlines()
    ]
    assert all(s[2].startswith("ht_") for s in symbols if len(s) == 3 and s[1].isupper())
    assert not [s for s in symbols if len(s) == 3 and s[1] in "bB"]  # no mutable globals


@pytest.mark.parametrize("compiler", ["cc -std=c99 -x c", "c++ -std=c++11 -x c++"])
def test_pkg_config_builds_c99_and_cpp(prefix, tool, tmp_path, compiler):
    [found] = prefix.glob("lib*/pkgconfig")
    flags = tool(
        "pkg-config",
        "--cflags",
        "--libs",
        "halftone",
        env={**os.environ, "PKG_CONFIG_PATH": str(found)},
    )
    strict = "-Wall", "-Wextra", "-pedantic", "-Werror", f"-Wl,-rpath,{found.parent}"
    tool(*compiler.split(), ROOT / "csrc/examples/no_malloc.c", *strict, *flags.decode().split())
    ramp = np.tile(np.arange(384) * 255 // 383, (96, 1)).astype(np.uint8)
    np.testing.assert_array_equal(
        Image.open(io.BytesIO(tool(tmp_path / "a.out"))), ht.diffuse(ramp) == 0
    )


def test_a_cmake_project_runs_with_no_heap(prefix, tool, tmp_path):
    heap = ("malloc", "calloc", "realloc")
    traps = "".join(f"void *__wrap_{name}(void) {{ __builtin_trap(); }}\n" for name in heap)
    (tmp_path / "traps.c").write_text(traps)
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        project(driver C)
        find_package(halftone 0.1 REQUIRED)
        add_executable(driver "{ROOT}/csrc/examples/no_malloc.c" traps.c)
        target_link_libraries(driver halftone::halftone_static)
        target_link_options(driver PRIVATE {" ".join(f"LINKER:--wrap={name}" for name in heap)})
    """)
    tool("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    tool("cmake", "--build", "build")
    assert len(tool(tmp_path / "build/driver")) == 10 + 96 * 48


@pytest.fixture
def read_raster(cups, prefix, tool, tmp_path):
    tool("cc", ROOT / "tests/samples/read_raster.c", "-lcups", "-o", "reader")

    def read(raster):
        stream, pages = io.BytesIO(tool(tmp_path / "reader", input=raster)), []
        while line := stream.readline():
            width, height, row_bytes, *facts = map(int, line.split())
            rows = np.frombuffer(stream.read(height * row_bytes), np.uint8).reshape(height, -1)
            pages.append((width, facts, rows))
        return pages

    return read


def job(tool, space, device="pwgraster"):
    flags = "-q", "-r100", "-g301x150", "-dcupsBitsPerColor=8", f"-dcupsColorSpace={space}"
    return tool(
        "gs", *flags, f"-sDEVICE={device}", "-sstdout=%stderr", "-o", "-", "-", input=DOCUMENT
    )


def run_filter(raster, options="", **more):
    words = [BUILD / "rastertohalftone", "1", "user", "title", "1", options]
    return subprocess.run(words, input=raster, capture_output=True, **more)


@pytest.mark.parametrize(
    ("space", "device"),
    [(GRAY, "pwgraster"), (BLACK, "pwgraster"), (CMYK, "pwgraster"), (CMYK, "cups")],
)
@pytest.mark.parametrize(
    ("options", "ours"),
    [
        ("media=A4", lambda c: ht.diffuse(c, packed=True)),
        ("halftone-method=bayer", lambda c: ht.threshold(c, "bayer", packed=True)),
        (
            "halftone-method=levien halftone-hysteresis=1 halftone-rho=1.2",
            lambda c: ht.diffuse(
                c, "levien", hysteresis=1, printer=ht.DotOverlap(1.2), packed=True
            ),
        ),
    ],
)
def test_the_filter_gives_the_librarys_dots(read_raster, tool, space, device, options, ours):
    raster = job(tool, space, device)
    pages, results = (
        read_raster(raster),
        read_raster(run_filter(raster, options, check=True).stdout),
    )
    assert len(pages) == 3
    for (width, _, rows), (_, facts, dots) in zip(pages, results, strict=True):
        coverage = (~rows if space == GRAY else rows).reshape(len(rows), width, -1)
        assert facts == [1, CMYK if space == CMYK else BLACK, 100] and coverage.std() > 10
        np.testing.assert_array_equal(dots, np.hstack(ours(coverage)))


def test_the_filter_writes_pwg_when_asked(read_raster, tool):
    done = run_filter(job(tool, GRAY), env={"FINAL_CONTENT_TYPE": "image/pwg-raster"}, check=True)
    assert done.stdout.startswith(b"RaS2PwgRaster") and len(read_raster(done.stdout)) == 3


@pytest.mark.usefixtures("cups", "prefix")
def test_a_truncated_or_unsuitable_job_fails_cleanly(tool):
    raster = job(tool, CMYK)
    whole_pages = [match.start() for match in re.finditer(b"PwgRaster", raster)]
    cuts = {*range(0, len(raster), 211), len(raster) - 1, whole_pages[1] + 1} - set(whole_pages)
    failures = [run_filter(raster[:cut]) for cut in cuts]
    failures += [run_filter(job(tool, 19)), run_filter(raster, "halftone-rho=3")]
    failures += [run_filter(raster, "halftone-method='x\nATTR: y'")]
    for done in failures:
        assert done.returncode == 1 and done.stderr.splitlines()[-1].startswith(b"ERROR: ")
