"""Build libhalftone from csrc, then link each Cython binding against it."""

import platform
import shutil
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCES = Path("csrc/src")
PUBLIC_HEADER = Path("csrc/include/halftone.h")
INCLUDE_DIRS = [str(PUBLIC_HEADER.parent), str(SOURCES)]
HEADERS = [PUBLIC_HEADER, *sorted(SOURCES.rglob("*.h")), *sorted(SOURCES.rglob("*.inc"))]
# Contraction would fuse multiplies on some CPUs only, and the tiers must agree bit for bit.
C_FLAGS = ["-std=c11", "-O3", "-g0", "-ffp-contract=off", "-fvisibility=hidden"]
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")


def vector_tiers() -> dict[str, list[str]]:
    """The tiers of the target machine, each with the flags for its kernel files."""
    machine = platform.machine().lower()
    if machine in ("x86_64", "amd64"):
        return {"SSE2": ["-msse2"], "AVX2": ["-mavx2"]}
    return {"NEON": []} if machine in ("aarch64", "arm64") else {}


class BuildWithLibrary(build_ext):
    """Also puts the header and the static library in the package, for other extensions."""

    def compile_source(self, source: Path, tier: str | None) -> str:
        folder = str(Path(self.build_temp, tier or "common"))
        [target] = self.compiler.object_filenames([str(source)], output_dir=folder)
        changed = max(path.stat().st_mtime for path in (source, *HEADERS))
        if self.force or not Path(target).exists() or Path(target).stat().st_mtime < changed:
            tiers = vector_tiers()
            flags = [*C_FLAGS, *(f"-DHT_HAVE_{name}" for name in tiers)]
            if tier:
                flags += [f"-DHT_BUILD_{tier}", *tiers[tier]]
            self.compiler.compile(
                [str(source)], folder, include_dirs=INCLUDE_DIRS, extra_postargs=flags
            )
        return target

    def build_library(self) -> Path:
        jobs = [
            (source, tier)
            for source in sorted(SOURCES.rglob("*.c"))
            for tier in (vector_tiers() if source.parent.name == "vector" else [None])
        ]
        with ThreadPoolExecutor() as pool:
            objects = list(pool.map(lambda job: self.compile_source(*job), jobs))
        library = Path(self.compiler.library_filename("halftone", output_dir=self.build_temp))
        changed = max(Path(name).stat().st_mtime for name in objects)
        if not library.exists() or library.stat().st_mtime < changed:
            library.unlink(missing_ok=True)  # ar would keep the members of removed sources
            self.compiler.create_static_lib(objects, "halftone", self.build_temp)
        return library

    def build_extensions(self) -> None:
        self.library = self.build_library()
        for extension in self.extensions:
            extension.extra_objects.append(str(self.library))
            extension.depends.append(str(self.library))
        self.parallel = self.parallel or True
        super().build_extensions()

    def run(self) -> None:
        super().run()
        package = Path("." if self.inplace else self.build_lib, "halftone_c")
        for folder, source in (("include", PUBLIC_HEADER), ("lib", self.library)):
            (package / folder).mkdir(exist_ok=True)
            shutil.copy(source, package / folder)


extensions = [
    Extension(
        ".".join(binding.with_suffix("").parts),
        [str(binding)],
        include_dirs=INCLUDE_DIRS,
        libraries=["m"],
        extra_compile_args=["-O2", "-g0"],
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
    )
    for binding in sorted(Path("halftone_c/_native").glob("*.pyx"))
]

setup(
    ext_modules=cythonize(extensions, build_dir="build/cython", language_level=3),
    cmdclass={"build_ext": BuildWithLibrary},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
