"""The masks that come with the package."""

from functools import cache
from pathlib import Path

from halftone_c import _checks
from halftone_c.masks.mask import Mask
from halftone_c.masks.ordered import bayer
from halftone_c.storage.atomic import StrPath

NAMES = ("bayer", "blue-noise", "jointly-blue", "green-noise")
_FOLDER = Path(__file__).parent / "data"


def shipped(name: str, inks: int | None = None) -> Mask:
    """A ready mask: "bayer", "blue-noise", "jointly-blue" or "green-noise".

    Given `inks`, a colour mask comes in its design for that many, or cut to its first planes. For
    more than it has, it gives its first, which is shifted for each ink.
    """
    name = _checks.choice("mask", name, NAMES)
    return _load(name, None if inks is None else _checks.integer("inks", inks, 1))


def find(mask: Mask | StrPath, inks: int | None = None) -> Mask:
    """The `Mask` for a shipped mask's name or a file's path. A `Mask` is returned as it is."""
    if isinstance(mask, Mask):
        return mask
    return shipped(str(mask), inks) if mask in NAMES else Mask.load(mask)


@cache
def _load(name: str, inks: int | None) -> Mask:
    if inks is None:
        return bayer(16) if name == "bayer" else Mask.load(_FOLDER / f"{name}.npz")
    if (variant := _FOLDER / f"{name}-{inks}.npz").exists():
        return Mask.load(variant)
    mask = _load(name, None)
    if inks > mask.inks > 1:
        return mask.plane(0)
    return mask.plane(slice(inks)) if inks < mask.inks else mask
