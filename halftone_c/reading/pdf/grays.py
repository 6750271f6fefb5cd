"""Whether a page can be drawn in gray, which is quicker, and come out just as it does in RGB.

PDFium weighs colours into gray in its own way, and blends and smooths differently there. So this
holds only for crisp, opaque text and paths whose colours are all grays.
"""

import ctypes
from typing import Any

from halftone_c.reading.pdf.library import raw

_MOST_MARKS = 5000  # asking about more would take longer than it saves
_TEXT_AND_PATHS = (raw.FPDF_PAGEOBJ_TEXT, raw.FPDF_PAGEOBJ_PATH)


def has_only_gray_marks(page: Any) -> bool:
    """The document must not hide colours, as `Prepared.may_hide_colours` tells."""
    count = raw.FPDFPage_CountObjects(page)
    if count > _MOST_MARKS or raw.FPDFPage_GetAnnotCount(page):
        return False
    return all(_is_gray(raw.FPDFPage_GetObject(page, index)) for index in range(count))


def _is_gray(mark: Any) -> bool:
    if raw.FPDFPageObj_GetType(mark) not in _TEXT_AND_PATHS:
        return False
    if raw.FPDFPageObj_HasTransparency(mark):
        return False
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    for get_colour in raw.FPDFPageObj_GetFillColor, raw.FPDFPageObj_GetStrokeColor:
        if not get_colour(mark, red, green, blue, alpha):
            return False
        if not (red.value == green.value == blue.value and alpha.value == 255):
            return False
    return True
