"""What PDFium gets wrong or cannot tell: black ink, /UserUnit, layers, and buttons' values.

Putting these right takes pikepdf, which is slow to load. So a quick search of the file's bytes
first rules out the many documents that have no need of it.
"""

import re
import zlib
from collections.abc import Iterator

from halftone_c.reading.pdf.prepared import Prepared

_STREAM_START = re.compile(rb"stream(?<!endstream)\r?\n")
_FILTERS = re.compile(rb"/Filter\s*(\[[^\]]*\]|/?\w+)")
_NO_DRAWING = re.compile(  # pictures, fonts, attachments and the like
    rb"/Subtype\s*/(Image|Type1C|CIDFontType0C|OpenType|XML)|/Length1|/Type\s*/(XRef|EmbeddedFile)"
)
_WORDS = (
    *(b"CMYK", b"/Separation", b"/DeviceN"),
    *(b"/UserUnit", b"/OCProperties", b"/Btn", b"/Encrypt"),
)
_PATTERNS = [  # each starts with a fixed byte, which makes the search quick
    re.compile(rb"k(?<=[\d.\s]\sk)(?!\w)"),  # the operators that set CMYK
    re.compile(rb"K(?<=[\d.\s]\sK)(?!\w)"),
    re.compile(rb"k(?<=[\r\n]k)(?!\w)"),  # the same, after a comment
    re.compile(rb"K(?<=[\r\n]K)(?!\w)"),
    re.compile(rb"/N\s+4\b"),  # a profile of four channels
    re.compile(rb"/B[CG]\s*\[(\s*[\d.]++){4}"),  # a field's border or background in four inks
]
# Patterns, fonts that are drawings, transfer functions, and what cannot be searched.
_HIDES_COLOURS = re.compile(rb"/(Pattern|Type3|TR2?\b(?!\s*/(Identity|Default))|Encrypt)")
_MAX_SEARCHED_BYTES = 1 << 26  # of one stream, once it is inflated
_NOT_CORRECTED = (
    "its black ink may print as a dark gray, a checked box may print empty, "
    "and any /UserUnit is ignored"
)


def prepare(data: bytes) -> Prepared:
    """The document, with its inks redefined if it has any."""
    is_suspect = may_hide_colours = False
    for part in _searchable_parts(data):
        is_suspect = is_suspect or part is None or _is_suspect(part)
        may_hide_colours = may_hide_colours or part is None or bool(_HIDES_COLOURS.search(part))
        if is_suspect and may_hide_colours:
            break
    prepared = _corrected(data) if is_suspect else Prepared(data)
    prepared.may_hide_colours = may_hide_colours
    return prepared


def _corrected(data: bytes) -> Prepared:
    try:
        from halftone_c.reading.pdf import inks
    except ImportError:
        advice = 'install pikepdf, or halftone-c with the extra "pdf"'
        return Prepared(data, remarks=[f"{_NOT_CORRECTED}: {advice}"])
    try:
        return inks.correct(data)
    except inks.DAMAGE:  # PDFium may yet draw it, or else will say what is wrong
        return Prepared(data, remarks=[f"the file is damaged, so {_NOT_CORRECTED}"])


def _is_suspect(text: bytes) -> bool:
    return any(word in text for word in _WORDS) or any(each.search(text) for each in _PATTERNS)


def _searchable_parts(data: bytes) -> Iterator[bytes | None]:
    """The text between streams, and each stream that may draw. None is one that is unreadable."""
    position = 0
    while start := _STREAM_START.search(data, position):
        before = data[position : start.start()]
        yield before
        position = data.find(b"endstream", start.end())
        if position < 0:
            yield None
            return
        dictionary = before.rpartition(b"endobj")[2]
        if not _NO_DRAWING.search(dictionary):
            yield _decoded(dictionary, data[start.end() : position])
    yield data[position:]


def _decoded(dictionary: bytes, stream: bytes) -> bytes | None:
    filters = _FILTERS.search(dictionary)
    if not filters:
        return stream
    if filters[1].strip(b"[] \r\n") != b"/FlateDecode" or b"/Predictor" in dictionary:
        return None
    inflater = zlib.decompressobj()
    try:
        text = inflater.decompress(stream, _MAX_SEARCHED_BYTES)
    except zlib.error:
        return None
    return text if inflater.eof else None
