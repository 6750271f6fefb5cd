"""Inputs that several reports share."""

PANEL = [(26, 13, 35), (185, 202, 205), (202, 184, 0), (121, 9, 0), (0, 69, 139), (40, 82, 57)]
"""A six-colour e-paper panel, as measured for the package epaper-dithering."""
