"""Where pickles from 0.1.0 look for `dbs`."""

from halftone_c.direct_binary_search import dbs

__all__ = ["dbs"]
