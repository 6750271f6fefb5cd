"""Periodic clustered-dot screens."""

from halftone_c.masks.clustered.design import clustered_cmyk, clustered_dot

__all__ = ["clustered_cmyk", "clustered_dot"]
