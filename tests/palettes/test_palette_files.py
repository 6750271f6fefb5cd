import numpy as np
import pytest
from PIL import Image

from halftone_c.reading.palettes import parse_colors

COLORS = [[0, 0, 0], [255, 255, 255], [200, 0, 10]]
TEXTS = {
    "gimp": "GIMP Palette\nName: x\nColumns: 4\n#\n0 0 0\tInk\n255 255 255\n200   0  10 50% red",
    "lospec": "GIMP Palette\n#Name: Two\n#808080\n0\t0\t0\t000000\n255\t255\t255\tffffff\n"
    "200\t0\t10\t123456\n",
    "aseprite": "GIMP Palette\nChannels: RGBA\n#\n9 9 9 0 Clear\n0 0 0 255 a\n255 255 255 255 b\n"
    "200 0 10 255 Untitled\n",
    "jasc": "JASC-PAL\r\n0100\r\n3\r\n0 0 0\r\n255 255 255\r\n200 0 10\r\n",
    "paint.net": ";paint.net Palette File\n;Colors: 3\n;123\n"
    "FF000000\nffffffff\n00123456\nFFc8000a\n",
    "hex": "000000\nwhite\n# a remark\n#c8000a\n",
    "semicolons": "R;G;B\n0;0;0\n255;255;255\n;;\n200;0;10",
    "names first": 'sep=,\nName,Red,Green,Blue\n"ink, 1",0,0,0\npaper,255,255,255\n7,200,0,10\n',
    "another order": "index\tB\tG\tR\n0\t0\t0\t0\n1\t255\t255\t255\n2\t10\t0\t200\n",
    "hex column": "Name,Hex\nred,0\nblue,FFFFFF\nblack,#c8000a\n",
    "one column": 'red,green,blue (sRGB)\n"0,0,0"\n255,255,255\tpaper\n200,0,10; red\n',
    "spaces": "Red Green Blue Name\n0 0 0 ink\n255 255 255\n200 0 10 red 2\n",
    "line breaks": 'name,R,G,B\n"Black\n9,9,9\nred",0,0,0\n"a\n\n# ""b""",255,255,255\nc,200,0,10',
    "line breaks, no headings": '0;0;0;"ink\nblue"\n"a,\nb";255;255;255\nred 2;200;0;10',
    "titles": "Coral,,\n\nName,Panel 7\nR,G,B\n0,0,0\n255.0,255.00,255\nR,G,B\n200,0,10.0\n",
    "a title, no headings": "My panel 2\n0 0 0\n255.0 255 255\n200 0 10\n",
    "a title over codes": "Spectra 6 colours\n#000000\nffffff\n#c8000a\n",
    "a title over named codes": "Inks,\nink,#000000\npaper,#ffffff\nred,#c8000a\n",
    "numbered names": "Name,R,G,B\n#1 black,0,0,0\n#old,9,9,9\n# 2,255,255,255\n#3 red,200,0,10",
    "numbered names, no headings": '#1 ink,0,0,0\n#9,9,9\n#2 paper,#fff\n#,"\nred,200,0,10',
    "a column headed #": "#,Name,B,G,R\n#1,a,0,0,0\n2,b,255,255,255\n,c,10,0,200",
    "a row commented out": "R,G,B\n0,0,0\n#9,9,9\n;9,9,9\n255,255,255\n200,0,10",
    "empty cells before semicolons": "No;Name;Hex\n;ink;#000\n; a remark\n;;#fff\n3;red;#c8000a",
    "semicolons in names": "Name,R,G,B\nink; matt,0,0,0\na;b;c;d;e,255,255,255\nred,200,0,10",
    "the same, no headings": "ink; matt,0,0,0\nred; pale,#fff\nred,200,0,10,a;b",
    "decimal commas": "R;G;B\n0,0;0,0;0,0\n255,0;255,0;255,0\n200,00;0;10",
    "an empty first cell": "Name\tR\tG\tB\n\t0\t0\t0\na\t255\t255\t255\n\t200\t0\t10",
    "functions": "black\nrgb(255, 255, 255)\nred;rgb(200,0,10)",
    "no headings": '"0","0","0","ink"\npaper,255,255,255,\nred,#c8000a\n',
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("kind", TEXTS)
def test_text_files(tmp_path, kind, encoding):
    (tmp_path / "colours").write_text(TEXTS[kind], encoding)
    assert parse_colors(tmp_path / "colours").tolist() == COLORS


@pytest.mark.parametrize(
    ("colors", "ending"),
    [(COLORS, b""), (COLORS, b"\0\3\xff\xff"), ([[9, 9, 9], *COLORS], b"\0\4\0\0")],
)
def test_adobes_colour_tables(tmp_path, colors, ending):
    (tmp_path / "a.ACT").write_bytes(np.uint8(colors).tobytes().ljust(768, b"\0") + ending)
    assert parse_colors(tmp_path / "a.ACT").tolist() == COLORS


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_a_picture_of_swatches(tmp_path, mode):
    swatches = Image.fromarray(np.uint8([COLORS])).resize((96, 32), Image.Resampling.NEAREST)
    swatches = swatches.quantize() if mode == "P" else swatches.convert(mode)
    if mode == "RGBA":
        swatches.putpixel((0, 0), (1, 2, 3, 0))
    swatches.save(tmp_path / "swatches.png")
    assert parse_colors(str(tmp_path / "swatches.png")).tolist() == COLORS


def test_a_pillow_image_with_a_palette():
    image = Image.new("P", (1, 1))
    image.putpalette(np.ravel(COLORS).tolist())
    assert parse_colors(image).tolist() == COLORS
    with pytest.raises(ValueError, match="mode P"):
        parse_colors(image.convert("RGB"))


def test_a_line_of_text():
    assert parse_colors("black, #fff,rgb(200, 0, 10)").tolist() == COLORS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"GIMP Palette\n0 0 0\n255 255\n", "line 3: .* is not a colour"),
        (b"GIMP Palette\n0 0 0\n256 0 0\n", "line 3: .* is not a colour"),
        (b"JASC-PAL\n0100\n3\n0 0 0\n1 1 1\n", "count of colours, which is 2"),
        (b"0,0,0,0\n1,9,9,9\n", "line 1: which of 0 0 0 0"),
        (b"R,G,B\n0,0,0\n1,,3\n", "line 3: .* is not a colour"),
        (b"#VALUE!,0,0\n1,1,1\n9,9,9\n", "line 1: #VALUE! is a spreadsheet's error"),
        (b'R,G,B,Name\n0,0,0,"ink\n9,9,9,b\n', "line 2: a quotation mark is never closed"),
        (b'Name,R,G,B\n"a\nb",0,0,0\nc,127.5,0,0\n', "line 4: .* is not a colour"),
        (b"R,G,B\n0.0,0.0,0.0\n1.0,1.0,0.0\n", "multiply them by 255"),
        (b"blak\nwhite\nred\n", "line 1: 'blak' is not a colour"),
        *(
            (b"%b\n#ffffff\n#ff0000\n" % slip, "line 1: .* is not a colour")
            for slip in (b"blak", b"rde", b"rad", b"Dark red", b"ff00f", b"ff00o0")
        ),
        (b"whte\n0,0,0\n9,9,9\n", "line 1: 'whte' is not a colour"),
        (b"0,0\n9,9,9\n1,2,3\n", "line 1: .* is not a colour"),
        (b"ASEF\0\1", "export it as .gpl"),
        (
            b"P6 300 1 255\n" + bytes(n // 3 // (1, 256, 999)[n % 3] % 256 for n in range(900)),
            "over 256",
        ),
    ],
)
def test_a_bad_file_is_explained(tmp_path, content, message):
    (tmp_path / "colours").write_bytes(content)
    with pytest.raises(ValueError, match=f"colours: .*{message}"):
        parse_colors(tmp_path / "colours")


@pytest.mark.parametrize("start", ["", "R,G,B\n", "GIMP Palette\n"])
def test_a_million_lines_are_refused_at_the_first_colour_too_many(tmp_path, start):
    (tmp_path / "colours").write_text(start + "1,2,3\n" * 10**6)
    with pytest.raises(ValueError, match=f"line {258 if start else 257}: .* at most 256 colours"):
        parse_colors(tmp_path / "colours")
