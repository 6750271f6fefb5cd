"""Black ink is solid, however a PDF names it, and other colours keep their tone."""

import io
import sys
import zlib

import numpy as np
import pypdfium2
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c.reading import pdf
from halftone_c.reading.page import ReadOptions
from halftone_c.reading.sources import only_page
from tests.reading import pdfs
from tests.reading.files import light, result, saved
from tests.reading.pdfs import FILL, WHOLE_PAGE, document, form, stream


def ramp(start, end):
    return f"<</FunctionType 2/Domain[0 1]/N 1/C0[{start}]/C1[{end}]>>"


def in_space(space, colour, more=()):
    return document(f"/S cs {colour} scn {FILL}", f"/ColorSpace<</S{space}>>", more=more)


def picture(space, *samples):
    keys = f"/Subtype/Image/Width 1/Height 1/BitsPerComponent 8/ColorSpace{space}"
    image = stream(bytes(samples).decode("latin-1"), keys)
    return document(f"{WHOLE_PAGE} /I Do", "/XObject<</I 5 0 R>>", more=[image])


def with_black(tint):
    """A page that is covered with a tint of black ink, in each way that there is."""
    inks, byte = f"0 0 0 {tint}", round(255 * tint)
    fill = f"{inks} k {FILL}"
    spot = f"[/Separation/Black/DeviceCMYK{ramp('0 0 0 0', '0 0 0 1')}]"
    lab = "[/Lab<</WhitePoint[.96 1 .82]>>]"
    shading = (
        f"<</ShadingType 2/ColorSpace/DeviceCMYK/Coords[0 0 144 0]/Function{ramp(inks, inks)}>>"
    )
    tile = "/PatternType 1/PaintType 1/TilingType 1/BBox[0 0 144 96]/XStep 144/YStep 96"
    type_3 = (
        "<</Type/Font/Subtype/Type3/FontBBox[0 0 144 96]/FontMatrix[1 0 0 1 0 0]/FirstChar 97"
        "/LastChar 97/Widths[144]/Encoding<</Differences[97/a]>>/CharProcs<</a 5 0 R>>>>"
    )
    field = "/Subtype/Widget/FT/Tx/T(a)/F 4/Rect[0 0 144 96]"
    return {
        "fill": document(fill),
        "stroke": document(f"{inks} K 300 w 0 0 m 144 0 l S"),
        "after a comment": document(f"{inks} %black\nk {FILL}"),
        "among comments": document(f"0 0 % 1 (\r0 {tint}% k\n k {FILL}"),
        "named": document(f"/DeviceCMYK cs {inks} sc {FILL}"),
        "set again": document(f"1 0 0 0 k {inks} sc {FILL}"),
        "declared": in_space("/DeviceCMYK", inks),
        "packed": pdfs.packed(document(fill)),
        "encrypted": pdfs.encrypted(document(fill)),
        "spot": in_space(spot, tint),
        "spot in CIELAB": in_space(f"[/Separation/Black{lab}{ramp('100 0 0', '12 1 0')}]", tint),
        "text": document(
            f"{inks} k BT/F 3000 Tf -350 -99 Td(I)Tj ET", f"/Font<</F{pdfs.HELVETICA}>>"
        ),
        "type 3": document(
            "BT/F 1 Tf(a)Tj ET", f"/Font<</F{type_3}>>", more=[stream(f"144 0 d0 {fill}")]
        ),
        "nested": document(
            "/A Do",
            "/XObject<</A 5 0 R>>",
            more=[
                form("/B Do", "/Resources<</XObject<</B 6 0 R>>>>"),
                form(fill, "/Resources<<>>"),
            ],
        ),
        "pattern": document(
            f"/Pattern cs/P scn {FILL}",
            "/Pattern<</P 5 0 R>>",
            more=[stream(fill, f"{tile}/Resources<<>>")],
        ),
        "stencil": document(f"{inks} k {WHOLE_PAGE} BI/W 1/H 1/IM true ID \0 EI"),
        "field": document(
            page=f"/Annots[<<{field}/AP<</N 5 0 R>>>>]", more=[stream(fill, "/BBox[0 0 144 96]")]
        ),
        "field's background": document(page=f"/Annots[<<{field}/MK<</BG[{inks}]>>>>]"),
        "spot picture": picture(spot, byte),
        "shading": document("/S sh", f"/Shading<</S{shading}>>"),
        "picture": picture("/DeviceCMYK", 0, 0, 0, byte),
        "indexed picture": picture(f"[/Indexed/DeviceCMYK 0<000000{byte:02x}>]", 0),
        "inline picture": document(
            f"{WHOLE_PAGE} BI/W 1/H 1/BPC 8/CS/CMYK/F/AHx ID 000000{byte:02x}> EI"
        ),
        "JPEG": saved(Image.new("CMYK", (144, 96), (0, 0, 0, byte)), "PDF", quality=100),
    }


SAMPLED = ("shading", "indexed picture", "inline picture")
AS_ON_A_PRESS = ("picture", "JPEG")


