"""A page that is drawn in gray prints as it would from RGB."""

import numpy as np
import pytest

from halftone_c.reading.pdf import drawing
from tests.reading import pdfs
from tests.reading.test_pdf_forms import with_field

FONT = f"/Font<</F{pdfs.HELVETICA}>>"
TEXT = "BT /F 5 Tf 3 80 Td (Small, grey print) Tj /F 40 Tf 0 -50 Td (Big) Tj ET"
BOX = "10 10 60 60 re f"
RED = "1 0.1 0.3 rg"
TO_RED = "<</FunctionType 2/Domain[0 1]/C0[1]/C1[1]/N 1>>/Identity/Identity/Identity"
GRAY_PAGES = {
    "text": pdfs.document(f"0.3 g {TEXT} 0.6 G 1 0.2 0 1 9 9 cm 2 Tr {TEXT}", FONT),
    "paths": pdfs.document(f"0.4 0.4 0.4 rg {BOX} 0 w 3 3 m 99 5 70 90 140 33 c B 5 5 m 9 90 l f"),
    "clips": pdfs.document(f"3 3 m 140 9 l 60 90 l W n 0.2 g {BOX} 1 g {TEXT}", FONT),
    "black ink": pdfs.document(f"0 0 0 0.6 k {BOX} 0 0 0 1 k {TEXT}", FONT),
}
OTHER_PAGES = {
    "fill": pdfs.document(f"{RED} {BOX}"),
    "stroke": pdfs.document("1 0 0.3 RG 9 w 10 10 60 60 re S"),
    "form": pdfs.document("/X Do", "/XObject<</X 5 0 R>>", more=[pdfs.form(f"{RED} {BOX}")]),
    "blend": pdfs.document(f"0.3 g {BOX} /S gs {BOX}", "/ExtGState<</S<</BM/Difference>>>>"),
    "transfer": pdfs.document(f"/S gs {BOX}", f"/ExtGState<</S<</TR[{TO_RED}]>>>>"),
    "pattern": pdfs.document(
        f"/Pattern cs /P scn {BOX}",
        "/Pattern<</P 5 0 R>>",
        more=[
            pdfs.stream(
                f"{RED} 0 0 5 5 re f",
                "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 9 9]/XStep 9/YStep 9",
            )
        ],
    ),
    "drawn font": pdfs.document(
        "BT /F 1 Tf (a) Tj ET",
        "/Font<</F<</Type/Font/Subtype/Type3/FontBBox[0 0 99 99]/FontMatrix[1 0 0 1 0 0]"
        "/CharProcs<</a 5 0 R>>/Encoding<</Differences[97/a]>>/FirstChar 97/Widths[99]>>>>",
        more=[pdfs.stream(f"99 0 d0 {RED} {BOX}")],
    ),
    "field": with_field("/FT/Tx/V(x)/MK<</BG[1 0.1 0.3]>>"),
    "annotation": pdfs.document(page="/Annots[<</Subtype/Square/F 4/Rect[9 9 60 60]/IC[1 0 0]>>]"),
}


@pytest.mark.parametrize("name", [*GRAY_PAGES, *OTHER_PAGES])
def test_only_pages_that_come_out_the_same_are_drawn_in_gray(monkeypatch, name):
    data, depths, render = {**GRAY_PAGES, **OTHER_PAGES}[name], set(), drawing._render

    def watched(layers, slab, *rest):
        depths.add(slab.shape[2])
        render(layers, slab, *rest)

    monkeypatch.setattr(drawing, "_render", watched)
    monkeypatch.setattr(drawing, "_PIXELS_AT_ONCE", 40_000)
    jobs = [{"dpi": 203}, {"dpi": (100, 301), "rotate": 90}]
    drawn = [pdfs.ink(data, **job) for job in jobs]
    assert depths == {1 if name in GRAY_PAGES else 4}
    monkeypatch.setattr("halftone_c._tables.Tables.needs_only_luma", False)
    for job, ink in zip(jobs, drawn, strict=True):
        assert ink.any()
        np.testing.assert_array_equal(ink, pdfs.ink(data, **job))
