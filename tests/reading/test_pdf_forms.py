"""Form fields print as they were filled in."""

import io

import numpy as np
import pytest
from PIL import Image

from halftone_c.reading.page import Needs, ReadOptions
from halftone_c.reading.sources import only_page
from tests.reading import pdfs

LOOK = pdfs.stream("0 0 9 4.5 re f", "/Subtype/Form/BBox[0 0 9 9]")
STATES = "/AP<</N<</Chosen 6 0 R>>>>"


def with_field(keys, flags=4, content="", page="", catalog="", black="0 g"):
    field = f"<</Type/Annot/Subtype/Widget/T(a)/F {flags}/Rect[24 36 96 60]{keys}>>"
    style = f"/DA(/Helv 18 Tf {black})/DR<</Font<</Helv{pdfs.HELVETICA}>>>>"
    catalog += f"/AcroForm<</Fields[5 0 R]{style}>>"
    resources = "/XObject<</X 6 0 R>>"
    return pdfs.document(content, resources, f"/Annots[5 0 R]{page}", catalog, [field, LOOK])


@pytest.mark.parametrize(
    "keys",
    ["/FT/Tx/V(x)/AP<</N 6 0 R>>", f"/FT/Btn/V/Chosen/AS/Chosen{STATES}", "/FT/Sig/AP<</N 6 0 R>>"],
)
@pytest.mark.parametrize("page", ["", "/Rotate 90/CropBox[12 6 132 90]"])
def test_a_fields_appearance_is_drawn_as_ghostscript_draws_it(tool, keys, page):
    data = with_field(keys, content="0.6 g 2 0 0 2 30 6 cm /X Do", page=page)
    drawn = tool("gs", "-q", "-r144", "-sDEVICE=pgmraw", "-dUseCropBox", "-o", "-", "-", input=data)
    wanted = 1 - np.asarray(Image.open(io.BytesIO(drawn))) / 255
    ink = pdfs.ink(data, 144)
    assert (ink == 1).sum() == 144 * 24 and (ink == 0.4).sum() == 36 * 18
    assert abs(ink - wanted).mean() < 0.005


@pytest.mark.parametrize(
    ("kind", "empty", "filled"),
    [
        ("/FT/Tx", "/V()", "/V(Hello)"),
        ("/FT/Ch/Ff 131072/Opt[(One)(Two)]", "", "/V(Two)"),
        ("/FT/Ch/Opt[(One)(Two)]", "", "/V(One)"),
        ("/FT/Btn", "/V/Off/AS/Off", "/V/Yes/AS/Yes"),
        ("/FT/Btn", "", "/V/Chosen"),
        ("/FT/Btn/Ff 32768", "/V/Off/AS/Off", "/V/Chosen/AS/Chosen"),
        (f"/FT/Btn{STATES}", "", "/V/Chosen"),
    ],
)
def test_a_value_shows_crisply_within_its_field(kind, empty, filled):
    blank, ink = (
        pdfs.ink(with_field(kind + value, black="0 0 0 1 k"), 144) for value in (empty, filled)
    )
    assert (ink > 0.5).sum() > (blank > 0.5).sum() + 100
    assert ink[72:120, 48:192].sum() == pytest.approx(ink.sum())
    assert "/Ch/" in kind or (not blank.any() and set(np.unique(ink)) == {0, 1})


@pytest.mark.parametrize(
    ("flags", "prints"), [(4, True), (36, True), (20, True), (6, False), (0, False)]
)
def test_a_fields_flags_say_whether_it_prints(flags, prints):
    assert pdfs.ink(with_field("/FT/Tx/V(Hello)", flags)).any() == prints


@pytest.mark.parametrize("state", ["ON", "OFF"])
def test_a_field_on_a_layer(state):
    layers = f"/OCProperties<</OCGs[7 0 R]/D<</{state}[7 0 R]>>>>"
    field = "/Annots[<</Subtype/Widget/FT/Tx/T(a)/F 4/Rect[9 9 99 39]/OC 7 0 R/AP<</N 6 0 R>>>>]"
    data = pdfs.document(page=field, catalog=layers, more=["null", LOOK, "<</Type/OCG/Name(a)>>"])
    assert pdfs.ink(data).any() == (state == "ON")


def test_the_page_under_a_field_is_drawn_once():
    veil = "/Resources<</ExtGState<</G<</ca 0.4>>>>>>"
    data = with_field("/FT/Tx/V(x)", content=f"/G gs {pdfs.FILL}", page=veil)
    assert pdfs.ink(data).min() == pytest.approx(0.4, abs=0.005)


