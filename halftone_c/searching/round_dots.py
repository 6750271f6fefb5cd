"""The table that gives the search a printer's round dots."""

from functools import lru_cache

import numpy as np

from halftone_c.printer import geometry
from halftone_c.searching.eye import Singles


@lru_cache(maxsize=16)
def dot_grays(rho: float) -> Singles:
    """``ht_search.dot_grays``, from the patch of zeros before it."""
    patches: Singles = np.pad(geometry.dot_grays(rho), ((1, 0), (0, 1), (0, 1)))
    return np.ascontiguousarray(patches)
