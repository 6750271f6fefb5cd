"""The options of tone and colour."""

from dataclasses import dataclass

from halftone_c._wording import option, phrase
from halftone_c.inks.ink_set import Ink
from halftone_c.inks.mixing import Rgb
from halftone_c.options.values import Length
from halftone_c.storage.atomic import StrPath


@dataclass(frozen=True)
class Tone:
    """How a picture's values become ink. Each field is declared in `halftone_c.options`."""

    inks: str | tuple[Ink, ...] | None
    paper: Rgb | None
    underbase: bool
    choke: Length | None
    light_inks: float | None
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
