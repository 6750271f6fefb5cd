"""Small PDF files, written out by hand."""

import io

import pikepdf

from tests.reading.files import result

WIDTH, HEIGHT = 144, 96
FILL = f"0 0 {WIDTH} {HEIGHT} re f"
WHOLE_PAGE = f"{WIDTH} 0 0 {HEIGHT} 0 0 cm"
HELVETICA = "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>"


def stream(content, keys=""):
    return f"<<{keys}/Length {len(content)}>>\nstream\n{content}\nendstream"


def form(content, keys=""):
    return stream(content, f"/Type/XObject/Subtype/Form/BBox[-999 -999 999 999]{keys}")


def document(content="", resources="", page="", catalog="", more=()):
    """One page, which inherits its size and resources. Further objects are numbered from 5."""
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 {WIDTH} {HEIGHT}]"
        f"/Resources<<{resources}>>>>",
        f"<</Type/Page/Parent 2 0 R/Contents 4 0 R{page}>>",
        stream(content),
        *more,
    ]
    text, table, count = "%PDF-1.7\n", "0000000000 65535 f \n", len(objects) + 1
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    trailer = f"trailer<</Size {count}/Root 1 0 R>>\nstartxref\n{len(text)}\n%%EOF\n"
    return f"{text}xref\n0 {count}\n{table}{trailer}".encode("latin-1")


def _saved_again(data, **options):
    file = io.BytesIO()
    with pikepdf.open(io.BytesIO(data)) as opened:
        opened.save(file, **options)
    return file.getvalue()


def packed(data):
    return _saved_again(data, object_stream_mode=pikepdf.ObjectStreamMode.generate)


def encrypted(data):
    """With an owner's password only, so that anyone may open it."""
    return _saved_again(data, encryption=pikepdf.Encryption(owner="a", R=4))


def ink(data, dpi=203, **options):
    """The page as it is drawn crisply, before any halftoning, from 0 to 1."""
    options = {"method": "threshold", "levels": 256, "resample": "crisp", **options}
    return 1 - result(data, dpi=dpi, **options) / 255
