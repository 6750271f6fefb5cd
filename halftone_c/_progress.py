"""Dividing a progress callback among the parts of a job."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from halftone_c._checks import Progress

_Item = TypeVar("_Item")


def silent(_done: float) -> None:
    """The callback for when nobody watches."""


def part(progress: Progress, start: float, end: float) -> Progress:
    """A callback whose 0 and 1 are `start` and `end` of the whole."""
    return lambda done: progress(start + (end - start) * done)


def each(progress: Progress, items: Sequence[_Item]) -> Iterator[tuple[_Item, Progress]]:
    """Each item with an equal part of the progress, which is reported when the item is done."""
    for number, item in enumerate(items):
        yield item, part(progress, number / len(items), (number + 1) / len(items))
        progress((number + 1) / len(items))
