"""XBM and C arrays, as other programs read them and as a compiler does."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from halftone_c.writing.c_source import identifier
from tests.reading.files import light

STRICT = "-Wall", "-Wextra", "-Werror", "-pedantic"
FACTS = "width", "height", "planes", "levels", "bits_per_pixel", "row_bytes"


@pytest.fixture(autouse=True)
def pictures(tmp_path, rng):
    """Wider than a line of the output, and not in whole bytes."""
    pages = [Image.fromarray(rng.integers(0, 256, (rows, 141, 3), np.uint8)) for rows in (7, 4)]
    pages[0].save(tmp_path / "in.png")
    pages[0].convert("CMYK").save(tmp_path / "cmyk.tif")
    pages[0].save(tmp_path / "pages.tif", save_all=True, append_images=pages[1:])


@pytest.fixture
def compiled(tool, tmp_path):
    """The output of a program that includes these files and runs these statements."""

    def run(headers, statements):
        includes = "".join(f'#include "{header}"\n' for header in headers)
        body = "".join(statement + ";\n" for statement in statements)
        source = f"#include <stdio.h>\n{includes}int main(void) {{\n{body}return 0; }}\n"
        (tmp_path / "program.c").write_text(source)
        tool("cc", "-std=c89", *STRICT, "program.c")
        return tool(tmp_path / "a.out")

    return run


def dump(array):
    return f"fwrite({array}, 1, sizeof {array}, stdout)"


@pytest.mark.parametrize("source", ["in.png", "cmyk.tif"])
def test_other_programs_read_an_xbm(cli, tool, source):
    cli("render", source, "plain.pbm")
    cli("render", source, "2 x.xbm")
    np.testing.assert_array_equal(light(tool("xbmtopbm", "2 x.xbm")), light("plain.pbm"))
    np.testing.assert_array_equal(light(tool("convert", "2 x.xbm", "pbm:-")), light("plain.pbm"))
    cli("render", source, "lit.xbm", "--polarity", "ink-is-0")  # Pillow takes a 1 for white
    np.testing.assert_array_equal(light("lit.xbm"), light("plain.pbm"))


def test_a_c_array_is_the_raw_rows(cli, compiled):
    jobs = {
        "": (1, 2, 1, 18),
        "--bit-order lsb --polarity ink-is-0": (1, 2, 1, 18),
        "--levels 3 --bit-order lsb": (1, 3, 2, 36),
        "--levels 16 --inks cmy": (3, 16, 4, 71),
        "--levels 17": (1, 17, 8, 141),
        "--inks cmyk": (4, 2, 1, 18),
        "--palette white,black,red,yellow,blue": (1, 5, 4, 71),
    }
    headers, statements, expected = [], [], b""
    for number, (flags, facts) in enumerate(jobs.items()):
        name = f"job{number}"
        cli("render", "in.png", f"{name}.h", *flags.split())
        cli("render", "in.png", "out.raw", *flags.split())
        headers += [f"{name}.h"] * 2
        statements += [*(f"putchar({name}_{fact})" for fact in FACTS), dump(f"{name}_bits")]
        expected += bytes([141, 7, *facts]) + Path("out.raw").read_bytes()
    palette = bytes.fromhex("ffffff 000000 ff0000 ffff00 0000ff")
    assert compiled(headers, [*statements, dump("job6_palette")]) == expected + palette


def test_pages_share_a_header(cli, compiled):
    cli("render", "pages.tif", "film.h")
    cli("render", "pages.tif", "film.raw")
    statements = [
        "putchar(film_pages)",
        "fwrite(film_page_bits[0], film_row_bytes, film_height, stdout)",
        "fwrite(film_page_bits[1], film_page2_row_bytes, film_page2_height, stdout)",
    ]
    assert compiled(["film.h"], statements) == b"\2" + Path("film.raw").read_bytes()


@pytest.mark.parametrize(("suffix", "order"), [("h", "msb"), ("xbm", "lsb")])
def test_each_plate_and_page_has_its_own_name(cli, compiled, suffix, order):
    flags = "--palette", "white,black,red", "--separate"
    cli("render", "pages.tif", f"p{{page}}.{suffix}", *flags)
    cli("render", "pages.tif", "p{page}.raw", *flags, "--bit-order", order)
    stems = [f"p{page}-{ink}" for page in (1, 2) for ink in ("black", "red")]
    printed = compiled(
        [f"{stem}.{suffix}" for stem in stems],
        [dump(stem.replace("-", "_") + "_bits") for stem in stems],
    )
    assert printed == b"".join(Path(f"{stem}.raw").read_bytes() for stem in stems)


def test_standard_output_is_named_after_the_input(cli):
    cli("render", "in.png", "in.h")
    assert cli("render", "in.png", "-", "--format", "h") == Path("in.h").read_text()


def test_a_name_never_becomes_code(cli, compiled):
    Path("a*").mkdir()
    cli("render", "in.png", 'a*/*\n#error "no" ??\\.h')
    next(Path("a*").iterdir()).rename("moved.h")
    cli("render", "in.png", "int.h")
    assert compiled(["moved.h", "int.h"], [dump("error_no_bits")]) == compiled(
        ["int.h"], [dump("int_bits")]
    )


@pytest.mark.parametrize(
    ("stem", "name"),
    [
        ("My logo (2)", "My_logo_2"),
        ("128x64", "halftone_128x64"),
        ("__init__", "init"),
        ("*/ x /*", "x"),
        ("-", "halftone"),
        ("café", "cafe"),
        ("写真", "u5199u771f"),
        ("bad\udcffbyte", "badbyte"),
        ("a" * 200 + "-red", "a" * 59 + "_red"),
    ],
    ids=ascii,
)
def test_names_become_identifiers(stem, name):
    assert identifier(stem) == name


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("in.png o.xbm --levels 4", "write a C array"),
        ("in.png o.xbm --inks cmy", "put {ink} in the name"),
        ("in.png o.xbm --palette black,white,red", "XBM holds one ink"),
        ("pages.tif o.xbm", "put {page} in"),
        ("in.png o.xbm --bit-order msb", "--bit-order applies to"),
        ("in.png o.h --depth 8", "--depth applies to"),
    ],
)
def test_what_cannot_be_held_is_refused(cli, words, message):
    assert message in cli("render", *words.split(), fails=True)
    assert not list(Path().glob("*o.*"))
