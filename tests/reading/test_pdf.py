"""PDF pages, beside Ghostscript and a barcode reader."""

import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import zxingcpp
from PIL import Image

import halftone_c as ht
from tests.reading import pdfs
from tests.reading.files import result, saved

CODE = np.asarray(zxingcpp.create_barcode("1Z999AA1012345", zxingcpp.Code128).to_image())[0] < 128
BARS = " ".join(f"{20 + 1.1 * x} 300 1.1 60 rectfill" for x in np.flatnonzero(CODE))
LABEL = f"{BARS} 0.75 setgray 20 20 100 200 rectfill"


@pytest.fixture
def pdf(tool, tmp_path):
    def make(*pages, flags=()):
        program = "<< /PageSize [288 432] >> setpagedevice " + " showpage ".join([*pages, ""])
        tool("gs", "-q", "-sDEVICE=pdfwrite", *flags, "-o", "a.pdf", "-", input=program.encode())
        return tmp_path / "a.pdf"

    return make


def decoded_lines(white, rows):
    lines = (np.tile(white[row] * np.uint8(255), (8, 1)) for row in rows)
    return np.mean([bool(zxingcpp.read_barcodes(line)) for line in lines])


@pytest.mark.parametrize("size", [{"dpi": 203}, {"width": 812}, {"width": "4in", "dpi": 203}])
def test_a_label_is_drawn_at_the_prints_resolution(pdf, size):
    label = ht.halftone(pdf(LABEL), "balanced", **size)
    assert label.size == (812, 1218) and label.info["dpi"] == pytest.approx((203, 203))
    white = np.asarray(label)
    assert (white[210:365] == white[210]).all() and decoded_lines(white, [210]) == 1
    assert white[620:1150, 70:330].mean() == pytest.approx(0.75, abs=0.005)


def test_a_barcode_that_is_a_picture_stays_crisp():
    picture = Image.fromarray(np.tile(~CODE.repeat(3), (40, 1))).convert("P")
    white = result(saved(picture, "PDF", resolution=150), dpi=203)
    assert (white[2:-2] == white[2]).all() and decoded_lines(white, [9]) == 1


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_turning_and_unequal_resolutions(pdf, tool, rotate):
    document = pdf(LABEL)
    found = result(document, method="threshold", levels=256, dpi=(200, 100), rotate=rotate)
    x, y = (100, 200) if rotate % 180 else (200, 100)
    drawn = Image.open(io.BytesIO(tool("pdftoppm", "-gray", "-rx", x, "-ry", y, document)))
    assert abs(found - np.rot90(np.asarray(drawn, int), -rotate // 90)).mean() < 4


def test_a_tall_page_has_no_seams(pdf):
    found = result(pdf("0.5 setgray clippath fill"), method="threshold", levels=256, dpi=700)
    assert found.shape == (4200, 2800) and np.ptp(found) == 0


def test_pages_and_threads(pdf):
    document = pdf("", "clippath fill", "")

    def tones(_):
        return [np.mean(page) for page in ht.halftone_pages(document, dpi=20)]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tones, range(20))) == [[1, 0, 1]] * 20


def test_a_password_is_named(pdf):
    with pytest.raises(ValueError, match="needs a password"):
        result(pdf("", flags=("-sOwnerPassword=a", "-sUserPassword=b")))


def test_a_page_that_cannot_be_loaded_is_refused():
    with pytest.raises(ValueError, match="PDF file is damaged"):
        result(pdfs.document().replace(b"/Kids[3 0 R]", b"/Kids[9 0 R]"))


@pytest.mark.parametrize("before", [b"\r\n", b"\xef\xbb\xbf", b"Content-Type: x\n" * 60])
@pytest.mark.parametrize("black", ["0 g", "0 0 0 1 k"])
def test_anything_short_may_come_before_the_header(before, black):
    assert pdfs.ink(before + pdfs.document(f"{black} {pdfs.FILL}")).min() == 1


@pytest.mark.parametrize("unit", ["2.5", "5 0 R"])
@pytest.mark.parametrize("store", [bytes, pdfs.packed, pdfs.encrypted])
def test_a_user_unit_scales_the_page(unit, store):
    document = store(pdfs.document("0 0 72 96 re f", page=f"/UserUnit {unit}", more=["2.5"]))
    ink = pdfs.ink(document, dpi=(60, 30))
    assert ink.shape == (100, 300) and ink.mean() == 0.5
