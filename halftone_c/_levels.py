"""An ink's output levels: how many there are, and the coverage of each."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c._native import rules
from halftone_c._wording import either, option

LevelsLike: TypeAlias = int | Sequence[float] | NDArray[Any]
MOST = 256


class Levels(NamedTuple):
    """Checked levels. Without `coverages`, which are on the 16-bit scale, they are even."""

    number: int = 2
    coverages: tuple[int, ...] | None = None

    @classmethod
    def parse(cls, levels: "LevelsLike | Levels") -> "Levels":
        """From a count, or from each level's coverage."""
        if isinstance(levels, Levels):
            return levels
        if not isinstance(levels, list | tuple) and not np.ndim(levels):
            return cls(_checks.integer("levels", levels, 2, MOST))
        shares = _checks.numbers("levels", levels)
        if shares.ndim != 1 or not 2 <= len(shares) <= MOST:
            raise ValueError(
                f"{option('levels')} must be a count, or the coverages of 2 to {MOST} levels, "
                f"got {levels!r}"
            )
        coverages = rules.level_coverages(shares)
        if coverages is None:
            example = either(python="[0, 0.15, 0.5, 1]", command="0,0.15,0.5,1")
            raise ValueError(
                f"{option('levels')} must rise from 0 for paper to 1 for the darkest, "
                f"as in {example}, got {shares.tolist()}"
            )
        return cls.of_samples(coverages)

    @classmethod
    def of_srgb(cls, number: int) -> "Levels":
        """The coverages, in linear light, of so many evenly spaced sRGB values."""
        return cls.of_samples(rules.srgb_level_coverages(number))

    @classmethod
    def of_samples(cls, coverages: NDArray[Any]) -> "Levels":
        """From rising 16-bit coverages."""
        return cls(len(coverages), tuple(coverages.astype(int).tolist()))

    @property
    def array(self) -> NDArray[np.uint16] | None:
        """The coverages as C takes them: None if they are even, which is quicker."""
        if self.coverages is None:
            return None
        steps = np.diff(self.coverages)
        return None if (steps == steps[0]).all() else np.array(self.coverages, np.uint16)
