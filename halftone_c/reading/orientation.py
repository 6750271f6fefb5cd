"""The eight ways in which a picture can lie."""

from typing import Any, NamedTuple

from numpy.typing import NDArray


class Orientation(NamedTuple):
    """What to do to a picture: first swap its axes, then flip them."""

    swaps: bool = False
    flips_down: bool = False
    flips_across: bool = False

    @classmethod
    def from_exif(cls, tag: object) -> "Orientation":
        """What makes a picture with this EXIF or TIFF orientation upright."""
        return cls(
            swaps=tag in (5, 6, 7, 8),
            flips_down=tag in (3, 4, 7, 8),
            flips_across=tag in (2, 3, 6, 7),
        )

    @classmethod
    def clockwise(cls, degrees: int) -> "Orientation":
        """A turn by 0, 90, 180 or 270 degrees."""
        exif_tags = {0: 1, 90: 6, 180: 3, 270: 8}
        return cls.from_exif(exif_tags[degrees])

    def then(self, second: "Orientation") -> "Orientation":
        """The one that does both."""
        _, down, across = self
        if second.swaps:
            down, across = across, down
        return Orientation(
            self.swaps != second.swaps, down != second.flips_down, across != second.flips_across
        )

    def view(self, pixels: NDArray[Any]) -> NDArray[Any]:
        """(height, width, channels) in this orientation, without a copy."""
        swapped = pixels.transpose(1, 0, 2) if self.swaps else pixels
        return swapped[:: -1 if self.flips_down else 1, :: -1 if self.flips_across else 1]

    def source_box(self, rows: slice, width: int, height: int) -> tuple[int, int, int, int]:
        """The (left, top, right, bottom) of a picture of this size that becomes those rows."""
        extent = width if self.swaps else height
        start, stop = rows.start, rows.stop
        if self.flips_down:
            start, stop = extent - stop, extent - start
        return (start, 0, stop, height) if self.swaps else (0, start, width, stop)
