"""The treatment that a set-up holds."""

import numpy as np

from halftone_c import _progress
from halftone_c._checks import Progress
from halftone_c._native.diffusion import DiffuserOptions
from halftone_c._tables import Tables, Values, resampled
from halftone_c.pipeline import methods, tables
from halftone_c.pipeline.choosing_inks import keeps_its_inks
from halftone_c.pipeline.treatment import InkGroups
from halftone_c.reading.page import Picture
from halftone_c.setups.contents import Contents
from halftone_c.setups.stored import Setup

_EVERY_VALUE = np.arange(65536, dtype=np.uint16)


class FromSetup:
    """A `Treatment`. Only a picture's own profile is still to be worked out."""

    def __init__(self, picture: Picture, setup: Setup) -> None:
        self._picture, self._setup = picture, setup
        self._for_rgb = setup._contents["rgb"]
        self._contents = contents = self._contents_for(picture)
        self.ink_set, self.levels = contents.ink_set, contents.levels
        self.indexed = contents.indexed

    @property
    def remarks(self) -> list[str]:
        """See `Treatment`, as for the other public names."""
        remarks = []
        if self._picture.spots:
            remarks.append("its spot channels are not printed: a set-up has no plates for them")
        if self._contents.has_profile and self._keeps_inks(self._picture):
            remarks.append(
                "it is CMYK already, so its inks are kept, and the set-up's profile has no effect: "
                "to separate it again, convert it to RGB first"
            )
        return remarks

    def prepare(self) -> None:
        pass  # the tables are all built

    def tables(self, decoded: Picture, masked: bool = False) -> Tables:
        stored = self._contents_for(decoded).tables
        if self._keeps_inks(decoded):
            return stored
        table, curve = tables.to_srgb(decoded)
        if curve is None:
            return stored._replace(to_srgb=table)
        curve = self._user_curve()[curve]
        if decoded.space == "gray" and self._contents.has_profile:
            curve = tables.with_whole_grays(curve)
        return stored._replace(to_srgb=table, curve=curve, invert=False)

    def start(self, progress: Progress = _progress.silent) -> methods.InC:
        return self._contents.method

    def by_inks(self, most: int) -> InkGroups:
        assert isinstance(self._contents.method, DiffuserOptions)
        return [(slice(None), self._contents.method)]

    def for_coverage(self) -> None:
        assert not self.indexed, "a palette's dots are never made apart from its coverage"

    def _keeps_inks(self, picture: Picture) -> bool:
        return keeps_its_inks(self._for_rgb.ink_set, picture)

    def _contents_for(self, picture: Picture) -> Contents:
        becomes_srgb = picture.space == "cmyk" and picture.icc and not self._keeps_inks(picture)
        contents = self._setup._contents.get("rgb" if becomes_srgb else picture.space)
        if contents is None:
            raise ValueError(
                f"the set-up has options that do not apply to a {picture.space} picture, such as "
                "an ink limit: convert the picture to RGB, or make a set-up without them"
            )
        return contents

    def _user_curve(self) -> Values:
        """The set-up's own curve or inversion, for each 16-bit value."""
        stored = self._for_rgb.tables
        if stored.curve is None:
            return ~_EVERY_VALUE if stored.invert else _EVERY_VALUE
        return resampled(stored.curve, len(_EVERY_VALUE))
