"""Checks of the options whose values are more than a number or a word."""

import os
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._wording import option
from halftone_c.inks.ink_set import PROCESS_LETTERS

if TYPE_CHECKING:
    from halftone_c.reading.palettes import Colors

_LENGTH = r"\s*(?P<amount>\d+\.?\d*|\.\d+)\s*(?P<unit>px|mm|cm|in|)\s*"
_ZERO_LENGTH = r"\s*(0+\.?0*|\.0+)\s*(px|mm|cm|in|)\s*"


class Length(NamedTuple):
    """A side of the print."""

    amount: float
    unit: str
    """One of px, mm, cm and in."""


def length(name: str, value: object, examples: str = "384, 384px, 48mm or 4.5in") -> Length:
    """From a count of pixels, or from text such as 48mm."""
    if not isinstance(value, str):
        return Length(_checks.integer(name, value, 1), "px")
    if match := re.fullmatch(_LENGTH, value, re.IGNORECASE):
        amount, unit = float(match["amount"]), match["unit"].lower() or "px"
        is_part_of_a_pixel = unit == "px" and "." in match["amount"]
        if amount > 0 and not is_part_of_a_pixel:
            return Length(amount, unit)
    raise ValueError(f"{option(name)} must be like {examples}, got {value!r}")


def length_or_zero(name: str, value: object) -> Length:
    """As `length`, but it may be nothing."""
    is_zero = isinstance(value, str) and re.fullmatch(_ZERO_LENGTH, value, re.IGNORECASE)
    if is_zero or (not isinstance(value, str) and _checks.integer(name, value, 0) == 0):
        return Length(0, "px")
    return length(name, value, "3, 3px, 0.3mm or 0.01in")


def angles(name: str, value: Any) -> float | tuple[float, ...]:
    """One number, or several."""
    degrees = _checks.numbers(name, value)
    if degrees.ndim > 1 or not degrees.size:
        raise ValueError(f"{option(name)} must be a number, or one for each plate, got {value!r}")
    return tuple(degrees.tolist()) if degrees.ndim else float(degrees)


def rotation(name: str, value: object) -> int | str:
    """Whole quarter turns in degrees, or "auto"."""
    if isinstance(value, bool | float) or value not in (0, 90, 180, 270, "auto"):
        raise ValueError(f"{option(name)} must be 0, 90, 180, 270 or 'auto', got {value!r}")
    return value


def profile_path(name: str, value: object) -> object:
    """A path. The file is read when the inks are chosen."""
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"{option(name)} must be the path of an ICC profile, got {value!r}")
    return value


def colors(name: str, value: "Colors") -> NDArray[np.uint8]:
    """(count, 3) sRGB."""
    from halftone_c.reading.palettes import parse_colors

    if not isinstance(value, Iterable | os.PathLike) and not hasattr(value, "getpalette"):
        raise TypeError(f"{option(name)} must be colours, or a palette's file, got {value!r}")
    return parse_colors(value)


def one_color(name: str, value: object) -> tuple[int, ...]:
    """sRGB."""
    from halftone_c.reading.palettes import parse_color

    try:
        return tuple(parse_color(value))
    except ValueError as error:
        raise ValueError(f"{option(name)}: {error}") from None


def inks(_name: str, value: object) -> object:
    """The name of a process set, or spot inks."""
    if isinstance(value, str) and value in PROCESS_LETTERS:
        return value
    from halftone_c.reading.inks import parse_inks

    return parse_inks(value)


def printer(_name: str, value: Any) -> Any:
    """The model, loaded if it is given as a path."""
    if not isinstance(value, str | os.PathLike):
        return value
    from halftone_c.printer import models

    return models.load(value)


def mask(_name: str, value: object) -> object:
    """The mask, loaded if it is given as a path. A shipped one's name waits for the inks."""
    if not isinstance(value, str | os.PathLike):
        return value
    from halftone_c.masks.ready import NAMES, find

    return value if value in NAMES else find(value)


def setup(name: str, value: object) -> object:
    """The set-up, loaded if it is given as a path."""
    from halftone_c.setups.stored import Setup

    if isinstance(value, Setup):
        return value
    if not isinstance(value, str | os.PathLike):
        shown = "bytes: pass them to Setup()" if isinstance(value, bytes) else repr(value)
        raise TypeError(f"{option(name)} must be a Setup or the path of one, got {shown}")
    return Setup.load(value)
