"""The Mask class."""

import json
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks
from halftone_c._levels import Levels
from halftone_c._native import core
from halftone_c._native.screen import Screen, ScreenOptions, ink_shift
from halftone_c._wording import either, option
from halftone_c.masks import files
from halftone_c.printer.models import Printer, check_printer
from halftone_c.storage.atomic import StrPath

MAX_SIDE = 65535
_HIGHEST_THRESHOLD = 65534  # below solid coverage, so that a solid has no holes


class Mask:
    """The order in which the cells of a tile take ink. A mask never changes once made.

    Parameters
    ----------
    ranks : (height, width) or (height, width, inks) integer array
        A permutation of ``0..cells-1`` for each ink.
    curve : (cells,) or (cells, inks) uint16 array, optional
        The 16-bit coverage above which each rank takes a dot: never falling, and at most 65534.
        The default is even steps. `compensated` sets it for a printer, and a smallest dot has one.
    info : mapping, optional
        Facts about the design, as JSON values. They are saved with the mask.

    Examples
    --------
    >>> Mask([[0, 2], [3, 1]]).thresholds
    array([[ 8191, 40959],
           [57343, 24575]], dtype=uint16)
    """

    def __init__(
        self,
        ranks: ArrayLike,
        curve: ArrayLike | None = None,
        info: Mapping[str, Any] | None = None,
    ) -> None:
        self._ranks = _checked_ranks(ranks)
        self._curve = None if curve is None else _checked_curve(curve, self._ranks)
        self._info = json.dumps(dict(info or {}))
        self._screens: dict[tuple[object, ...], Screen] = {}

    @classmethod
    def from_values(cls, values: ArrayLike, info: Mapping[str, Any] | None = None) -> "Mask":
        """The mask in which lower values take ink first. Ties fall in a fixed random order."""
        return cls(files.rank_values(values), info=info)

    @classmethod
    def load(cls, path: StrPath) -> "Mask":
        """Read a saved mask, or any gray texture, whose darker pixels take ink first."""
        try:
            return cls(*files.read(path))
        except (ValueError, TypeError) as error:
            raise ValueError(f"{path}: {error}") from error

    def save(self, path: StrPath) -> None:
        """Write a 16-bit PNG if `path` ends in .png, and else the lossless format (.npz)."""
        files.write(path, self._ranks, self._curve, self.info)

    @property
    def ranks(self) -> NDArray[np.int64]:
        """Read-only, (height, width) or (height, width, inks)."""
        return self._ranks

    @property
    def curve(self) -> NDArray[np.uint16] | None:
        """Each rank's threshold, or None for even steps."""
        return self._curve

    @property
    def info(self) -> dict[str, Any]:
        """What the designer recorded."""
        return dict(json.loads(self._info))

    @property
    def shape(self) -> tuple[int, int]:
        """(height, width) of the tile."""
        return self._ranks.shape[0], self._ranks.shape[1]

    @property
    def inks(self) -> int:
        """The number of planes."""
        return int(_arrays.with_inks(self._ranks).shape[2])

    @cached_property
    def thresholds(self) -> NDArray[np.uint16]:
        """The 16-bit coverage above which each cell takes a dot, shaped like `ranks`."""
        cells = self.shape[0] * self.shape[1]
        if self._curve is None:
            return _frozen(even_thresholds(self._ranks, cells), np.uint16)
        by_rank = self._curve.reshape(cells, -1)
        looked_up = np.take_along_axis(by_rank, self._ranks.reshape(cells, -1), axis=0)
        return _frozen(looked_up.reshape(self._ranks.shape), np.uint16)

    def plane(self, inks: int | slice) -> "Mask":
        """The mask of one ink, or of a slice of them."""
        curve = self._curve
        if curve is not None:
            curve = curve.reshape(len(curve), -1)[:, inks]
        return Mask(_arrays.with_inks(self._ranks)[..., inks], curve, self.info)

    def compensated(self, printer: Printer) -> "Mask":
        """The same ranks, with thresholds at which the print has the coverage asked for.

        A mask of one plane becomes one of several if the printer's inks differ.
        """
        if self._is_compensated:
            fix = either(
                python="start from Mask(mask.ranks)", command=f"leave out {option('printer')}"
            )
            raise ValueError(f"the mask is compensated already: {fix}")
        ranks = self._ranks
        if self.inks == 1 and isinstance(printer, Printer) and printer.inks not in (None, 1):
            plane = self.plane(0).ranks
            ranks = np.dstack([shift_for_ink(plane, ink) for ink in range(printer.inks or 1)])
        planes = _arrays.with_inks(ranks).transpose(2, 0, 1)
        check_printer(printer, len(planes))
        tones = np.array([printer.rank_tones(plane, ink) for ink, plane in enumerate(planes)])
        tones = self._with_ties(tones)
        thresholds = np.clip(tones.T * 65535, 0, _HIGHEST_THRESHOLD).astype(np.uint16)
        curve = np.maximum.accumulate(thresholds)
        info = {**self.info, "compensated": repr(printer)}
        return Mask(ranks, curve.reshape(-1, *ranks.shape[2:]), info)

    @property
    def _is_compensated(self) -> bool:
        """A smallest dot has a curve too, which only gives its pixels one threshold."""
        info = self.info
        return self._curve is not None and ("compensated" in info or "min_dot" not in info)

    @property
    def _has_tone_curve(self) -> bool:
        """Whether its correction holds for any dots, and not just for those of two levels."""
        return self._is_compensated and "DotOverlap" not in str(self.info.get("compensated"))

    def _with_ties(self, tones: NDArray[np.floating[Any]]) -> NDArray[np.floating[Any]]:
        """(inks, cells) tones by rank. Ranks that share a threshold get their mean."""
        if self._curve is None:
            return tones
        curves = np.broadcast_to(self._curve.reshape(len(self._curve), -1).T, tones.shape)
        return np.array(
            [
                np.bincount(curve, each)[curve] / np.bincount(curve)[curve]
                for curve, each in zip(curves, tones, strict=True)
            ]
        )

    def _without_tone_curve(self) -> tuple["Mask", list[NDArray[np.uint16]]]:
        """A plain mask, and for each plane a curve of coverage that comes first, to print alike."""
        assert self._curve is not None
        cells = len(self._curve)
        even = self._with_ties(np.tile((np.arange(cells) + 0.5) / cells, (self.inks, 1)))
        plain = (even * 65535).astype(np.uint16)
        curves = []
        for printed, nominal in zip(self._curve.reshape(cells, -1).T, plain, strict=True):
            curve = np.interp(np.arange(65536), [0, *printed, 65535], [0, *nominal, 65535])
            curve[0] = 0
            curves.append(np.rint(curve).astype(np.uint16))
        info = {"min_dot": self.info.get("min_dot", 1)}
        return Mask(self._ranks, plain.T.reshape(self._curve.shape), info), curves

    def _ranks_of(self, ink: int) -> NDArray[np.int64]:
        """The plane that an ink of the page gets."""
        planes = _arrays.with_inks(self._ranks)
        return planes[..., ink] if self.inks > 1 else shift_for_ink(planes[..., 0], ink)

    def _phase(self, origin: object) -> tuple[int, int]:
        """The cell under a (row, column) of the page."""
        row, column = _checks.pair("origin", origin, "(row, column)")
        height, width = self.shape
        return _checks.integer("origin", row) % height, _checks.integer("origin", column) % width

    def _native(self, inks: int, levels: Levels, origin: object = (0, 0)) -> ScreenOptions:
        """The C options for so many inks and levels."""
        if self.inks not in (1, inks):
            example = either(python=", such as mask.plane(0)", command="")
            raise ValueError(
                f"the mask has {self.inks} planes and the coverage {inks} ink(s): use a mask "
                f"with one plane or one for each ink{example}"
            )
        if self._is_compensated and levels.number != 2:
            curve = either(python="a ToneCurve", command=option("dot_gain"))
            raise ValueError(
                f"overlapping dots model a printer with two levels, got {levels.number}: "
                f"use {curve}"
            )
        planes = np.ascontiguousarray(_arrays.with_inks(self.thresholds).transpose(2, 0, 1))
        return ScreenOptions(planes, inks, levels.number, *self._phase(origin), levels.array)

    def _screen(self, inks: int, levels: Levels, packed: bool) -> Screen:
        """The C object for a format, made once."""
        key = (inks, levels, packed, core.tier_name())
        if key not in self._screens:
            self._screens[key] = Screen(self._native(inks, levels), packed)
        return self._screens[key]

    def __reduce__(self) -> tuple[object, ...]:
        return Mask, (self._ranks, self._curve, self.info)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mask):
            return NotImplemented
        same_ranks = np.array_equal(self._ranks, other._ranks)
        return same_ranks and np.array_equal(self.thresholds, other.thresholds)

    def __hash__(self) -> int:
        return hash(self.thresholds.tobytes())

    def __repr__(self) -> str:
        return f"<Mask {self.shape[0]}x{self.shape[1]}, {self.inks} ink(s)>"


