"""Where pickles from 0.1.0 look for `threshold`."""

from halftone_c.thresholding import threshold

__all__ = ["threshold"]
