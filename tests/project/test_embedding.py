"""The C library as installed by CMake, and the examples."""

import io
import json
import os
import re

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from tests.places import ROOT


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


@pytest.mark.parametrize(
    ("installed", "wanted", "accepted"),
    [("0.9.0", "0.1", True), ("1.0.0", "0.2", False), ("0.2.0", "0.3", False)],
)
def test_find_package_takes_only_compatible_releases(
    prefix, tool, tmp_path, installed, wanted, accepted
):
    [ours] = prefix.glob("lib*/cmake/halftone/halftoneConfigVersion.cmake")
    (tmp_path / ours.name).write_text(ours.read_text().replace(ht.__version__, installed))
    (tmp_path / "halftoneConfig.cmake").touch()
    (tmp_path / "find.cmake").write_text(f"""
        find_package(halftone {wanted} QUIET CONFIG PATHS "{tmp_path}" NO_DEFAULT_PATH)
        message(STATUS "found ${{halftone_FOUND}}")
    """)
    assert tool("cmake", "-P", "find.cmake").decode() == f"-- found {accepted:d}\n"


@pytest.mark.parametrize(("package", "version"), [("pappl2", "2.0.0"), ("pappl", "1.4.0")])
def test_what_libcups_3_cannot_compile_is_left_out(tool, tmp_path, package, version):
    """These headers stand in for libcups 3's, which have only the type's new name."""
    for header in "cups/raster.h", "cups/ppd.h", "pappl/pappl.h":
        (tmp_path / header).parent.mkdir(exist_ok=True)
        (tmp_path / header).write_text("typedef int cups_page_header_t;\n")
    (tmp_path / f"{package}.pc").write_text(
        f"Name: PAPPL\nDescription: a mock\nVersion: {version}\nCflags: -I{tmp_path}\n"
    )
    options = f"-DCUPS_INCLUDE_FOLDER={tmp_path}", "-DCUPS_LIBRARY=cups", "-DHALFTONE_VECTOR=OFF"
    mocks = {**os.environ, "PKG_CONFIG_LIBDIR": str(tmp_path), "PKG_CONFIG_PATH": ""}
    said = tool("cmake", "-S", ROOT / "csrc", "-B", "build", "-GNinja", *options, env=mocks)
    assert b"filter is left out: it needs libcups 2" in said
    assert b"example is left out: it needs PAPPL 1" in said
    rules = (tmp_path / "build/build.ninja").read_text()
    assert "no_malloc" in rules and not re.search("rastertohalftone|pappl_printer", rules)


def test_the_manifests_give_the_version():
    csrc = ROOT / "csrc"
    assert json.loads((csrc / "library.json").read_text())["version"] == ht.__version__
    assert f'\nversion: "{ht.__version__}"\n' in (csrc / "idf_component.yml").read_text()
    assert f"\nversion={ht.__version__}\n" in (csrc / "library.properties").read_text()


def test_the_vector_files_compile_with_no_tier(tool):
    sources = ROOT / "csrc/src"
    strict = "-fsyntax-only", "-Wall", "-Wpedantic", "-Werror"
    tool("cc", *strict, f"-I{sources}", *sorted(sources.glob("vector/*.c")))


def test_short_enums_move_no_field(tool, tmp_path):
    header = (ROOT / "csrc/include/halftone.h").read_text()
    sizes = ", ".join(f"sizeof({name})" for name in re.findall(r"struct (ht_\w+) {", header))
    enums = "sizeof(ht_tier), sizeof(ht_variation)"
    (tmp_path / "sizes.c").write_text(f"{header}\nconst size_t sizes[] = {{{sizes}, {enums}}};")
    short, plain = (tool("cc", flag, "-S", "-o-", "sizes.c") for flag in ("-fshort-enums", "-O0"))
    assert (
        re.findall(rb"\.(?:quad|xword).*", short) == re.findall(rb"\.(?:quad|xword).*", plain) != []
    )


def thresholds_from_c(tool, tmp_path, setup):
    (tmp_path / "mask.c").write_text(f"""
        #include <halftone.h>
        #include <stdio.h>
        #include <stdlib.h>
        int main(void) {{
            ht_mask mask;
            {setup}
            fwrite((uint32_t[]){{mask.planes, mask.height, mask.width}}, 4, 3, stdout);
            fwrite(mask.thresholds, 2 * mask.planes * mask.height, mask.width, stdout);
        }}""")
    tool("cc", "mask.c", f"-I{ht.get_include()}", f"-L{ht.get_library_dir()}", "-lhalftone", "-lm")
    data = tool(tmp_path / "a.out")
    planes = np.frombuffer(data[12:], np.uint16).reshape(np.frombuffer(data[:12], np.uint32))
    return planes.transpose(1, 2, 0).squeeze()


@pytest.mark.parametrize(
    ("call", "name", "inks", "kilobytes"),
    [
        ("bayer()", "bayer", 1, 0.5),
        ("blue_noise()", "blue-noise", 1, 128),
        ("green_noise(4)", "green-noise", 4, 128),
        ("jointly_blue(3)", "jointly-blue", 3, 224),
        ("jointly_blue(4)", "jointly-blue", 4, 224),
    ],
)
def test_c_has_the_shipped_masks_and_links_each_alone(tool, tmp_path, call, name, inks, kilobytes):
    found = thresholds_from_c(tool, tmp_path, f"mask = ht_mask_{call};")
    np.testing.assert_array_equal(found, ht.masks.find(name, inks).thresholds, "run make c-masks")
    assert int(tool("size", "a.out").split()[6]) / 1024 < kilobytes + 5


@pytest.mark.parametrize("shape", ["round", "elliptical", "square", "line", "diamond"])
def test_c_designs_the_same_clustered_screens(tool, tmp_path, shape):
    setup = f"""
        ht_clustered_options options;
        ht_clustered_options_init(&options);
        options.dpi[1] = 300, options.lpi = 70, options.angle = 20;
        options.shape = HT_DOT_{shape.upper()};
        size_t bytes;
        if (ht_clustered_memory(&options, &bytes)) return 1;
        if (ht_clustered_mask(&options, malloc(bytes), bytes, &mask)) return 1;"""
    ours = ht.masks.clustered_dot(70, 20, (600, 300), shape=shape)
    np.testing.assert_array_equal(thresholds_from_c(tool, tmp_path, setup), ours.thresholds)


def test_c_designs_the_same_smallest_dot(tool, tmp_path):
    setup = """
        ht_clustered_options options;
        ht_clustered_options_init(&options);
        options.angles = (double[]){22.5}, options.min_dot = 5;
        size_t bytes;
        if (ht_clustered_memory(&options, &bytes)) return 1;
        if (ht_clustered_mask(&options, malloc(bytes), bytes, &mask)) return 1;"""
    ours = ht.masks.clustered_dot(600 / 32**0.5, 22.5, 600, min_dot=5)
    np.testing.assert_array_equal(thresholds_from_c(tool, tmp_path, setup), ours.thresholds)
