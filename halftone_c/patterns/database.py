"""The dot-pattern database of Lee, Park and Yun, section 2.1."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._arrays import Dots
from halftone_c.masks.mask import Mask
from halftone_c.masks.ready import shipped
from halftone_c.printer import geometry
from halftone_c.printer.models import USUAL_RHO, DotOverlap
from halftone_c.storage import archive
from halftone_c.storage.atomic import StrPath

VERSION = 1
_KIND = "pattern database"
_CHUNK = 1 << 14  # patterns that are simulated at a time, to bound the memory


class PatternDatabase:
    """Every distinct cell of a blue-noise mask's patterns, sorted by the tone that it prints.

    Make one with `build` or `load`. `dot_patterns` builds and keeps those that it needs.

    Attributes
    ----------
    cell : tuple
        A pattern's (height, width).
    rho : float or None
        Of the dot-overlap model; None for square dots.
    codes : (patterns,) uint64 array
        Bit ``8 y + x`` is the dot at (y, x).
    tones : (patterns,) float32 array
        Each pattern's printed coverage among copies of itself, rising.

    Examples
    --------
    >>> len(PatternDatabase.build((2, 2), rho=1.25))
    16
    """

    def __init__(self, cell: tuple[int, int], rho: float | None, codes: NDArray[np.uint64]) -> None:
        self.cell = _checks.size(cell, 2, 8, "cell")
        self.rho = None if rho is None else DotOverlap(_checks.number("rho", rho)).rho_of(0)
        codes = _sorted_and_distinct(codes)
        solid = _bit_values(self.cell).sum()
        if (
            codes.dtype != np.uint64
            or len(codes) < 2
            or (codes[0], codes[-1]) != (0, solid)
            or (codes & ~solid).any()
        ):
            raise ValueError("the patterns must lie within the cell, and include blank and solid")
        chunks = [codes[start : start + _CHUNK] for start in range(0, len(codes), _CHUNK)]
        tones = np.concatenate([_tiled_tones(chunk, self.cell, self.rho) for chunk in chunks])
        order = np.argsort(tones, kind="stable")
        self.codes, self.tones = codes[order], tones[order]
        self.codes.flags.writeable = self.tones.flags.writeable = False

    @classmethod
    def build(
        cls,
        cell: int | tuple[int, int] = (4, 4),
        rho: float | None = USUAL_RHO,
        mask: Mask | None = None,
    ) -> "PatternDatabase":
        """Cut cells from a mask, by default the shipped blue noise, at every level and shift."""
        height, width = _checks.size(cell, 2, 8, "cell")
        mask = shipped("blue-noise") if mask is None else mask
        if not isinstance(mask, Mask) or mask.inks != 1:
            raise ValueError(f"mask must be a Mask of one plane, got {mask!r}")
        levels = mask.plane(0).thresholds // 257  # on the 8-bit scale
        wrapped = np.pad(levels, ((0, height - 1), (0, width - 1)), "wrap")
        windows = np.lib.stride_tricks.sliding_window_view(wrapped, (height, width))
        windows = windows.reshape(-1, height * width)
        # Add each window's dots in the mask's order, and keep the pattern at the end of each level.
        order = np.argsort(windows, axis=1, kind="stable")
        codes = np.cumsum(_bit_values((height, width))[order], axis=1)
        ends_a_level = np.diff(np.take_along_axis(windows, order, 1), append=256) > 0
        blank = np.uint64(0)
        return cls((height, width), rho, np.append(codes[ends_a_level], blank))

    @classmethod
    def load(cls, path: StrPath) -> "PatternDatabase":
        """Read a saved database."""
        try:
            with open(path, "rb") as file:
                arrays, info = archive.read(file, _KIND, VERSION)
            return cls(info["cell"], info["rho"], arrays["codes"])
        except (ValueError, TypeError, KeyError) as error:
            raise ValueError(f"{path}: {error}") from error

    def save(self, path: StrPath) -> None:
        """Write the database as a versioned .npz."""
        archive.write(
            path,
            _KIND,
            VERSION,
            {"codes": self.codes.astype("<u8")},
            {"cell": self.cell, "rho": self.rho},
        )

    def patterns(self, which: slice = slice(None)) -> Dots:
        """(count, height, width) of 0 and 1."""
        return unpack(self.codes[which], self.cell)

    def __len__(self) -> int:
        return len(self.codes)


@lru_cache(maxsize=8)
def kept_database(cell: tuple[int, int], rho: float | None) -> PatternDatabase:
    """The default database, built on first use."""
    return PatternDatabase.build(cell, rho)


def unpack(codes: NDArray[np.uint64], cell: tuple[int, int]) -> Dots:
    """(count, height, width) dots from codes."""
    bits = np.unpackbits(codes.astype("<u8").view(np.uint8), bitorder="little")
    return bits.reshape(-1, 8, 8)[:, : cell[0], : cell[1]]


def _tiled_tones(
    codes: NDArray[np.uint64], cell: tuple[int, int], rho: float | None
) -> NDArray[np.float32]:
    """Each pattern's printed coverage among copies of itself."""
    with_border = geometry.print_patches(unpack(codes, cell), rho, wrap=True)
    tones: NDArray[np.float32] = with_border[:, 1:-1, 1:-1].mean(axis=(1, 2))
    return tones


def _bit_values(cell: tuple[int, int]) -> NDArray[np.uint64]:
    """What a dot at each of the cell's pixels adds to a code, in reading order."""
    bits = np.uint64(1) << np.arange(64, dtype=np.uint64)
    return bits.reshape(8, 8)[: cell[0], : cell[1]].ravel()


def _sorted_and_distinct(codes: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """As `np.unique`, which from NumPy 2.3 on hashes, and is far slower on millions of codes."""
    ordered = np.sort(codes, axis=None)
    is_first = np.ones(len(ordered), bool)
    is_first[1:] = ordered[1:] != ordered[:-1]
    distinct: NDArray[np.uint64] = ordered[is_first]
    return distinct
