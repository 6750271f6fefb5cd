"""Halftoning by selection from a database of dot patterns."""
