"""Build libhalftone from csrc, then link each Cython binding against it."""

import os
import shutil
import sysconfig
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCES = Path("csrc/src")
PUBLIC_HEADER = Path("csrc/include/halftone.h")
INCLUDE_DIRS = [str(PUBLIC_HEADER.parent), str(SOURCES)]
HEADERS = [PUBLIC_HEADER, *sorted(SOURCES.rglob("*.h")), *sorted(SOURCES.rglob("*.inc"))]
# Cython's code for memoryviews is most of a binding, so they share one copy in this module.
CYTHON_RUNTIME = "halftone_c._native._cython_runtime"
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
# Contraction would fuse multiplies on some CPUs only, and the tiers must agree bit for bit.
GCC_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fvisibility=hidden"]
MSVC_FLAGS = ["/std:c11", "/O2", "/fp:precise"]
X86 = "(defined(__x86_64__) || (defined(_M_X64) && !defined(_M_ARM64EC)))"
ARM = "(defined(__aarch64__) && !defined(__AARCH64EB__))"


class BuildWithLibrary(build_ext):
    """Also puts the header and the static library in the package, for other extensions."""

    @property
    def is_msvc(self) -> bool:
        return self.compiler.compiler_type == "msvc"

    def targets(self, condition: str) -> bool:
        """Asks the compiler, since a 32-bit system may run on a 64-bit kernel."""
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text(
                f'#if !({condition})\nconst char mark[] = "halftone: no";\n#endif\nint some;\n'
            )
            [built] = self.compiler.compile([str(probe)], folder, extra_postargs=self.no_lto)
            return b"halftone: no" not in Path(built).read_bytes()

    @property
    def no_lto(self) -> list[str]:
        return ["/GL-"] if self.is_msvc else ["-fno-lto"]

    def vector_tiers(self) -> dict[str, list[str]]:
        """The tiers of the target, each with the flags for its kernel files."""
        if os.environ.get("HALFTONE_VECTOR", "").lower() in ("0", "off", "no"):
            return {}
        if self.targets(X86):
            avx2 = ["/arch:AVX2"] if self.is_msvc else ["-mavx2"]
            if self.targets("defined(__MINGW32__) && !defined(__clang__)"):
                avx2.append("-Wa,-muse-unaligned-vector-move")  # GCC cannot align Windows' stack
            return {"SSE2": [], "AVX2": avx2}
        if self.targets(ARM):
            return {"NEON": []}
        if self.targets(f"{X86} || {ARM}"):  # both at once, for macOS: see compiler.h
            return {"SSE2": [], "AVX2": ["-Xarch_x86_64", "-mavx2"]}
        return {}

    def compile_source(self, source: Path, tier: str | None) -> str:
        folder = str(Path(self.build_temp, "-".join(["with", *self.tiers]), tier or "common"))
        [target] = self.compiler.object_filenames([str(source)], output_dir=folder)
        changed = max(path.stat().st_mtime for path in (source, *HEADERS))
        if self.force or not Path(target).exists() or Path(target).stat().st_mtime < changed:
            flags = [*(MSVC_FLAGS if self.is_msvc else GCC_FLAGS)]
            flags += [f"-DHT_HAVE_{name}" for name in self.tiers]
            if tier:
                flags += [f"-DHT_BUILD_{tier}", *self.tiers[tier]]
            self.compiler.compile(
                [str(source)], folder, include_dirs=INCLUDE_DIRS, extra_postargs=flags
            )
        return target

    def build_library(self) -> Path:
        self.tiers = self.vector_tiers()
        jobs = [
            (source, tier)
            for source in sorted(SOURCES.rglob("*.c"))
            for tier in (self.tiers if source.parent.name == "vector" else [None])
        ]
        with ThreadPoolExecutor() as pool:
            objects = list(pool.map(lambda job: self.compile_source(*job), jobs))
        folder = str(Path(self.build_temp, "-".join(["with", *self.tiers])))
        library = Path(self.compiler.library_filename("halftone", output_dir=folder))
        changed = max(Path(name).stat().st_mtime for name in objects)
        if not library.exists() or library.stat().st_mtime < changed:
            library.unlink(missing_ok=True)  # ar would keep the members of removed sources
            self.compiler.create_static_lib(objects, "halftone", folder)
        return library

    def build_extensions(self) -> None:
        # The Makefile names the static library that CMake has built, so that it is compiled once.
        self.library = Path(os.environ.get("HALFTONE_LIBRARY") or self.build_library())
        for extension in self.extensions:
            extension.extra_objects.append(str(self.library))
            extension.depends.append(str(self.library))
            if not self.is_msvc:
                extension.libraries.append("m")
                extension.extra_compile_args += ["-O2", "-g0"]
        self.parallel = self.parallel or True
        super().build_extensions()

    def run(self) -> None:
        super().run()
        package = Path("." if self.inplace else self.build_lib, "halftone_c")
        for folder, source in (("include", PUBLIC_HEADER), ("lib", self.library)):
            (package / folder).mkdir(exist_ok=True)
            shutil.copy(source, package / folder)


def binding(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        sources,
        include_dirs=INCLUDE_DIRS,
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
    )


extensions = [
    binding(".".join(source.with_suffix("").parts), [str(source)])
    for source in sorted(Path("halftone_c/_native").glob("*.pyx"))
]

setup(
    ext_modules=cythonize(
        [*extensions, binding(CYTHON_RUNTIME, [])],
        shared_utility_qualified_name=CYTHON_RUNTIME,
        build_dir="build/cython",
        language_level=3,
        # C has no mutable globals, and the objects that users can share have locks.
        compiler_directives={"freethreading_compatible": True},
    ),
    cmdclass={"build_ext": BuildWithLibrary},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
