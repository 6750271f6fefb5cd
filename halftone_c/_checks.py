"""Checks of plain arguments. Each error says what was received and what is accepted.

A `name` is the argument's in Python. The command's errors show its flag instead.
"""

import importlib
import math
from collections.abc import Callable, Collection
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c._wording import nearest, option

Progress: TypeAlias = Callable[[float], object]
"""Called often during long work with the share done, from 0 to 1. It may raise to stop."""


def _span(low: float, high: float) -> str:
    if math.isinf(high):
        return "" if math.isinf(low) else f" of at least {low}"
    return f" from {low} to {high}"


def integer(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> int:
    """`value` as an int within `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer):
        raise TypeError(f"{option(name)} must be an integer{_span(low, high)}, got {value!r}")
    if not low <= int(value) <= high:
        raise ValueError(f"{option(name)} must be an integer{_span(low, high)}, got {value}")
    return int(value)


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """`value` as a finite float within `low` and `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{option(name)} must be a number{_span(low, high)}, got {value!r}")
    if not (math.isfinite(value) and low <= float(value) <= high):
        raise ValueError(f"{option(name)} must be a finite number{_span(low, high)}, got {value}")
    return float(value)


def numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    """`values` as a new array of finite floats, of any shape."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{option(name)} must have rows of equal length, got {values!r}") from None
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{option(name)} must be a number or an array of numbers, got {values!r}")
    if not np.isfinite(array).all():
        raise ValueError(f"{option(name)} must be finite, got {array.tolist()}")
    return array.astype(np.float64)


def positive(name: str, value: object) -> float:
    """`value` as a finite float above zero."""
    checked = number(name, value)
    if checked <= 0:
        raise ValueError(f"{option(name)} must be above 0, got {value}")
    return checked


def flag(name: str, value: object) -> bool:
    """`value` as a bool; a string such as "no" would otherwise count as true."""
    if not isinstance(value, int | np.bool_) or value not in (0, 1):
        raise TypeError(f"{option(name)} must be True or False, got {value!r}")
    return bool(value)


def choice(name: str, value: object, accepted: Collection[str]) -> str:
    """`value` if it is one of `accepted`."""
    if isinstance(value, str) and value in accepted:
        return value
    close = nearest(value, accepted)
    hint = f" (did you mean {close!r}?)" if close else ""
    raise ValueError(f"unknown {option(name)} {value!r}{hint}: choose from {', '.join(accepted)}")


def pair(name: str, value: object, meaning: str) -> tuple[object, object]:
    """The two items of `value`, still to be checked."""
    items = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(items, tuple | list) or len(items) != 2:
        raise ValueError(f"{option(name)} must be {meaning}, got {value!r}")
    return items[0], items[1]


def size(value: object, low: int, high: int, name: str = "size") -> tuple[int, int]:
    """(height, width) from an integer or such a pair."""
    sides = (value, value) if np.isscalar(value) else value
    height, width = pair(name, sides, "an integer or (height, width)")
    return integer(name, height, low, high), integer(name, width, low, high)


def dpi(value: object) -> tuple[float, float]:
    """(x, y) dots an inch from a number or such a pair: horizontal first, as in 600x300."""
    x, y = pair("dpi", (value, value) if np.isscalar(value) else value, "a number or (x, y)")
    return positive("dpi", x), positive("dpi", y)


def seed(value: object) -> int:
    """`value` as a seed."""
    return integer("seed", value, 0, 2**64 - 1)


def unused(method: str, **options: object) -> None:
    """Refuse any of these options that was given, as the method has no use for it."""
    for name, value in options.items():
        if value is not None:
            raise ValueError(f"{option(name)} does not apply to the method {method!r}")


def extra(module: str, name: str, purpose: str) -> Any:
    """An optional package, or an error that names the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.replace("_", "-")
        raise ImportError(
            f'{purpose} needs {package}: install it, or halftone-c with the extra "{name}"'
        ) from error
