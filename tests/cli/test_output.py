"""BMP, TIFF's codecs, depths, plates' names, and remarks on doubtful sizes."""

import subprocess
import warnings

import numpy as np
import pytest
import tifffile
from PIL import Image

import halftone_c as ht
from halftone_c.cli.main import main
from tests.reading import pdfs
from tests.reading.files import RGB, light

KINDS = ["", "--levels 3", "--levels 4", "--levels 16", "--inks cmy", "--palette black,white,red"]


@pytest.fixture(autouse=True)
def photo(tmp_path):
    Image.fromarray(RGB[:, :45]).save(tmp_path / "in.png")


def seen_by_netpbm(tool, name):
    return light(tool({"bmp": "bmptopnm", "png": "pngtopnm", "tif": "tifftopnm"}[name[-3:]], name))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    "output",
    [
        "out.bmp",
        *(f"out.{suffix} --depth 8" for suffix in ("bmp", "png", "tif")),
        *(f"out.tif --compression {name}" for name in ("none", "lzw", "packbits", "deflate")),
    ],
)
def test_every_way_of_storing_gives_the_same_picture(cli, tool, output, kind):
    cli("render", "in.png", "plain.ppm", *kind.split())
    cli("render", "in.png", *output.split(), *kind.split())
    name, *flags = output.split()
    np.testing.assert_array_equal(seen_by_netpbm(tool, name), light("plain.ppm"))
    if name == "out.tif":
        with tifffile.TiffFile(name) as file:
            stored = file.pages[0]
        assert flags[1] in (
            str(stored.bitspersample),
            stored.compression.name.lower().split("_")[-1],
        )
    elif flags:
        with open(name, "rb") as file:
            assert file.read()[24 if name == "out.png" else 28] in (8, 24)


@pytest.mark.parametrize(
    ("kind", "bits"), [("", 1), ("--levels 4", 4), ("--palette black,red", 24)]
)
def test_bmp_is_what_boards_read(cli, tmp_path, kind, bits):
    cli("render", "in.png", "out.bmp", "--dpi", 254, *kind.split())
    data = (tmp_path / "out.bmp").read_bytes()
    size, _, _, header, _, height, depth, coding, _, across = np.frombuffer(data[2:42], "<i4")
    assert (size, header, height, depth >> 16, coding, across) == (
        len(data),
        40,
        37,
        bits,
        0,
        10_000,
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("render in.png o.tif --compression group4 --levels 4", "Group 4 holds one ink at one bit"),
        ("render in.png o.png --compression lzw", "applies to TIFF"),
        ("render in.png o.pbm --depth 8", "applies to PNG"),
        ("render in.png o.png --method dbs --annealing 1000000000", "annealing must be"),
        ("render in.png o.png --width 1 --height 10000000 --fit cover", "lower --dpi, --width"),
        ("wedge o.png --dpi 1e7", "--dpi must be"),
        ("compare in.png in.png --distance 1e7", "change --dpi or --distance"),
    ],
)
def test_what_cannot_be_done_is_refused_in_the_users_terms(cli, tmp_path, words, message):
    assert message in cli(*words.split(), fails=True)
    assert [path.name for path in tmp_path.iterdir()] == ["in.png"]


def test_each_plate_names_its_ink(cli):
    cli("render", "in.png", "p.tif", "--inks", "cmyk", "--separate", "--dpi", 300)
    cli("render", "in.png", "p.png", "--palette", "black,white,red", "--separate", "--dpi", 300)
    with tifffile.TiffFile("p-m.tif") as magenta, Image.open("p-red.png") as red:
        assert magenta.pages[0].tags["PageName"].value == "Magenta" and red.text == {"Title": "red"}


def test_tiff_appended_to_standard_output(command, tmp_path):
    with open(tmp_path / "out.tif", "ab") as file:
        pipes = {"capture_output": False, "stdout": file, "stderr": subprocess.PIPE}
        assert not command("render", "in.png", "-", "--format", "tif", **pipes).stderr
    with Image.open(tmp_path / "out.tif") as written:
        np.testing.assert_array_equal(written, ht.halftone(tmp_path / "in.png"))


