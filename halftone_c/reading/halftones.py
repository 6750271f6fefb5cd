"""Reading a halftone back as dots."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Dots, every_overprint, rgb_codes
from halftone_c._wording import advice, phrase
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
            raise ValueError(
                "it has tones between paper and solid: give a halftone of two levels"
                + (phrase(", and if it is in spot inks its {inks}") if advice("{inks}") else "")
            )
        gray = picture.space == "rgb" and (solid == solid[..., :1]).all()
        dots: Dots = (solid[..., :1] if gray else solid).astype(np.uint8)
        return dots


def read_overprints(source: Source, overprints: Dots) -> Dots:
    """The dots of a simulated print, given (2 ** inks, 3) colours in which bit i is ink i.

    Where several overprints look alike, as on black paper, it takes the one of fewest inks.
    """
    inks = len(overprints).bit_length() - 1
    choices = every_overprint(inks)
    codes = rgb_codes(overprints)
    order = np.lexsort((choices.sum(axis=1), codes))
    parts = []
    with only_page(source, ReadOptions(), "give one") as page:
        picture, bands = page.read(Needs())
        for band in bands:
            found = rgb_codes(band[..., : min(CHANNELS[picture.space], 3)])
            matches = order[np.minimum(np.searchsorted(codes[order], found), len(order) - 1)]
            if picture.space == "cmyk" or (codes[matches] != found).any():
                raise ValueError(
                    "it has colours that these inks and this paper do not make at two levels: "
                    "give the ones that it was made with, or its plates"
                )
            parts.append(choices[matches])
    return np.concatenate(parts)
