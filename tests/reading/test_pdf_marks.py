"""Bars keep their widths, and thin marks are not lost."""

import io

import numpy as np
import pytest
import zxingcpp
from PIL import Image
from scipy import ndimage

from halftone_c.reading.orientation import Orientation
from halftone_c.reading.pdf.drawing import Document, Request
from tests.reading import pdfs
from tests.reading.files import result, saved
from tests.reading.pdfs import HEIGHT, WIDTH

BARS = {
    "rectangles": "{x} 0 {w} 96 re f",
    "polygons": "{x} 0 m {x} 96 l {right} 96 l {right} 0 l h f*",
    "strokes": "{w} w {middle} 0 m {middle} 96 l S",
    "pictures": "q {w} 0 0 96 {x} 0 cm BI /W 1 /H 1 /IM true ID \0 EI Q",
    "clips": "q {x} 0 {w} 96 re W n -1 -1 200 200 re f Q",
}
VIEWS = [{"dpi": 203}, {"dpi": (300, 150), "rotate": 90}, {"dpi": 180, "rotate": 180}]


def bars(kind, spans):
    return " ".join(
        BARS[kind].format(x=f"{x:.3f}", w=w, right=f"{x + w:.3f}", middle=f"{x + w / 2:.3f}")
        for x, w in spans
    )


def runs(line):
    return np.count_nonzero(np.diff(line > 0.5, prepend=False) & (line > 0.5))