@pytest.mark.parametrize(
    ("dpi", "words", "remark"),
    [
        (72, "o.tif --dpi 600", "72 dpi, which is often a placeholder, makes the print 0.6 x 0.5"),
        (72, "o.tif --method clustered-dot", "placeholder"),
        (72, "o.tif --width 1in", "in 72 x "),
        (72, "o.tif --width 300", ""),
        (72, "o.tif", ""),
        (72, "o.tif --dpi 600 --width 1in", ""),
        (72, "o.tif --dpi 600 --width 300", ""),
        (300, "o.tif --dpi 600", ""),
        (None, "o{ink}.tif --inks cmyk", "its plates have none: give --dpi"),
        (None, "o{ink}.tif --inks cmyk --method clustered-dot", "600 dpi is assumed"),
        (None, "o{ink}.tif --inks cmyk --method clustered-dot --dpi 300", ""),
    ],
)
def test_a_guessed_size_is_remarked_on(tmp_path, monkeypatch, capsys, dpi, words, remark):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(RGB[:, :45]).save("in.jpg", **({"dpi": (dpi, dpi)} if dpi else {}))
    filters = list(warnings.filters)
    assert main(["render", "in.jpg", *words.split()]) == 0 and warnings.filters == filters
    said = capsys.readouterr().err
    assert remark in said and said.count("\n") == bool(remark)


@pytest.mark.parametrize(
    ("parts", "flags", "remark"),
    [
        ({"content": ".2 1 0 0 k"}, "--inks cmyk", "gs -sDEVICE=pamcmyk32 -r30x20 "),
        ({"content": ".2 1 0 0 k"}, "", ""),
        ({"content": "0 0 0 .7 k"}, "--inks cmyk", ""),
        ({"content": "1 0 .3 rg"}, "--inks cmyk", ""),
        ({"page": "/Annots[<</Subtype/Widget/FT/Tx/V(a)/Rect[1 1 9 9]>>]"}, "", "not to print"),
        ({"content": f"9 9 .1 50 re 19 9 .1 50 re W n {pdfs.FILL}"}, "", ""),
        ({"content": "9 9 .1 50 re 19 9 .1 50 re W n 99 w 0 9 m 99 9 l S"}, "", "clipping path"),
        ({"content": "9 9 8 50 re 29 9 8 50 re W n 99 w 0 9 m 99 9 l S"}, "", ""),
        ({"catalog": "/NeedsRendering true/AcroForm<</XFA[]>>"}, "", "XFA form is not drawn"),
    ],
)
def test_what_a_pdf_loses_is_remarked_on(tmp_path, monkeypatch, capsys, parts, flags, remark):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.pdf").write_bytes(pdfs.document(**parts))
    assert main(["render", "in.pdf", "o.tif", "--dpi", "30x20", *flags.split()]) == 0
    said = capsys.readouterr().err
    assert remark in said and said.count("\n") == bool(remark)


@pytest.mark.parametrize(("black", "remarks"), [("0 0 0 .5 k", 1), ("0 0 0 1 k", 0), (".5 g", 0)])
def test_a_tint_of_black_under_a_profile_is_remarked_on(tmp_path, capsys, profiles, black, remarks):
    (tmp_path / "in.pdf").write_bytes(pdfs.document(f"{black} {pdfs.FILL}"))
    files = [str(tmp_path / "in.pdf"), str(tmp_path / "o.tif")]
    assert main(["render", *files, "--dpi=9", f"--profile={profiles}/default_cmyk.icc"]) == 0
    assert capsys.readouterr().err.count("pamcmyk32") == remarks


def test_ghostscripts_raster_keeps_a_pdfs_inks(tool, tmp_path):
    (tmp_path / "in.pdf").write_bytes(pdfs.document(f"0 1 1 1 k {pdfs.FILL}"))
    tool("gs", "-sDEVICE=pamcmyk32", "-r30x20", "-o", "pages.pam", "in.pdf")
    assert ht.halftone(tmp_path / "pages.pam").getcolors() == [(60 * 27, (0, 255, 255, 255))]


@pytest.mark.parametrize("rows", [3, 4])
def test_a_tiffs_offsets_are_even_after_a_strip_of_any_length(cli, tmp_path, rows):
    (tmp_path / "in.pgm").write_bytes((b"P5 17 %d 255\n" % rows + bytes(17 * rows)) * 3)
    cli(
        "render",
        "in.pgm",
        "o.tif",
        "--compression",
        "none",
        "--dpi",
        "204x98",
        "--width",
        "17px",
        "--height",
        rows,
    )
    with tifffile.TiffFile(tmp_path / "o.tif") as file:
        assert [page.databytecounts for page in file.pages] == [(3 * rows,)] * 3
        for page in file.pages:
            assert page.resolution == (204, 98)
            assert page.offset % 2 == 0 and all(tag.valueoffset % 2 == 0 for tag in page.tags)


def test_the_demo_shows_colour_and_needs_no_more_than_pillow(command, tmp_path, child_environment):
    done = command("demo", "sheet.png", env={**child_environment, "PYTHONPROFILEIMPORTTIME": "1"})
    assert done.returncode == 0 and b"scipy" not in done.stderr
    with Image.open(tmp_path / "sheet.png") as sheet:
        assert len(sheet.getcolors()) == 8