@pytest.mark.parametrize("way", with_black(1))
def test_black_ink_is_solid_and_its_tints_are_neutral(way):
    def drawn(tint):
        return light(with_black(tint)[way], dpi=30)[1:-1, 1:-1]

    assert drawn(1).max() == 0
    assert drawn(0.98).max() <= (6 if way in SAMPLED else 0)
    tint = drawn(0.4)
    if way in AS_ON_A_PRESS:
        assert abs(tint - [167, 169, 172]).max() <= 1  # 40% black in SWOP
    else:
        assert abs(tint - 153).max() <= 1 and np.ptp(tint, axis=2).max() == 0


@pytest.mark.parametrize("method", ["balanced", "blue-noise", "clustered-dot"])
@pytest.mark.parametrize("inks", ["0 0 0 .98", ".6 .4 .4 1"])
def test_black_is_solid_under_a_printer_model(method, inks):
    for printer in ht.DotOverlap(1.25), ht.ToneCurve.from_dot_gain(20):
        assert not result(document(f"{inks} k {FILL}"), method=method, printer=printer).any()


@pytest.mark.parametrize(("content", "backdrop"), [(f"0 0 0 1 k {FILL}", ""), ("", "/BC[0 0 0 1]")])
def test_black_ink_in_a_soft_mask_hides_all(content, backdrop):
    mask = form(f"{content} 1 g 0 0 72 96 re f", "/Group<</S/Transparency/CS/DeviceCMYK>>")
    state = f"/ExtGState<</G<</SMask<</S/Luminosity/G 5 0 R{backdrop}>>>>>>"
    ink = pdfs.ink(document(f"/G gs {FILL}", state, more=[mask]), 72)
    assert ink[:, :72].min() == 1 and ink[:, 72:].max() == 0


def test_black_in_an_embedded_profile(profiles):
    icc = zlib.compress((profiles / "default_cmyk.icc").read_bytes(), 1).decode("latin-1")
    more = [stream(icc, "/N 4/Filter/FlateDecode")]
    assert light(in_space("[/ICCBased 5 0 R]", "0 0 0 1", more), dpi=9).max() == 0


def test_tints_of_black_have_no_step_and_use_no_other_ink():
    steps = " ".join(f"0 0 0 {n / 143:.4f} k {n} 0 1 96 re f" for n in range(144))
    plates = result(document(steps), method="threshold", levels=256, inks="cmyk", dpi=72)[0]
    assert not plates[:, :3].any()
    assert abs(plates[:128, 3] - np.arange(128) * 255 / 143).max() < 2
    assert np.diff(plates[:, 3].astype(int)).min() >= 0 and np.diff(plates[:, 3]).max() <= 4


def test_other_colours_are_as_pdfium_draws_them():
    colours = [".13 g", ".137 .122 .125 rg", "1 0 0 0 k", ".2 .9 .5 0 k", "0 0 0 0 k"]
    data = document(" ".join(f"{colour} {20 * n} 0 20 96 re f" for n, colour in enumerate(colours)))
    wanted = pypdfium2.PdfDocument(data)[0].render(rev_byteorder=True).to_numpy()[..., :3]
    difference = abs(light(data, dpi=72) - wanted)
    assert difference[:, :40].max() == 0 and difference.max() <= 3


def test_text_and_pixels_that_look_like_an_operator_are_kept():
    def drawn(black):
        text = r"BT/F 9 Tf 9 9 Td(a (b\) 0 0 0 1 k) 0 0 0 1 k )Tj ET % ("
        pixels = "q 99 0 0 9 9 50 cm BI/W 11/H 1/BPC 8/CS/G ID  0 0 0 1 k  EI Q"
        content = f"{text}\n{pixels} {black} 0 80 50 9 re f % )"
        return pdfs.ink(document(content, f"/Font<</F{pdfs.HELVETICA}>>"))

    np.testing.assert_array_equal(drawn("0 0 0 1 k"), drawn("0 g"))


def test_a_document_without_inks_does_not_load_pikepdf(monkeypatch):
    plain, black = (pdfs.packed(document(f"{colour} {FILL}")) for colour in ("0 g", "0 0 0 1 k"))
    monkeypatch.delattr(pdf, "inks", raising=False)
    monkeypatch.setitem(sys.modules, "halftone_c.reading.pdf.inks", None)
    with only_page(io.BytesIO(plain), ReadOptions(), "") as page:
        assert not page.remarks
    with only_page(io.BytesIO(black), ReadOptions(), "") as page:
        assert "install pikepdf" in page.remarks[0]


def test_black_ink_is_found_where_a_search_of_the_bytes_could_miss_it(monkeypatch):
    def in_a_form(content, keys=""):
        deflated = zlib.compress(content).decode("latin-1")
        more = [form(deflated, f"/Filter/FlateDecode{keys}")]
        return document("/X Do", "/XObject<</X 5 0 R>>", more=more)

    fill = f"0 0 0 1 k {FILL}".encode()
    differences = np.diff(np.frombuffer(fill, np.uint8), prepend=np.uint8(0)).tobytes()
    monkeypatch.setattr("halftone_c.reading.pdf.preflight._MAX_SEARCHED_BYTES", 100)
    for data in [
        in_a_form(differences, f"/DecodeParms<</Predictor 2/Columns {len(fill)}>>"),
        in_a_form(b" " * 200 + fill),
        document(fill.decode(), page="/Remark(a font has a /Length1)"),
    ]:
        assert light(data, dpi=9).max() == 0
