"""The inks of a page, in printing order, and the paper under them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from halftone_c import color
from halftone_c.inks.mixing import WHITE, Press, Rgb

PROCESS_LETTERS: dict[str, str] = {"gray": "k", "cmy": "cmy", "cmyk": "cmyk"}
"""Each set of process inks, with a letter for each of its planes."""
MOST_SPOTS = 8
_IDEAL_COLORS = {"c": (0, 255, 255), "m": (255, 0, 255), "y": (255, 255, 0), "k": (0, 0, 0)}


class Ink(NamedTuple):
    """One plane of a page."""

    name: str
    color: Rgb
    """In sRGB, when it is solid on white."""
    letter: str = "s"
    """One of "cmyk"; or w for an underbase, l for a light ink, and s for a spot ink."""


class InkSet(NamedTuple):
    """What a page is printed with."""

    separated: tuple[Ink, ...]
    """The inks that the picture's colours become."""
    process: str | None
    """Their name in `PROCESS_LETTERS`, or None for spot inks."""
    paper: Rgb = WHITE
    underbase: Ink | None = None
    light_strength: float = 0
    picture_spots: tuple[Ink, ...] = ()

    @property
    def planes(self) -> tuple[Ink, ...]:
        """Every ink, in printing order."""
        first = (self.underbase,) if self.underbase else ()
        light = map(self._light_ink, "cm") if self.light_strength else ()
        return *first, *self.separated, *light, *self.picture_spots

    @property
    def letters(self) -> str:
        """One for each plane."""
        return "".join(ink.letter for ink in self.planes)

    @property
    def names(self) -> list[str]:
        """Each plane's. Where two would share a name, the later gets a number."""
        return distinct(ink.name for ink in self.planes)

    @property
    def is_plain(self) -> bool:
        """Whether it is gray, CMY or CMYK on white, which picture files can hold as it is."""
        return self.process is not None and self == process_inks(self.process)

    @property
    def has_other_inks(self) -> bool:
        """Whether it has any but black, CMY or CMYK."""
        return self.letters not in PROCESS_LETTERS.values()

    @property
    def has_solved_underbase(self) -> bool:
        """Whether the colour decides the underbase. On white or clear stock, only alpha does."""
        return self.underbase is not None and self.paper != WHITE

    @property
    def press(self) -> Press:
        """The model that the picture is separated by."""
        colors = tuple(ink.color for ink in self.separated)
        return Press(colors, self.paper, self.has_solved_underbase)

    @property
    def press_planes(self) -> tuple[int, ...]:
        """Where each of that model's planes lies on the page."""
        first = int(self.underbase is not None)
        separated = tuple(range(first, first + len(self.separated)))
        return (*separated, 0) if self.has_solved_underbase else separated

    def _light_ink(self, letter: str) -> Ink:
        light = 1 - self.light_strength * (1 - np.array(_IDEAL_COLORS[letter]) / 255)
        red, green, blue = np.rint(255 * color.linear_to_srgb(light)).astype(int).tolist()
        return Ink("l" + letter, (red, green, blue), "l")


def process_inks(process: str) -> InkSet:
    """Ideal black, CMY or CMYK on white."""
    letters = PROCESS_LETTERS[process]
    return InkSet(tuple(Ink(each, _IDEAL_COLORS[each], each) for each in letters), process)


def distinct(names: Iterable[str]) -> list[str]:
    """The names, with -2, -3 and so on after repeats. Case is ignored, as in many folders."""
    found: list[str] = []
    for name in names:
        candidate, number = name, 1
        while candidate.casefold() in map(str.casefold, found):
            number += 1
            candidate = f"{name}-{number}"
        found.append(candidate)
    return found


def color_names(colors: Sequence[Sequence[int]]) -> list[str]:
    """CSS's name where there is one, else the hex code."""
    from PIL import ImageColor

    preferred_last = sorted(ImageColor.colormap, key=_is_preferred)
    known = {ImageColor.getrgb(name)[:3]: name for name in preferred_last}
    return [
        known.get((red, green, blue), f"{red:02x}{green:02x}{blue:02x}")
        for red, green, blue in colors
    ]


def _is_preferred(name: str) -> bool:
    """Of two names for one colour: cyan, magenta and gray, not aqua, fuchsia and grey."""
    return name in ("cyan", "magenta") or name.endswith("gray")
