"""Builds for other machines. `make test-platforms` installs what they need, and runs them."""

import os
import re
import struct
import subprocess
import sys

import numpy as np
import pytest

import halftone_c as ht
from tests.places import ROOT, SAMPLES

pytestmark = pytest.mark.platforms

RAMP = (np.arange(640 * 3) * 2 // 3).astype(np.uint8)
CORTEX_M0 = "-mthumb", "-mcpu=cortex-m0plus", "-Os"
NO_START_UP = "-nostartfiles", "-Wl,--gc-sections"


def build(tool, name, *options, toolchain=None):
    folder = ROOT / "build" / name
    options += ("--toolchain", ROOT / f"csrc/cmake/{toolchain}.cmake") if toolchain else ()
    tool("cmake", "-S", ROOT / "csrc", "-B", folder, "-GNinja", "-DHALFTONE_WERROR=ON", *options)
    tool("cmake", "--build", folder)
    return folder


def run_c_tests(tool, folder, **options):
    tool("ctest", "--test-dir", folder, "--output-on-failure", "--no-tests=error", "-j2", **options)


def test_a_32_bit_system_on_a_64_bit_pi(tool):
    run_c_tests(tool, build(tool, "armhf-qemu", toolchain="armhf-qemu"))


def test_the_scalar_tier_alone(tool):
    folder = build(tool, "scalar", "-DHALFTONE_VECTOR=OFF")
    assert not re.search(rb"_(avx2|sse2|neon)\b", tool("nm", folder / "libhalftone.a"))
    run_c_tests(tool, folder)


def test_setuptools_asks_the_compiler_too(tool, tmp_path):
    compilers = {"CC": "arm-linux-gnueabihf-gcc", "CFLAGS": "-Werror"}
    script = (
        "import runpy, sys; from unittest import mock\n"
        "with mock.patch('setuptools.command.build_ext.build_ext.build_extensions'):\n"
        f"    sys.argv = ['setup.py', '-q', 'build_ext', '-t{tmp_path}', '-b{tmp_path}']\n"
        "    runpy.run_path('setup.py')"
    )
    (tmp_path / "halftone_c").mkdir()
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=os.environ | compilers, check=True)
    assert b"ELF32" in tool("readelf", "-h", "halftone_c/lib/libhalftone.a")


def test_windows(tool, tmp_path):
    folder = build(tool, "mingw-wine", toolchain="mingw-wine")
    listed = tool("x86_64-w64-mingw32-objdump", "-p", folder / "libhalftone.dll").decode()
    header = (ROOT / "csrc/include/halftone.h").read_text()
    assert set(re.findall(r"\] (ht_\w+)", listed)) == set(
        re.findall(r"HT_API[^(]*\b(ht_\w+)\(", header)
    )
    wine = {"WINEPREFIX": str(folder / "wine"), "WINEDEBUG": "-all"}
    run_c_tests(tool, folder, env=os.environ | wine)


@pytest.mark.parametrize(
    ("target", "universal"), [("x86_64", False), ("aarch64", False), ("aarch64", True)]
)
def test_macos_compiles_and_links(tool, tmp_path, target, universal):
    """A universal build compiles its ARM half with the definitions of x86."""
    zig = f"{sys.executable} -m ziglang"
    scripts = {
        "cc": f"{zig} cc -target {target}-macos",
        "ar": f"{zig} ar",
        "ranlib": f"{zig} ranlib",
    }
    for name, words in scripts.items():
        (tmp_path / name).write_text(f'#!/bin/sh\nexec {words} "$@"\n')
        (tmp_path / name).chmod(0o755)
    options = [f"-DCMAKE_C_COMPILER={tmp_path}/cc", f"-DCMAKE_AR={tmp_path}/ar"]
    options += [f"-DCMAKE_RANLIB={tmp_path}/ranlib", "-DCMAKE_SYSTEM_NAME=Darwin"]
    options += ["-DCMAKE_INSTALL_NAME_TOOL=/bin/true", "-DCMAKE_BUILD_TYPE=MinSizeRel"]
    options += [
        "-DHALFTONE_FOR_ARM=0",
        "-DCMAKE_C_FLAGS=-Wno-unused-command-line-argument",
    ] * universal
    folder = build(tool, tmp_path / "build", *options)
    for name in "libhalftone.dylib", "test_kernels":
        made = (folder / name).read_bytes()
        assert made.startswith(b"\xcf\xfa\xed\xfe")  # Mach-O
    assert (b"_neon" in made) == (target == "aarch64") != (b"_avx2" in made)


PICTURE = np.tile(RAMP.reshape(-1, 3), (100, 1, 1))


def label_setup():
    return ht.compile_setup("fine", printer=ht.DotOverlap(1.25), width=384, coarse=True)


