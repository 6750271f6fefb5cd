"""The two printer models, and their file."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c import _arrays, _checks
from halftone_c._native import printer as native
from halftone_c._native import rules
from halftone_c._wording import either, option
from halftone_c.color import Floats
from halftone_c.printer import geometry
from halftone_c.storage.atomic import StrPath, replacing

VERSION = 1
USUAL_RHO = 1.25
_FORMAT = "halftone-c printer"
CURVE_POINTS = 257  # of a curve that is fitted


class Printer(ABC):
    """What a printer does to dots. With one, coverage means the coverage wanted on paper."""

    @property
    @abstractmethod
    def inks(self) -> int | None:
        """How many inks it describes, or None if it treats any number alike."""

    @abstractmethod
    def of_ink(self, ink: int) -> "Printer":
        """The model of one ink."""

    @abstractmethod
    def rank_tones(self, ranks: NDArray[np.int64], ink: int) -> Floats:
        """For each rank of a mask's plane, the printed coverage at which its cell switches on.

        That is midway between the coverages of the print without that dot and with it.
        """

    @abstractmethod
    def _fields(self) -> dict[str, Any]: ...

    def save(self, path: StrPath) -> None:
        """Write the model as JSON, which `load` reads."""
        import json

        text = json.dumps({"format": _FORMAT, "version": VERSION, **self._fields()})
        with replacing(path) as file:
            file.write(text.encode() + b"\n")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Printer) and self._fields() == other._fields()

    def __hash__(self) -> int:
        return hash(repr(self._fields()))


class DotOverlap(Printer):
    """Round dots that spill onto their neighbours: Pappas and Neuhoff's circular dot-overlap model.

    Parameters
    ----------
    rho : float, or one for each ink
        A dot's radius over that of the smallest disc that covers a pixel: 1 to sqrt(2).

    References
    ----------
    Lee, Park and Yun, "Modified Blue-Noise Masking Based on Hardware Characteristics".

    Examples
    --------
    >>> DotOverlap(1.25).simulate([[0, 1, 0]]).round(3)
    array([[0.334, 1.   , 0.334]], dtype=float32)
    """

    def __init__(self, rho: ArrayLike) -> None:
        values = _checks.numbers("rho", rho)
        if values.ndim > 1 or not 1 <= values.size <= _arrays.MAX_INKS:
            raise ValueError(f"{option('rho')} must be a number, or one for each ink, got {rho!r}")
        if values.min() < 1 or values.max() > math.sqrt(2) + 1e-7:
            curve = either(python="a ToneCurve", command=option("dot_gain"))
            raise ValueError(
                f"{option('rho')} must be from 1 to sqrt(2), got {rho!r}: for more gain use {curve}"
            )
        self._rho = values

    @property
    def rho(self) -> float | tuple[float, ...]:
        """The dots' size: one number, or one for each ink."""
        return tuple(self._rho.tolist()) if self._rho.ndim else float(self._rho)

    @property
    def inks(self) -> int | None:
        return self._rho.size if self._rho.ndim else None

    def of_ink(self, ink: int) -> "DotOverlap":
        return DotOverlap(self.rho_of(ink))

    def rho_of(self, ink: int) -> float:
        """One ink's rho."""
        return float(self._rho[ink] if self._rho.ndim else self._rho)

    def simulate(self, dots: ArrayLike, *, edges: str = "paper") -> NDArray[np.float32]:
        """The inked share of each pixel, for (height, width) or (height, width, inks) of 0 and 1.

        Beyond the edges lies "paper", or they "wrap" as a tile's do.
        """
        wraps = _checks.choice("edges", edges, ("paper", "wrap")) == "wrap"
        array = _arrays.check_dots(dots)
        planes = _arrays.with_inks(array).transpose(2, 0, 1)
        check_printer(self, len(planes))
        printed = np.empty(planes.shape, np.float32)
        for ink, plane in enumerate(planes if array.size else ()):
            native.simulate(self.rho_of(ink), np.ascontiguousarray(plane), printed[ink], wraps)
        return printed[0] if array.ndim == 2 else printed.transpose(1, 2, 0)

    def rank_tones(self, ranks: NDArray[np.int64], ink: int) -> Floats:
        # A tiny mask is tiled, so that no cell is its own neighbour. A cell's copies then take ink
        # one after another.
        repeats = 3 if min(ranks.shape) < 3 else 1
        copies = repeats**2
        copy_numbers = np.kron(np.arange(copies).reshape(repeats, repeats), np.ones_like(ranks))
        order = np.tile(ranks, (repeats, repeats)) * copies + copy_numbers

        # The area that a dot adds depends on which of its neighbours are there before it.
        codes = np.zeros(order.shape, np.int16)
        for bit, (dy, dx) in enumerate(geometry.OFFSETS):
            is_earlier = np.roll(order, (-dy, -dx), (0, 1)) < order
            codes += is_earlier * np.int16(1 << bit)
        areas = geometry.dot_areas(self.rho_of(ink))[codes].ravel()
        added = np.bincount(order.ravel() // copies, areas) / order.size
        tones: Floats = np.cumsum(added) - added / 2
        return tones

    def _fields(self) -> dict[str, Any]:
        return {"model": "dot-overlap", "rho": self._rho.tolist()}

    def __repr__(self) -> str:
        return f"DotOverlap({self.rho})"


class ToneCurve(Printer):
    """How much darker each tone prints, for one way of halftoning. It is linear between points.

    Parameters
    ----------
    nominal : (points,) array
        The share of pixels with dots, rising from 0 to 1.
    printed : (points,) or (points, inks) array
        The coverage that each gives on paper, from 0 to 1 and never falling.

    Examples
    --------
    >>> (ToneCurve([0, 0.5, 1], [0, 0.7, 1]).correct([[0.35]]) / 65535).round(3)
    array([[0.25]])
    """

    def __init__(self, nominal: ArrayLike, printed: ArrayLike) -> None:
        self._nominal = x = _checks.numbers("nominal", nominal)
        self._printed = y = _checks.numbers("printed", printed)
        if x.ndim != 1 or y.ndim not in (1, 2) or len(x) != len(y) or len(x) < 2 or not y.size:
            raise ValueError(
                f"a curve needs (points,) nominal and (points,) or (points, inks) printed "
                f"coverages, got {x.shape} and {y.shape}"
            )
        for name, values in (("nominal", x), ("printed", y)):
            runs_from_0_to_1 = (values[0] == 0).all() and (values[-1] == 1).all()
            if not runs_from_0_to_1 or (np.diff(values, axis=0) < 0).any():
                raise ValueError(f"{name} coverage must run from 0 to 1, and never fall")

    @classmethod
    def from_dot_gain(cls, percent: ArrayLike) -> "ToneCurve":
        """The curve on which 50% prints as 50% plus `percent`; one number, or one for each ink."""
        name = either(python="dot gain", command=option("dot_gain"))
        gain = _checks.numbers(name, percent)
        most = rules.MAX_DOT_GAIN
        if gain.ndim > 1 or not gain.size or abs(gain).max() > most:
            raise ValueError(f"{name} must be from -{most} to {most} percent, got {percent!r}")
        nominal, printed = zip(*map(rules.dot_gain_curve, gain.flat), strict=True)
        return cls(nominal[0], np.column_stack(printed) if gain.ndim else printed[0])

    @property
    def inks(self) -> int | None:
        return self._printed.shape[1] if self._printed.ndim == 2 else None

    def of_ink(self, ink: int) -> "ToneCurve":
        return ToneCurve(self._nominal, self._column(ink))

    def printed(self, nominal: ArrayLike, ink: int = 0) -> Floats:
        """The coverage on paper for these shares of dots."""
        tones: Floats = np.interp(np.asarray(nominal, float), self._nominal, self._column(ink))
        return tones

    def correct(self, coverage: ArrayLike) -> NDArray[np.uint16]:
        """The 16-bit coverage to halftone, so that `coverage` comes out on paper."""
        array = _arrays.check_coverage(coverage)
        planes = _arrays.with_inks(_arrays.to_samples(array))
        check_printer(self, planes.shape[2])
        corrected = np.empty(planes.shape, np.uint16)
        for ink in range(planes.shape[2]):
            table = self._correction(ink)
            if planes.dtype == np.uint8:
                table = table[::257]  # 255 is 65535 on the 16-bit scale
            corrected[..., ink] = table[planes[..., ink]]
        return corrected.reshape(array.shape)

    def rank_tones(self, ranks: NDArray[np.int64], ink: int) -> Floats:
        return rules.rank_tones(self._nominal, self._column(ink), ranks.size)

    def _correction(self, ink: int) -> NDArray[np.uint16]:
        """What `correct` gives for each 16-bit coverage."""
        return self._corrections[ink if self.inks else 0]

    def _column(self, ink: int) -> NDArray[np.float64]:
        return np.ascontiguousarray(self._printed[:, ink] if self.inks else self._printed)

    @cached_property
    def _corrections(self) -> list[NDArray[np.uint16]]:
        inks = range(self.inks or 1)
        return [rules.tone_correction(self._nominal, self._column(ink)) for ink in inks]

    def _fields(self) -> dict[str, Any]:
        return {
            "model": "tone-curve",
            "nominal": self._nominal.tolist(),
            "printed": self._printed.tolist(),
        }

    def __repr__(self) -> str:
        gains = [
            f"{100 * float(self.printed(0.5, ink)) - 50:.1f}%" for ink in range(self.inks or 1)
        ]
        return f"<ToneCurve, dot gain {', '.join(gains)}>"


def load(path: StrPath) -> Printer:
    """Read a saved `DotOverlap` or `ToneCurve`."""
    try:
        return _read(path)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from error


def _read(path: StrPath) -> Printer:
    import json

    from halftone_c.storage import archive  # slow to load, and most jobs store nothing
    from halftone_c.storage.text import read_lines

    try:
        fields = json.loads("\n".join(read_lines(path)))
        if fields["format"] != _FORMAT:
            raise KeyError("format")
        archive.check_version("printer", fields["version"], VERSION)
        model = _checks.choice("model", fields["model"], ("dot-overlap", "tone-curve"))
        if model == "dot-overlap":
            return DotOverlap(fields["rho"])
        return ToneCurve(fields["nominal"], fields["printed"])
    except json.JSONDecodeError as error:
        raise ValueError(
            f"damaged, or not a printer model: line {error.lineno}, column {error.colno} is "
            f"not JSON ({error.msg})"
        ) from error
    except (KeyError, TypeError, RecursionError) as error:
        raise ValueError(
            "damaged, or not a printer model: make one with halftone-c calibrate"
        ) from error


def check_printer(printer: object, inks: int) -> None:
    """Refuse anything but a printer model that fits this number of inks."""
    if not isinstance(printer, Printer):
        raise TypeError(f"printer must be a DotOverlap or a ToneCurve, got {printer!r}")
    if printer.inks not in (None, inks):
        raise ValueError(f"the printer model is for {printer.inks} ink(s), not {inks}")


def select_inks(printer: Printer, inks: list[int]) -> Printer:
    """The model of some of a printer's inks, in this order. An ink may be given twice."""
    if isinstance(printer, DotOverlap):
        return DotOverlap([printer.rho_of(ink) for ink in inks])
    if isinstance(printer, ToneCurve):
        return ToneCurve(printer._nominal, printer._printed[:, inks])
    return printer


def split_printer(
    printer: Printer | None, inks: int
) -> tuple[list[float | None], ToneCurve | None]:
    """Each ink's rho, or None for square dots; and the curve to apply first, if any."""
    if printer is not None:
        check_printer(printer, inks)
    if isinstance(printer, DotOverlap):
        return [printer.rho_of(ink) for ink in range(inks)], None
    return [None] * inks, printer if isinstance(printer, ToneCurve) else None
