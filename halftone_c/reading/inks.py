"""Spot inks as users give them: colours with or without names, or a file."""

import os
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, TypeAlias

from halftone_c._wording import either, nearest, option
from halftone_c.inks.ink_set import MOST_SPOTS, PROCESS_LETTERS, Ink, color_names
from halftone_c.reading import palettes
from halftone_c.reading.sources import naming

InksLike: TypeAlias = palettes.Colors | Mapping[str, str | Sequence[int]]
_LONGEST_NAME = 60


def parse_inks(inks: Any) -> tuple[Ink, ...]:
    """From colours, from "name=colour" for each, from a mapping of those, or from a file."""
    if palettes.is_file(inks) and not _is_one_named_ink(inks):
        with naming(inks):
            return _spots(palettes.read_file(inks))
    if isinstance(inks, Mapping):
        return _spots([(name, _color(value)) for name, value in inks.items()])
    if not isinstance(inks, Iterable) or isinstance(inks, bytes):
        raise TypeError(f"{option('inks')} must be {_forms()}, got {inks!r}")
    items = palettes.split(inks) if isinstance(inks, str) else list(inks)
    is_one_triple = len(items) == 3 and all(isinstance(item, Integral) for item in items)
    _check_count(len(items))
    return _spots([_named(item) for item in ([items] if is_one_triple else items)])


def _is_one_named_ink(inks: str | os.PathLike[str]) -> bool:
    """Its name may hold a dot or a slash, as a path does."""
    return isinstance(inks, str) and "=" in inks and not os.path.isfile(inks)


def _named(item: Any) -> palettes.Swatch:
    if not isinstance(item, str):
        return None, _color(item)
    name, equals, value = (part.strip() for part in item.rpartition("="))
    color = _color(value)
    if equals:
        return name, color
    is_a_word = value.isalpha() and bool(set(value.lower()) - set("abcdef"))
    return value.lower() if is_a_word else None, color


def _color(item: Any) -> palettes.Color:
    try:
        return palettes.parse_color(item)
    except ValueError:
        close = nearest(item.lower(), PROCESS_LETTERS) if isinstance(item, str) else None
        hint = f" (did you mean {close!r}?)" if close else ""
        raise ValueError(
            f"{option('inks')} must be {_forms()}, and {item!r} is no colour{hint}"
        ) from None


def _spots(swatches: list[palettes.Swatch]) -> tuple[Ink, ...]:
    _check_count(len(swatches))
    usual_names = color_names([color for _, color in swatches])
    return tuple(
        Ink(usual if name is None else _checked_name(name), (red, green, blue))
        for (name, (red, green, blue)), usual in zip(swatches, usual_names, strict=True)
    )


def _check_count(count: int) -> None:
    if not 1 <= count <= MOST_SPOTS:
        raise ValueError(f"{option('inks')} takes 1 to {MOST_SPOTS} colours, got {count}")


def _checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"an ink's name must be text, got {name!r}")
    if not 1 <= len(name.strip()) <= _LONGEST_NAME:
        raise ValueError(f"an ink's name must have 1 to {_LONGEST_NAME} characters, got {name!r}")
    if "\N{REPLACEMENT CHARACTER}" in name:
        raise ValueError(f"the ink's name {name!r} is in an unknown encoding: save it as UTF-8")
    return name.strip()


def _forms() -> str:
    example = either(python="'blue=0078bf,pink=ff48b0'", command="blue=0078bf,pink=ff48b0")
    return f"gray, cmy, cmyk, colours such as {example}, or a palette's file"
