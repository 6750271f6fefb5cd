"""Colour masks whose overlays are blue noise too."""

from halftone_c.masks.joint.design import jointly_blue

__all__ = ["jointly_blue"]