def upright(ink, view):
    return np.rot90(ink, view.get("rotate", 0) // 90)


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("kind", BARS)
def test_bars_have_the_right_width_on_average(kind, view):
    lefts = np.arange(0.1, WIDTH - 1, 1.87)
    ink = upright(pdfs.ink(pdfs.document(bars(kind, [(x, 0.73) for x in lefts])), **view), view)
    assert ink.mean() == pytest.approx(len(lefts) * 0.73 / WIDTH, abs=0.015)
    assert runs(ink[9]) == len(lefts) and set(np.unique(ink)) == {0, 1}


@pytest.mark.parametrize("resample", ["crisp", "smooth"])
def test_bars_in_nested_forms_on_a_turned_and_cropped_page(resample):
    inner = bars("rectangles", [(x, 1.46) for x in np.arange(0.1, 2 * WIDTH, 3.74)])
    forms = pdfs.form("/B Do", "/Matrix[0 1 1 0 0 0]"), pdfs.form(inner, "/Matrix[0 .5 2 0 0 .3]")
    page = "/Rotate 270/CropBox[7.3 3 141 90]"
    document = pdfs.document("/A Do", "/XObject<</A 5 0 R/B 6 0 R>>", page, more=forms)
    assert pdfs.ink(document, resample=resample).mean() == pytest.approx(0.73 / 1.87, abs=0.015)


def test_bars_in_a_form_field():
    look = bars("rectangles", [(x, 0.73) for x in np.arange(0.1, WIDTH, 1.87)])
    box = f"[0 0 {WIDTH} {HEIGHT}]"
    field = f"/Annots[<</Subtype/Widget/FT/Tx/T(a)/F 4/Rect{box}/AP<</N 5 0 R>>>>]"
    document = pdfs.document(page=field, more=[pdfs.stream(look, f"/Subtype/Form/BBox{box}")])
    assert pdfs.ink(document).mean() == pytest.approx(0.73 / 1.87, abs=0.015)


def test_squares_that_touch_leave_no_gaps():
    squares = (f"{x * 2.4:.1f} {y * 1.6:.1f} 2.4 1.6 re f" for x in range(60) for y in range(60))
    document = pdfs.document(" ".join(squares))
    assert all(pdfs.ink(document, dpi).min() == 1 for dpi in (75, 203, 225))


RULES = {
    "rectangles": "10 {y} 120 {w} re",
    "backwards": "130 {y} -120 {w} re",
    "slanted": "10 {y} m 130 {end} l 130 {end_top} l 10 {top} l h",
    "rounded": "10 {y} m 130 {y} l 131 {y} 131 {top} 130 {top} c 10 {top} l h",
}


def rules(kind, width):
    return [
        RULES[kind].format(y=y, w=width, top=y + width, end=y + 3, end_top=y + 3 + width)
        for y in (5 + 3.3125 * np.arange(25))
    ]


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("width", [0.02, 0.1, 0.22])
@pytest.mark.parametrize("kind", RULES)
def test_thin_rules_in_one_path_are_all_printed(kind, width, view):
    for ending in ("f", "f*", "135 5 8 80 re f", "135 5 8 80 re f*"):
        ink = upright(
            pdfs.ink(pdfs.document(" ".join([*rules(kind, width), ending])), **view), view
        )
        columns = ink[:, ink.shape[1] // 4 : ink.shape[1] * 3 // 4].T
        assert {runs(column) for column in columns} == {25}
        assert columns.sum(axis=1).mean() < 25 * 1.2


@pytest.mark.parametrize("dpi", [203, (204, 98), (100, 300)])
@pytest.mark.parametrize("width", [0, 0.05, 0.3])
def test_thin_strokes_are_all_printed(width, dpi):
    across = " ".join(f"0 {y} m 70 {y} l" for y in 5 + 3.3125 * np.arange(25))
    down = " ".join(f"{x} 0 m {x} 96 l" for x in 75 + 2.6875 * np.arange(25))
    ink = pdfs.ink(pdfs.document(f"{width} w {across} {down} S"), dpi)
    assert runs(ink[:, 9]) == runs(ink[2]) == 25


@pytest.mark.parametrize("style", ["[.1 1.9] 0 d", "1 J [0 2] .3 d"])
def test_every_dot_of_a_thin_dotted_line_is_printed(style):
    lines = " ".join(f"10 {y} m 109 {y} l" for y in 5 + 3.3125 * np.arange(25))
    ink = pdfs.ink(pdfs.document(f"0.2 w {style} {lines} S"))
    assert 25 * 49 <= ndimage.label(ink)[1] <= 25 * 50


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize(
    "dashes", [".25 3", ".1 3.15", "3.15 .1", ".1 3.15 " * 9, ".1 3.15 .2 3.05"]
)
def test_every_tick_and_gap_of_a_wide_dashed_line_is_printed(dashes, view):
    ink = pdfs.ink(pdfs.document(f"96 w [{dashes}] 0 d 2 48 m 131.5 48 l S"), **view)
    assert runs(upright(ink, view)[9]) == 40


@pytest.mark.parametrize("view", VIEWS)
@pytest.mark.parametrize("width", [0.02, 0.1, 0.22])
def test_thin_rules_in_one_clip_print_as_if_they_were_filled(width, view):
    path = " ".join(rules("backwards", width))
    clipped = f"q {path} W n 0 0 70 96 re f 0.5 g 70 0 74 96 re f Q 0 0 3 3 re f"
    ink = upright(pdfs.ink(pdfs.document(clipped), **view), view)
    filled = upright(pdfs.ink(pdfs.document(f"{path} f 0 0 3 3 re f"), **view), view)
    np.testing.assert_array_equal(ink > 0, filled > 0)
    assert runs(ink[:, ink.shape[1] // 4]) == 25 and len(np.unique(ink)) == 3


@pytest.mark.parametrize("view", VIEWS)
def test_short_strokes_of_a_wide_pen_are_all_printed(view):
    lefts = 1.03 + 3.37 * np.arange(20)
    solid = " ".join(f"{x:.2f} 48 m {x + 0.1:.2f} 48 l S" for x in lefts)
    cut_short = " ".join(f"{x + 70:.2f} 48 m {x + 71.8:.2f} 48 l" for x in lefts)
    ink = pdfs.ink(pdfs.document(f"96 w {solid} [.5 1.2] 0 d {cut_short} S"), **view)
    assert runs(upright(ink, view)[9]) == 20 + 2 * 20


def test_finishing_the_last_tick_leaves_the_others_a_pixel_wide():
    ink = pdfs.ink(pdfs.document("96 w [.1 3.27] 0 d 1.03 48 m 65.16 48 l S"))[9]
    assert runs(ink) == 20 and ink.sum() <= 23


def test_a_picture_in_a_thin_clip_shows_when_it_is_smoothed():
    picture = f"{pdfs.WHOLE_PAGE} BI/W 1/H 1/IM true ID \0 EI"
    document = pdfs.document(" ".join([*rules("rectangles", 0.1), "W n", picture]))
    assert runs(pdfs.ink(document, resample="smooth")[:, 200] > 0) == 25


def test_dashes_that_are_stretched_along_their_line_keep_their_length():
    ink = pdfs.ink(pdfs.document("20 0 0 1 0 0 cm 96 w [.1 .8] 0 d 0 48 m 7.2 48 l S"))
    assert ink.mean() == pytest.approx(1 / 9, abs=0.01)


def test_thin_white_rules_in_a_solid():
    ink = pdfs.ink(pdfs.document(" ".join(["0 0 144 96 re", *rules("backwards", 0.1), "f"])))
    assert runs(1 - ink[:, 200]) == 25


@pytest.mark.parametrize(("sign", "fill"), [(1, "f*"), (-1, "f")])
def test_thin_frames_are_whole_and_keep_their_gray(sign, fill):
    def frame(gap):
        width, height = WIDTH - 2 * gap, HEIGHT - 2 * gap
        left = gap + 0.1 if sign > 0 else WIDTH - gap - 0.1
        hole = f"{left} {gap + 0.1} {sign * (width - 0.2)} {height - 0.2} re"
        return f"{gap} {gap} {width} {height} re {hole} {fill}"

    ink = pdfs.ink(pdfs.document("0.2 g [2 2] 0 d " + " ".join(map(frame, np.arange(1, 31, 3.1)))))
    assert {runs(line) for line in [*ink[100:170], *ink.T[100:300]]} == {20}
    assert ink.max() == 0.8


def test_narrow_code_128_decodes_wherever_popplers_does(tool):
    modules = np.asarray(zxingcpp.create_barcode("1Z999AA1012", zxingcpp.Code128).to_image())[0]
    edges = np.flatnonzero(np.diff(modules < 128, prepend=False, append=False)).reshape(-1, 2)

    def decodes(page):
        return bool(zxingcpp.read_barcodes(np.uint8(page[20:30] > 0).repeat(3, axis=1) * 255))

    ours, popplers = [], []
    for module in (0.54, 0.6, 0.66, 0.72, 0.78, 0.8):
        spans = [(3 + module * start, round(module * (end - start), 3)) for start, end in edges]
        document = pdfs.document(bars("rectangles", spans))
        ours.append(decodes(result(document, method="balanced", dpi=203)))
        drawn = tool("pdftoppm", "-r", 203, "-mono", "-", input=document)
        popplers.append(decodes(np.asarray(Image.open(io.BytesIO(drawn)))))
    assert sum(popplers) >= 3 and all(np.greater_equal(ours, popplers))


@pytest.mark.parametrize(("flags", "prints"), [(0, False), (4, True), (4 + 32, True)])
def test_an_annotation_follows_its_flag_for_print_and_not_that_for_screens(flags, prints):
    square = f"/Annots[<</Subtype/Square/F {flags}/Rect[9 9 60 60]/IC[0 0 0]>>]"
    assert pdfs.ink(pdfs.document(page=square), 30).any() == prints


@pytest.mark.parametrize(("resample", "is_smoothed"), [("auto", True), ("crisp", False)])
def test_an_enlarged_jpeg_is_smoothed_as_a_photograph(resample, is_smoothed):
    halves = np.tile(np.repeat(np.uint8([0, 255]), 8), (8, 1))
    with Document(saved(halves, "PDF")) as document:
        _, slab = document.draw(Request(0, (40, 20), Orientation(), resample, as_luma=True))
    assert ((slab > 50) & (slab < 205)).any() == is_smoothed
