"""The options of tone and colour."""

from dataclasses import dataclass

from halftone_c._wording import option, phrase
from halftone_c.reading.page import Space
from halftone_c.storage.atomic import StrPath

INKS = {"gray": "k", "cmy": "cmy", "cmyk": "cmyk"}
"""Each set of inks, with a letter for each of its planes."""
_INKS_OF_PROFILE = {"gray": "gray", "rgb": "cmy", "cmyk": "cmyk"}


@dataclass(frozen=True)
class Tone:
    """How a picture's values become ink. Each field is declared in `halftone_c.options`."""

    inks: str | None
    linear: bool
    gamma: float
    contrast: float
    saturation: float
    invert: bool
    white_point: float
    black_point: float
    profile: StrPath | None
    intent: str | None
    black_start: float | None
    ink_limit: float | None
    pure_black: str | None

    def __post_init__(self) -> None:
        if self.black_point >= self.white_point:
            raise ValueError(
                f"{option('black_point')} must be below {option('white_point')}, "
                f"got {self.black_point:g} and {self.white_point:g}"
            )
        if self.profile is not None and (self.linear or self.black_start is not None):
            raise ValueError(
                phrase("{linear} and {black_start} do not apply with a profile, which sets both")
            )

    @property
    def has_curve(self) -> bool:
        """Whether it puts a curve on the picture's values."""
        return (self.gamma, self.black_point, self.white_point) != (1, 0, 255)

    def inks_for(self, space: Space, default: str) -> str:
        """The inks that a picture gets: "gray", "cmy" or "cmyk"."""
        inks = self.inks or default
        if self.profile is not None:
            from halftone_c.pipeline import icc

            inks = _INKS_OF_PROFILE[icc.load(self.profile).space]
            if self.inks not in (None, inks):
                raise ValueError(f"the profile is for {inks} inks, not {self.inks}")
        separates = inks == "cmyk" and space != "cmyk"
        if not separates and (self.black_start is not None or self.ink_limit is not None):
            raise ValueError(
                phrase("{black_start} and {ink_limit} apply only in separating RGB to cmyk")
            )
        if self.pure_black is not None and not (separates and self.profile):
            raise ValueError(
                phrase("{pure_black} applies only in separating RGB through a CMYK profile")
            )
        return inks
