"""Blue-noise masks."""

from halftone_c.masks.blue.design import blue_noise

__all__ = ["blue_noise"]
