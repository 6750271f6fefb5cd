"""A look into the pipeline, before its dots."""

import numpy as np

from halftone_c.pipeline.pages import coverage_bands
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.sources import read_pages


def coverage(source, **options):
    """The 16-bit (height, width, inks) that would be halftoned."""
    settings = Settings.parse("stucki", options)
    page = next(read_pages(source, settings.reading))
    return np.concatenate(list(coverage_bands(page, settings)))
