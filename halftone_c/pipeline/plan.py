"""What will be done to a picture, decided from its header alone."""

from halftone_c import _checks
from halftone_c.pipeline import methods, tables
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.tone import INKS
from halftone_c.reading.page import Needs, Picture, check_size

# A decoder shrinks by plain averaging, so this much is left for the better filter to do.
_FILTER_SHARE = 2
_MAX_SIDE = 2**28


class Plan:
    """The page that a picture becomes: its size, resolution, inks and levels."""

    def __init__(
        self, picture: Picture, settings: Settings, one_ink_by_default: bool = False
    ) -> None:
        self.settings, self._picture = settings, picture
        self.method, options = methods.METHODS[settings.method], settings.method_options
        self.palette = options.get("palette")
        usual = (
            "gray"
            if one_ink_by_default
            else "cmyk"
            if picture.space == "cmyk"
            else self.method.inks
        )
        self._inks = settings.tone.inks_for(picture.space, usual)
        if self.palette is None:
            self.letters = INKS[self._inks]
            self.levels = _checks.integer("levels", options.get("levels", 2), 2, 256)
        else:
            self.letters, self.levels = "k", len(self.palette)

        self.layout = layout = settings.geometry.lay_out(picture)
        self.width, self.height, self.dpi = layout.width, layout.height, layout.dpi
        tall, wide = self.method.cell(options)
        if settings.geometry.sets_size_of(picture):  # the coverage has a pixel for each cell
            left, top, width, height = layout.placement
            self.layout = layout._replace(
                width=-(-layout.width // wide),
                height=-(-layout.height // tall),
                placement=(left // wide, top // tall, -(-width // wide), -(-height // tall)),
            )
        else:  # each pixel grows into a cell
            self.width, self.height = layout.width * wide, layout.height * tall
            if self.dpi and not settings.geometry.dpi:
                self.dpi = self.dpi[0] * wide, self.dpi[1] * tall
        if self.method.needs_dpi:
            self.dpi = self.dpi or methods.DEFAULT_DPI
        check_size(self.width, self.height, settings.reading.max_pixels)
        longest = max(self.width, self.height, *layout.placement[2:], picture.width, picture.height)
        if longest > _MAX_SIDE:
            raise ValueError(f"a side of {longest} pixels is over the limit of {_MAX_SIDE}")

    def tables(self, decoded: Picture) -> tables.Tables:
        """The colour work for the picture as its decoder gives it."""
        if self.palette is not None:
            from halftone_c.pipeline.palette import for_palette

            return for_palette(decoded, self.settings.tone, self.palette)
        if decoded.space != self._picture.space:  # its luma, which has no use for the RGB profile
            decoded = decoded._replace(icc=None)
        return tables.for_inks(decoded, self.settings.tone, self._inks)

    def needs(self) -> Needs:
        """The least that the decoder can give."""
        turned = self._picture.turned(self.layout.turn)
        _, _, width, height = self.layout.placement
        shrinkage = min(turned.width / width, turned.height / height)
        return Needs(
            self.layout.turn,
            1 if self.settings.geometry.resample == "crisp" else shrinkage / _FILTER_SHARE,
            self.letters == "k" and self.tables(turned).needs_only_luma,
            self.settings.overlaps,
        )
