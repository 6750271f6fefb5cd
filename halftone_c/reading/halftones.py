"""Reading a halftone back as dots."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots
from halftone_c.reading.page import CHANNELS, Needs, ReadOptions
from halftone_c.reading.sources import Source, only_page


def read_dots(source: Source) -> Dots:
    """(height, width, inks) of 0 and 1: black, CMY or CMYK."""
    with only_page(source, ReadOptions(), "give one") as page:
        picture, bands = page.read(Needs())
        samples: NDArray[Any] = np.concatenate(
            [band[..., : CHANNELS[picture.space]] for band in bands]
        )
        ink = samples if picture.space == "cmyk" else ~samples
        solid = ink == np.iinfo(ink.dtype).max
        if np.count_nonzero(solid) != np.count_nonzero(ink):
            raise ValueError("it has tones between paper and solid: give a halftone of two levels")
        gray = picture.space == "rgb" and (solid == solid[..., :1]).all()
        dots: Dots = (solid[..., :1] if gray else solid).astype(np.uint8)
        return dots