def test_a_field_may_stay_upright_on_a_turned_page():
    ink = pdfs.ink(with_field("/FT/Tx/AP<</N 6 0 R>>", flags=20, page="/Rotate 90"), 72)
    assert ink.any(axis=1).sum() in (12, 13) and ink.any(axis=0).sum() > 30


def test_scripts_are_not_run():
    script = "<</S/JavaScript/JS(event.value = this.getField\\('a'\\).value = 'Changed')>>"
    scripted = with_field(
        f"/FT/Tx/V(Hello)/AA<</F{script}/C{script}>>",
        page=f"/AA<</O{script}>>",
        catalog=f"/OpenAction{script}",
    )
    np.testing.assert_array_equal(pdfs.ink(scripted), pdfs.ink(with_field("/FT/Tx/V(Hello)")))


def test_a_field_keeps_its_place_under_an_inherited_crop():
    crop, keys = "/CropBox[12 6 132 90]", "/FT/Tx/AP<</N 6 0 R>>"
    inherited = with_field(keys).replace(b"/Count 1", b"/Count 1" + crop.encode())
    np.testing.assert_array_equal(pdfs.ink(inherited), pdfs.ink(with_field(keys, page=crop)))


def remarks(data):
    with only_page(io.BytesIO(data), ReadOptions(), "") as page:
        list(page.read(Needs(size=(8, 8)))[1])
        return " ".join(page.remarks)


def utf_16(text):
    return f"<feff{text.encode('utf-16-be').hex()}>"


@pytest.mark.parametrize("kind", ["/FT/Tx", "/FT/Ch/Ff 393216"])
@pytest.mark.parametrize("letter", "Aé€Жλ東ễ")
def test_a_character_is_drawn_or_else_named(kind, letter):
    """Which are drawn depends on the fonts that are installed."""
    data, empty = (with_field(f"{kind}/V{utf_16(text)}") for text in (f" {letter}", " "))
    is_drawn = pdfs.ink(data, 72).sum() > pdfs.ink(empty, 72).sum()
    assert is_drawn != (f"({letter})" in remarks(data))
    assert is_drawn or letter not in "Aé€"


@pytest.mark.parametrize(
    ("keys", "flags"),
    [
        ("/FT/Tx/AP<</N 6 0 R>>", 4),
        ("/FT/Tx/Ff 8192", 4),
        (f"/FT/Ch/Ff 131072/Opt[[{utf_16('ễ')}(e)]]", 4),
        ("/FT/Tx", 6),
    ],
)
def test_a_value_that_is_not_to_be_typeset_needs_no_font(keys, flags):
    assert not remarks(with_field(f"{keys}/V{utf_16('ễ')}", flags))


def with_group(keys, *kids, flags=4):
    """Fields side by side, which inherit `keys` from their grandparent."""
    names = " ".join(f"{8 + index} 0 R" for index in range(len(kids)))
    widgets = [
        f"<</Subtype/Widget/F {flags}/Parent 7 0 R/Rect[{72 * index} 0 {72 * index + 60} 60]{kid}>>"
        for index, kid in enumerate(kids)
    ]
    parents = [f"<</T(a)/Kids[7 0 R]{keys}>>", LOOK, f"<</T(b)/Parent 5 0 R/Kids[{names}]>>"]
    catalog = "/AcroForm<</Fields[5 0 R]>>"
    return pdfs.document(page=f"/Annots[{names}]", catalog=catalog, more=parents + widgets)


@pytest.mark.parametrize(
    ("keys", "kids", "checked"),
    [
        ("/V/Chosen", [STATES], [True, False]),
        ("/V(Chosen)", [STATES], [True, False]),
        ("/V/Chosen", ["", ""], [True, True]),
        ("/V/Off", [STATES, ""], [False, False]),
        ("/V/Chosen", [f"{STATES}/AS/Off", STATES], [False, True]),
        ("/Ff 32768/V/Chosen", ["/AP<</N<</Other 6 0 R>>>>", STATES], [False, True]),
        ("/Ff 32768/V/1/Opt[(x)(y)]", ["", ""], [False, True]),
        ("/Ff 32768/V/x/Opt[(x)(y)]", ["", ""], [True, False]),
    ],
)
def test_a_button_shows_the_value_that_it_inherits(keys, kids, checked):
    data = with_group(f"/FT/Btn{keys}", *kids)
    assert [half.any() for half in np.hsplit(pdfs.ink(data, 72), 2)] == checked
    assert not remarks(data)


def test_an_inherited_value_that_cannot_print_is_remarked_on():
    assert "which button" in remarks(with_group("/FT/Btn/Ff 32768/V/Chosen", "", ""))
    assert "not to print" in remarks(with_group("/FT/Tx/V(x)", "", flags=0))