def even_thresholds(ranks: NDArray[np.int64], cells: int) -> NDArray[np.int64]:
    """(rank + 1/2) / cells, on the 16-bit scale."""
    return (2 * ranks + 1) * 65535 // (2 * cells)


def shift_for_ink(plane: NDArray[np.int64], ink: int) -> NDArray[np.int64]:
    """The plane, moved as `threshold` moves a mask of one plane for this ink."""
    rows, columns = ink_shift(ink, *plane.shape)
    return np.roll(plane, (-rows, -columns), axis=(0, 1))


def _frozen(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    copy: NDArray[Any] = np.array(array, dtype, order="C")
    copy.flags.writeable = False
    return copy


def _checked_ranks(ranks: ArrayLike) -> NDArray[np.int64]:
    array = np.asarray(ranks)
    if array.dtype.kind not in "iu":
        raise TypeError(f"ranks must be integers, got {array.dtype}: use Mask.from_values")
    if (
        array.ndim not in (2, 3)
        or not 1 <= min(array.shape) <= max(array.shape) <= MAX_SIDE
        or _arrays.with_inks(array).shape[2] > _arrays.MAX_INKS
    ):
        raise ValueError(
            f"ranks must have shape (height, width) or (height, width, inks), with sides of 1 to "
            f"{MAX_SIDE} and 1 to {_arrays.MAX_INKS} inks, got {array.shape}"
        )
    array = _frozen(array, np.int64)
    cells = array.shape[0] * array.shape[1]
    for ink, plane in enumerate(array.reshape(cells, -1).T):
        if plane.min() != 0 or plane.max() != cells - 1 or not np.bincount(plane).all():
            raise ValueError(
                f"ranks must hold each of 0..{cells - 1} once, but plane {ink} has "
                f"{len(np.unique(plane))} distinct values from {plane.min()} to {plane.max()}: "
                "use Mask.from_values to rank any values"
            )
    return array


def _checked_curve(curve: ArrayLike, ranks: NDArray[np.int64]) -> NDArray[np.uint16]:
    array = np.asarray(curve)
    shape = (ranks.shape[0] * ranks.shape[1], *ranks.shape[2:])
    if array.shape != shape or array.dtype.kind not in "iu":
        raise ValueError(
            f"curve must be integers of shape {shape}, got {array.dtype} of shape {array.shape}"
        )
    if array.min() < 0 or array.max() > _HIGHEST_THRESHOLD or (array[1:] < array[:-1]).any():
        raise ValueError("curve must stay within 0..65534 and never fall from one rank to the next")
    return _frozen(array, np.uint16)
