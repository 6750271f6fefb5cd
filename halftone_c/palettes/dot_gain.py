"""A printer's tone curve, applied to mixtures of a palette's colours.

The lightest colour is the paper, and a darker dot covers a lighter one where they spread. So each
colour, together with all those darker than it, gains as one ink would.
"""

from typing import TYPE_CHECKING

import numpy as np

from halftone_c.color import Floats
from halftone_c.palettes import mixtures
from halftone_c.palettes.palette import Palette

if TYPE_CHECKING:
    from halftone_c.printer.models import ToneCurve


def corrected(wanted: Floats, palette: Palette, curve: "ToneCurve") -> Floats:
    """The adapted colours to halftone, so that (count, 3) wanted ones come out on paper."""
    indices, shares = mixtures.shares_of(wanted, palette)
    darkest_first = indices.argsort(axis=1, kind="stable")
    indices = np.take_along_axis(indices, darkest_first, axis=1)
    with_darker = np.take_along_axis(shares, darkest_first, axis=1).cumsum(axis=1)
    nominal = curve.correct(with_darker.clip(0, 1)) / 65535
    nominal_shares = np.diff(nominal, axis=1, prepend=0)
    colors: Floats = (nominal_shares[..., None] * palette.adapted[indices]).sum(axis=1)
    return colors
