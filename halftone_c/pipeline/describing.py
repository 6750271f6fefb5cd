"""The options in words, for `help()` and the manual."""

import math
import textwrap
from collections.abc import Callable
from functools import cache
from typing import TypeVar

from halftone_c.options import OPTIONS
from halftone_c.options.option import Option
from halftone_c.pipeline import methods

Documented = TypeVar("Documented")
_DOCSTRING_WIDTH = 92


def describing(keywords: type) -> Callable[[Documented], Documented]:
    """A decorator that lists a TypedDict's options in place of the docstring's ``{options}``."""

    def decorate(documented: Documented) -> Documented:
        if documented.__doc__:  # python -OO has none
            before, _, after = documented.__doc__.partition("{options}")
            margin = before.rpartition("\n")[2]
            entries = "\n".join(map(_numpydoc_entry, keywords.__annotations__))
            documented.__doc__ = before + textwrap.indent(entries, margin).lstrip() + after
        return documented

    return decorate


def meaning(option: Option) -> str:
    """Whole sentences: what it does, its limits, and the methods that take it."""
    sentences = [option.help[0].upper() + option.help[1:] + ".", option.details]
    low, high = option.within
    if math.isfinite(high):
        sentences.append(f"From {low} to {high}.")
    if option.section.stage == "method":
        sentences.append(f"For {methods.taking(option.name)}.")
    text = " ".join(filter(None, sentences))
    return text.format_map({name: f"`{name}`" for name in OPTIONS})


def _type_name(option: Option) -> str:
    """Its type as numpydoc writes one."""
    if option.choices:
        return "{" + ", ".join(map(repr, option.choices)) + "}"
    return option.type if isinstance(option.type, str) else option.type.__name__


@cache
def _numpydoc_entry(name: str) -> str:
    option = OPTIONS[name]
    default = "optional" if option.default is None else f"default {option.default!r}"
    lines = textwrap.wrap(meaning(option), _DOCSTRING_WIDTH, break_on_hyphens=False)
    return "\n    ".join([f"{name} : {_type_name(option)}, {default}", *lines])
