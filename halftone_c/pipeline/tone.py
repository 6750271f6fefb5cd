"""The options of tone and colour."""

import os
from dataclasses import dataclass

from halftone_c import _checks
from halftone_c.reading.page import Space
from halftone_c.storage.atomic import StrPath

INKS = {"gray": "k", "cmy": "cmy", "cmyk": "cmyk"}
INTENTS = ("relative", "perceptual", "saturation", "absolute")
PURE_BLACKS = ("auto", "k", "profile")
_PROFILE_INKS = {"gray": "gray", "rgb": "cmy", "cmyk": "cmyk"}


@dataclass(frozen=True)
class Tone:
    """How a picture's values become ink. `halftone` explains each field."""

    inks: str | None = None
    linear: bool = False
    gamma: float = 1.0
    invert: bool = False
    white_point: float = 255
    black_point: float = 0
    profile: StrPath | None = None
    intent: str | None = None
    black_start: float | None = None
    ink_limit: float | None = None
    pure_black: str | None = None

    def __post_init__(self) -> None:
        _checks.flag("linear", self.linear)
        _checks.flag("invert", self.invert)
        _checks.positive("gamma", self.gamma)
        white = _checks.number("white_point", self.white_point, 0, 255)
        if _checks.number("black_point", self.black_point, 0, 255) >= white:
            raise ValueError(
                f"black_point must be below white_point, got {self.black_point:g} and {white:g}"
            )
        if self.inks is not None:
            _checks.choice("inks", self.inks, INKS)
        if self.intent is not None:
            _checks.choice("intent", self.intent, INTENTS)
        if self.pure_black is not None:
            _checks.choice("pure_black", self.pure_black, PURE_BLACKS)
        if self.black_start is not None:
            _checks.number("black_start", self.black_start, 0, 0.99)
        if self.ink_limit is not None:
            _checks.number("ink_limit", self.ink_limit, 100, 400)
        if self.profile is not None and not isinstance(self.profile, str | os.PathLike):
            raise TypeError(f"profile must be the path of an ICC profile, got {self.profile!r}")
        if self.profile is not None and (self.linear or self.black_start is not None):
            raise ValueError("linear and black_start do not apply with a profile, which sets both")

    @property
    def bends(self) -> bool:
        """Whether it puts a curve on the picture's values."""
        return (self.gamma, self.black_point, self.white_point) != (1, 0, 255)

    def inks_for(self, space: Space, default: str) -> str:
        """The inks that a picture gets: "gray", "cmy" or "cmyk"."""
        inks = self.inks or default
        if self.profile is not None:
            from halftone_c.pipeline import icc

            inks = _PROFILE_INKS[icc.load(self.profile).space]
            if self.inks not in (None, inks):
                raise ValueError(f"the profile is for {inks} inks, not {self.inks}")
        separates = inks == "cmyk" and space != "cmyk"
        if not separates and (self.black_start is not None or self.ink_limit is not None):
            raise ValueError("black_start and ink_limit apply only in separating RGB to cmyk")
        if self.pure_black is not None and not (separates and self.profile):
            raise ValueError("pure_black applies only in separating RGB through a CMYK profile")
        return inks
