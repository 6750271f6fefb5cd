"""Names options in messages as the caller writes them: arguments in Python, flags in the command.

Call these functions as the message is made, never at import.
"""

import string
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager

# Set while the command runs. Not a context variable, as errors also arise on worker threads.
_flags: Mapping[str, str] | None = None


@contextmanager
def using_flags(flags: Mapping[str, str]) -> Iterator[None]:
    """Within this, messages are for a command that has these flags, by their arguments' names."""
    global _flags
    before, _flags = _flags, flags
    try:
        yield
    finally:
        _flags = before


def option(name: str) -> str:
    """``max_pixels``, or ``--max-pixels``. A name that the command has no flag for is kept."""
    return name if _flags is None else _flags.get(name, name)


def setting(name: str, value: object) -> str:
    """An option with its value: ``fit='cover'``, or ``--fit cover``."""
    if _flags is None:
        return f"{name}={value!r}"
    return option(name) if isinstance(value, bool) else f"{option(name)} {value}"


def phrase(template: str) -> str:
    """Fixed text, with each ``{name}`` in it spelled by `option`. Never pass a user's text."""
    return template.format_map({name: option(name) for name in _names_in(template)})


def advice(template: str) -> str:
    """A colon and the `phrase`, or nothing if the running command lacks one of its options."""
    if _flags is not None and not all(name in _flags for name in _names_in(template)):
        return ""
    return f": {phrase(template)}"


def either(*, python: str, command: str) -> str:
    """The text for this caller, where the two differ by more than an option's spelling."""
    return python if _flags is None else command


def nearest(word: object, accepted: Collection[str]) -> str | None:
    """What a misspelt word most likely stands for, if anything is close."""
    import difflib

    return next(iter(difflib.get_close_matches(str(word), accepted, n=1)), None)


def _names_in(template: str) -> list[str]:
    return [name for _, name, _, _ in string.Formatter().parse(template) if name]
