"""Thin bindings to libhalftone: they hand over buffers and release the GIL."""