@pytest.mark.parametrize(
    ("job", "ours", "most_flash", "most_memory", "most_stack"),
    [
        (1, lambda: ht.diffuse(np.tile(RAMP[:384], (64, 1)), "fine"), 45, 7, 3),
        (2, lambda: ht.threshold(np.tile(RAMP[:384], (64, 1)), "bayer"), 10, 4, 1.1),
        (3, lambda: ~np.asarray(ht.halftone(PICTURE, width=384)), 75, 53, 4.7),
        (4, lambda: ht.Pipeline(PICTURE.shape, setup=label_setup()).process(PICTURE), 88, 61, 5.5),
    ],
)
def test_a_microcontroller(tool, tmp_path, job, ours, most_flash, most_memory, most_stack):
    """The limits are the manual's figures, in KB."""
    folder = build(tool, "cortex-m-small", "-DCMAKE_BUILD_TYPE=MinSizeRel", toolchain="cortex-m")
    label_setup().save(tmp_path / "label.h")
    flags = *CORTEX_M0, *NO_START_UP, f"-DJOB={job}", f"-I{ROOT}/csrc/include", "-I."
    sources = SAMPLES / "firmware.c", folder / "libhalftone.a", "-lm"
    tool("arm-none-eabi-gcc", *flags, *sources, "-o", "firmware")
    linked = tool("arm-none-eabi-nm", "-j", "--defined-only", "firmware").decode()
    assert re.findall(r"\w*(?:alloc|sbrk|getenv|blue_noise_thr)\w*", linked) == []
    assert bool(re.search("__aeabi_d|df3", linked)) == (job == 4)  # double arithmetic

    sent = tool("qemu-arm", "firmware")
    assert sent[:-8] == np.packbits(ours(), axis=1).tobytes()
    flash = sum(map(int, tool("arm-none-eabi-size", "firmware").splitlines()[1].split()[:2]))
    needed = np.array([flash, *struct.unpack("<2I", sent[-8:])]) / 1024
    assert (needed <= (most_flash, most_memory, most_stack)).all(), needed


def assert_gives_the_dots_of_fine(tool, firmware):
    """`firmware` is the sample's first job."""
    dots = ht.diffuse(np.tile(RAMP[:384], (64, 1)), "fine")
    assert tool("qemu-arm", firmware)[:-8] == np.packbits(dots, axis=1).tobytes()


def test_every_file_compiles_with_no_flags_of_ours(tool):
    """As Arduino builds a library."""
    sources = ROOT / "csrc/src"
    files = SAMPLES / "firmware.c", *sorted(sources.rglob("*.c"))
    tool("arm-none-eabi-gcc", *CORTEX_M0, *NO_START_UP, "-DJOB=1", f"-I{sources}", *files, "-lm")
    assert_gives_the_dots_of_fine(tool, "a.out")


# Each adds libhalftone to a project as that SDK does, and names the library in `library`.
SDKS = {
    "pico": """
        add_subdirectory(${root}/csrc halftone)
        set(library halftone::halftone_static)""",
    "esp-idf": """
        function(idf_component_register)
          cmake_parse_arguments(given "" "" "SRCS;INCLUDE_DIRS;PRIV_INCLUDE_DIRS" ${ARGN})
          add_library(component STATIC ${given_SRCS})
          target_include_directories(component
            PUBLIC ${given_INCLUDE_DIRS} PRIVATE ${given_PRIV_INCLUDE_DIRS})
          set(COMPONENT_LIB component PARENT_SCOPE)
        endfunction()
        set(COMPONENT_DIR ${root}/csrc)
        add_subdirectory(${COMPONENT_DIR} halftone)
        set(library component)""",
    "zephyr": """
        add_library(interface INTERFACE)
        function(zephyr_include_directories)
          target_include_directories(interface INTERFACE ${ARGN})
        endfunction()
        function(zephyr_library_named name)
          add_library(${name} STATIC)
          target_link_libraries(${name} PUBLIC interface)
        endfunction()
        foreach(kind sources include_directories compile_options)
          cmake_language(EVAL CODE "function(zephyr_library_${kind})
            target_${kind}(halftone PRIVATE \\${ARGN})
          endfunction()")
        endforeach()
        file(STRINGS ${root}/zephyr/module.yml folder REGEX "cmake: ")
        string(REGEX REPLACE ".*: " "" folder ${folder})
        set(CONFIG_HALFTONE y)
        add_subdirectory(${root}/${folder} halftone)
        set(library halftone)""",
}


@pytest.mark.parametrize("sdk", SDKS)
def test_a_project_with_a_mock_of_an_sdk(tool, tmp_path, sdk):
    """The SDKs are not packaged. As in the Pico's, the system is not Generic, and is all static."""
    (tmp_path / "Platform").mkdir()
    (tmp_path / "Platform/PICO.cmake").write_text(
        "set_property(GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS FALSE)"
    )
    (tmp_path / "CMakeLists.txt").write_text(f"""
        cmake_minimum_required(VERSION 3.21)
        set(CMAKE_MODULE_PATH "{tmp_path}")
        set(CMAKE_SYSTEM_NAME PICO)
        set(CMAKE_C_COMPILER arm-none-eabi-gcc)
        set(CMAKE_C_COMPILER_FORCED TRUE)
        set(CMAKE_C_FLAGS_INIT "{" ".join(CORTEX_M0)}")
        project(label C)
        set(root "{ROOT}")
        {SDKS[sdk]}
        add_executable(firmware "{SAMPLES}/firmware.c")
        target_compile_definitions(firmware PRIVATE JOB=1)
        target_link_libraries(firmware ${{library}} m {" ".join(NO_START_UP)})
    """)
    tool("cmake", "-B", "build", "-GNinja")
    tool("cmake", "--build", "build")
    assert "-fPIC" not in (tmp_path / "build/build.ninja").read_text()
    assert_gives_the_dots_of_fine(tool, "build/firmware")
