"""A TIFF's inks beyond C, M, Y and K."""

import io
import struct

import numpy as np
import pytest

from halftone_c.reading.page import Needs, ReadOptions, Spot
from halftone_c.reading.sources import read_pages
from tests.reading.files import CMYK, GRAY, RGB, tiff

OTHER = GRAY[::-1]
INK_SET, INK_NAMES, RESOURCES = 332, 333, 34377


def read(data, spots=True):
    page = next(pages := read_pages(io.BytesIO(data), ReadOptions()))
    pixels = np.concatenate(list(page.read(Needs(spots=spots))[1]))
    pages.close()
    return page, pixels


def with_extras(colours, extras, kinds, resources=b"", photometric="separated"):
    tags = [(RESOURCES, 1, len(resources), resources)] if resources else []
    pixels = np.dstack([colours, *extras])
    return tiff(
        pixels, photometric=photometric, planarconfig="contig", extrasamples=kinds, extratags=tags
    )


def block(number, data):
    return struct.pack(">4sHHI", b"8BIM", number, 0, len(data)) + data + bytes(len(data) % 2)


def names(*texts):
    coded = [(text + "\0").encode("utf-16-be") for text in texts]
    return block(1045, b"".join(struct.pack(">I", len(each) // 2) + each for each in coded))


def displays(*records):
    packed = [struct.pack(">5HHB", *color, 100, kind) for color, kind in records]
    return block(1077, struct.pack(">I", 1) + b"".join(packed))


RED, SELECTION, SPOT = (0, 65535, 0, 0, 0), 1, 2


def test_spots_come_before_alpha_and_only_when_asked_for():
    data = with_extras(CMYK, [OTHER, GRAY], ["unassalpha", "unspecified"])
    page, pixels = read(data)
    assert page.picture.spots == (Spot(None, None),)
    np.testing.assert_array_equal(pixels, np.dstack([CMYK, GRAY, OTHER]))
    np.testing.assert_array_equal(read(data, spots=False)[1], np.dstack([CMYK, OTHER]))


@pytest.mark.parametrize("lists_transparency", [False, True])
def test_photoshops_spots_are_inverted_and_its_selections_are_no_inks(lists_transparency):
    listed = [("Transparency", SELECTION)] * lists_transparency
    listed += [("Alpha 1", SELECTION), ("Rosé", SPOT)]
    resources = names(*(name for name, _ in listed)) + displays(*((RED, k) for _, k in listed))
    opaque = np.full_like(GRAY, 255)
    page, pixels = read(with_extras(CMYK, [opaque, OTHER, GRAY], [1, 0, 0], resources))
    assert page.picture.spots == (Spot("Rosé", (255, 0, 0)),)
    assert not page.remarks
    np.testing.assert_array_equal(pixels, np.dstack([CMYK, ~GRAY, opaque]))


def test_a_colour_from_a_book_takes_its_lab_stand_in():
    pantone = (3, 1, 2, 3, 4)
    lab = struct.pack(">HHIHHhhH", 1, 1, 9, 7, 5429, 8081, 6989, 0)  # sRGB's red, under D50
    resources = displays((pantone, SPOT)) + block(1053, struct.pack(">I", 9)) + block(1067, lab)
    [spot] = read(with_extras(CMYK, [GRAY], [0], resources))[0].picture.spots
    np.testing.assert_allclose(spot.color, (255, 0, 0), atol=6)  # it goes through 8-bit Lab


def test_resources_and_samples_as_ghostscript_writes_them(tool, tmp_path):
    (tmp_path / "a.ps").write_text(
        "[/Separation (Warm Red) /DeviceCMYK {0 exch dup 0}] setcolorspace "
        "1 setcolor 0 0 4 8 rectfill showpage"
    )
    tool("gs", "-q", "-g8x8", "-sDEVICE=psdcmyk", "-o", "a.psd", "a.ps")
    psd = (tmp_path / "a.psd").read_bytes()
    resources = psd[34 : 34 + int.from_bytes(psd[30:34])]
    last_plane = np.frombuffer(psd[-64:], np.uint8).reshape(8, 8)
    page, pixels = read(with_extras(CMYK[:8, :8], [last_plane], [0], resources))
    assert page.picture.spots == (Spot("Warm Red", (255, 0, 0)),)
    assert pixels[0, :, 4].tolist() == [255] * 4 + [0] * 4


def test_named_inks_may_come_in_any_order():
    tags = [(INK_SET, 3, 1, 2), (INK_NAMES, 2, 0, "Black\0Orange\0Process Cyan\0Green")]
    page, pixels = read(tiff(CMYK, photometric="separated", extratags=tags))
    assert [spot.name for spot in page.picture.spots] == ["Orange", "Green"]
    black, orange, cyan, green = CMYK.transpose(2, 0, 1)
    none = np.zeros_like(black)
    np.testing.assert_array_equal(pixels, np.dstack([cyan, none, none, black, orange, green]))


def test_channels_that_are_not_printed_get_a_remark():
    in_rgb = with_extras(RGB, [GRAY], [0], names("White") + displays((RED, SPOT)), "rgb")
    unmarked = with_extras(CMYK, [GRAY], [0], names("White"))
    for data, colours in (in_rgb, RGB), (unmarked, CMYK):
        page, pixels = read(data)
        assert not page.picture.spots
        assert "'White'" in page.remarks[0]
        np.testing.assert_array_equal(pixels, colours)


def test_a_list_of_channels_that_is_cut_short_is_refused():
    with pytest.raises(ValueError, match="cut short"):
        read(with_extras(CMYK, [GRAY], [0], displays((RED, SPOT))[:-6]))
