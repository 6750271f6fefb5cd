"""Green-noise masks and patterns."""

from halftone_c.masks.green.design import green_noise, green_pattern

__all__ = ["green_noise", "green_pattern"]
