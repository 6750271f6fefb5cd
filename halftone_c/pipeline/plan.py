"""What will be done to a picture, decided from its header alone."""

from typing import Literal, TypeAlias

from halftone_c._native.pipeline import GRAYS_FOR_SMOOTHING
from halftone_c._tables import Tables
from halftone_c._wording import advice
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import MAX_SIDE, Layout, Placement
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.treatment import FromOptions, Treatment
from halftone_c.reading.page import Dpi, Needs, Picture

Output: TypeAlias = Literal["one ink", "picture", "plates"]
"""What the page will be written as, which decides how many inks it can have."""

# A decoder shrinks by plain averaging, so this factor is left for the better filter to do.
_LEFT_TO_THE_FILTER = 2
_PLACEHOLDER_DPIS = (72, 96, 180)  # what cameras and screenshots write


class Plan:
    """The page that a picture becomes: its size, resolution, inks and levels."""

    width: int
    height: int
    dpi: Dpi | None
    """These three are the output's."""
    layout: Layout
    """The page of coverage. It is smaller than the output if each pixel becomes a cell of dots."""
    letters: str
    """One for each plane of the output. A palette's indices are one plane."""
    levels: int
    """How many values a pixel of the output can take."""
    treatment: Treatment

    def __init__(self, picture: Picture, settings: Settings, output: Output = "picture") -> None:
        self.settings, self._picture = settings, picture
        self.method = methods.METHODS[settings.method]
        layout = settings.geometry.lay_out(picture)
        self._choose_size(layout)
        self._check_size(layout.placement)
        self.treatment = treatment = self._choose_treatment(output)
        self.letters = treatment.ink_set.letters
        indexed = treatment.indexed
        self.levels = len(indexed.colors) if indexed else treatment.levels.number

    def _choose_treatment(self, output: Output) -> Treatment:
        if self.settings.setup:
            from halftone_c.pipeline.from_setup import FromSetup

            return FromSetup(self._picture, self.settings.setup)
        usual, with_spots = self._usual_inks(output), output == "plates"
        return FromOptions(self._picture, self.settings, self.dpi, usual, with_spots)

    def _usual_inks(self, output: Output) -> str:
        if output == "one ink":
            return "gray"
        return "cmyk" if self._picture.space == "cmyk" else self.method.inks

    def _choose_size(self, layout: Layout) -> None:
        geometry = self.settings.geometry
        cell_height, cell_width = self.method.cell(self.settings.method_options)
        self.dpi = layout.dpi
        if geometry.sets_size_of(self._picture):  # the coverage shrinks to a pixel for each cell
            self.width, self.height = layout.width, layout.height
            self.layout = geometry.in_cells(layout, cell_height, cell_width)
        else:  # each pixel grows into a cell
            self.width, self.height = layout.width * cell_width, layout.height * cell_height
            self.layout = layout
            if layout.dpi and not geometry.dpi:
                across, down = layout.dpi
                self.dpi = across * cell_width, down * cell_height
        if self.method.needs_dpi:
            self.dpi = self.dpi or methods.DEFAULT_DPI

    def _check_size(self, placed: Placement) -> None:
        """The picture counts before it is cropped, as well as the page."""
        limit = self.settings.reading.max_pixels
        for width, height in (self.width, self.height), (placed.width, placed.height):
            if width * height > limit:
                raise ValueError(
                    f"a print of {width}x{height} pixels is over the limit of {limit:.0f}"
                    + advice("lower {dpi}, {width} or {height}, or raise it with {max_pixels}")
                )
        longest = max(max(each.width, each.height) for each in (self, placed, self._picture))
        if longest > MAX_SIDE:
            raise ValueError(f"a side of {longest} pixels is over the limit of {MAX_SIDE}")

    @property
    def has_separable_dots(self) -> bool:
        """Whether the method alone turns the pipeline's coverage into dots, row by row."""
        return self.method.streams and not self.treatment.indexed

    def placeholder_dpi(self) -> float | None:
        """The picture's resolution, if that sets the print's size and looks like a default."""
        geometry, own = self.settings.geometry, self._picture.dpi
        if not own or own[0] != own[1] or own[0] not in _PLACEHOLDER_DPIS:
            return None
        if geometry.dpi is None:
            has_side_on_paper = bool(geometry.units - {"px"})
            sets_the_size = self.method.needs_dpi or has_side_on_paper
        else:  # the picture is resized from its own resolution, unless a side is given
            sets_the_size = self.dpi != own and not geometry.units
        return own[0] if sets_the_size else None

    def tables(self, decoded: Picture, masked: bool = False) -> Tables:
        """The colour work for the picture as its decoder gives it."""
        if decoded.space != self._picture.space:  # its luma, which has no use for the RGB profile
            decoded = decoded._replace(icc=None)
        return self.treatment.tables(decoded, masked)

    def needs(self) -> Needs:
        """The least that the decoder can give."""
        turned = self._picture.turned(self.layout.turn)
        self.treatment.prepare()
        indexed = self.treatment.indexed
        _, _, width, height = self.layout.placement
        shrinkage = min(turned.width / width, turned.height / height)
        one_ink = indexed.is_gray if indexed else self.letters == "k"
        grays = indexed.grays if indexed else self.levels
        resample = self.settings.geometry.resample
        reduction = 1 if resample == "crisp" else shrinkage / _LEFT_TO_THE_FILTER
        if resample == "auto" and grays >= GRAYS_FOR_SMOOTHING:
            resample = "smooth"
        return Needs(
            turn=self.layout.turn,
            reduction=reduction,
            luma=one_ink and self.tables(turned).needs_only_luma,
            size=(width, height),
            resample=resample,
            spots=bool(self.treatment.ink_set.picture_spots),
        )
