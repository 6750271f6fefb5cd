"""What this build of the package holds, and where."""

from pathlib import Path

from halftone_c._native import core

__version__ = core.version()


def cpu_tier() -> str:
    """The kernels in use: "scalar", "sse2", "avx2" or "neon". ``HALFTONE_CPU`` caps it."""
    return core.tier_name()


def get_include() -> str:
    """The folder of ``halftone.h``, for extensions that call the C kernels."""
    return str(Path(__file__).parent / "include")


def get_library_dir() -> str:
    """The folder of the static ``libhalftone``, for extensions that call the C kernels."""
    return str(Path(__file__).parent / "lib")
