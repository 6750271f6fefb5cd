"""Set-ups as files: the format, its samples, damage, and the command."""

import pickle
import re
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c.setups.records import KINDS
from tests.places import ROOT, SAMPLES
from tests.setups.driver import SPECTRA, RefusedError, picture_of

# The shape and the CRC-32 of the dots that each gave when it was stored
STORED = {
    "label-v1.hts": ((43, 64), 0xA2B2009A),
    "panel-v1.hts": ((24, 40), 0x867F88AF),
    "masked-panel-v1.hts": ((29, 43), 0xCA04DD49),
    "many-colours-v1.hts": ((29, 43), 0x76784D88),
    "shirt-v1.hts": ((29, 43, 3), 0xB8CEC8CC),
    "inkjet-v1.hts": ((29, 43, 6), 0x98A01923),
    "profiled-v1.hts": ((29, 43, 3), 0xBEA571B5),
    "spots-v1.hts": ((29, 43, 2), 0x7DE84BED),
}
PANEL = SAMPLES / "setups/panel-v1.hts"


def records_in(data):
    """Each record's name, pictures and value, read as the manual says."""
    assert struct.unpack("<8s3I", data[:20]) == (
        b"\x89HTS\r\n\x1a\n",
        1,
        len(data) - 20,
        zlib.crc32(data[20:]),
    )
    at = 20
    while at < len(data):
        name, pictures, size = struct.unpack_from("<24s2I", data, at)
        yield name.rstrip(b"\0").decode(), pictures, data[at + 32 : at + 32 + size]
        at += 32 + -(-size // 4) * 4


def sealed(records):
    body = b"".join(
        struct.pack("<24s2I", name.encode(), pictures, len(value)) + value + bytes(-len(value) % 4)
        for name, pictures, value in records
    )
    return struct.pack("<8s3I", b"\x89HTS\r\n\x1a\n", 1, len(body), zlib.crc32(body)) + body


@pytest.mark.parametrize("name", STORED)
def test_a_stored_sample_still_gives_its_dots(in_c, name):
    path, picture = SAMPLES / "setups" / name, picture_of(3)
    for dots in in_c(path, picture).dots, ht.Pipeline(picture.shape, setup=path).process(picture):
        assert (dots.shape, zlib.crc32(dots.tobytes())) == STORED[name]


def test_the_samples_and_the_manual_have_every_record():
    samples = [path.read_bytes() for path in (SAMPLES / "setups").iterdir()]
    assert {name for data in samples for name, _, _ in records_in(data)} == set(KINDS)
    table = (ROOT / "docs/setups.md").read_text().partition("| records |")[2]
    first_cells = re.findall(r"^\| (`.*?) \|", table, re.MULTILINE)
    assert set(re.findall(r"`(\w+)`", " ".join(first_cells))) == set(KINDS)


def test_values_are_little_endian_and_shared_between_pictures():
    setup = ht.compile_setup("bayer", levels=3, contrast=1.5, linear=True, dpi=(300, 150))
    found = {name: (pictures, value) for name, pictures, value in records_in(bytes(setup))}
    assert found["levels"] == (7, b"\3\0\0\0")
    assert found["contrast"] == (7, struct.pack("<f", 1.5))
    assert found["dpi"] == (7, struct.pack("<2d", 300, 150))
    assert found["thresholds"] == (7, ht.masks.shipped("bayer").thresholds.astype("<u2").tobytes())
    assert found["decoding"][0] == 3  # amounts of ink are not decoded


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: b"", "not a set-up"),
        (lambda data: data.replace(b"\r\n", b"\n"), "binary file"),
        (lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:], "damaged"),
        (lambda data: data[:8] + b"\2" + data[9:], "later release"),
    ],
)
def test_damage_is_an_error_in_both(in_c, tmp_path, spoil, message):
    (path := tmp_path / "bad.hts").write_bytes(spoil(PANEL.read_bytes()))
    with pytest.raises(RefusedError, match=message):
        in_c(path, picture_of(3))
    with pytest.raises(ValueError, match=f"bad.hts: .*{message}"):
        ht.Setup.load(path)


@pytest.mark.parametrize("name", STORED)
def test_nonsense_under_a_true_checksum_prints_or_is_a_value_error(name, rng):
    records = list(records_in((SAMPLES / "setups" / name).read_bytes()))
    picture, refused = picture_of(3, shape=(15, 13)), 0
    for place, (record, pictures, value) in enumerate(records):
        for changed in [], [(record, pictures, rng.bytes(len(value)))], [(record, 2, value)]:
            try:
                setup = ht.Setup(sealed([*records[:place], *changed, *records[place + 1 :]]))
                ht.halftone(picture, setup=setup, max_pixels=10**5)
            except ValueError:
                refused += 1
    assert 0 < refused < 3 * len(records)


def test_a_setup_survives_pickling_and_a_padded_partition():
    data = PANEL.read_bytes()
    assert bytes(pickle.loads(pickle.dumps(ht.Setup(data)))) == data
    assert len(ht.Setup(data + b"\xff" * 99).palette) == 6


def test_the_command_makes_a_setup_that_render_prints_alike(cli, tmp_path):
    Image.fromarray(picture_of(3)).save(tmp_path / "in.png")
    flags = "--method", "fine", "--width", "12mm", "--dpi", 203, "--rho", 1.25, "--sharpen", 2
    cli("setup", "label.hts", *flags)
    cli("render", "in.png", "direct.png", *flags)
    cli("render", "in.png", "loaded.png", "--setup", "label.hts")
    assert (tmp_path / "loaded.png").read_bytes() == (tmp_path / "direct.png").read_bytes()
    assert "would replace" in cli(
        "render", "in.png", "label.hts", "--setup", "label.hts", "--format", "pbm", fails=True
    )


def test_the_command_writes_to_a_pipe_and_says_which_resolution_it_assumed(command):
    done = command("setup", "-", "--method", "clustered-dot", "--coarse")
    assert ht.Setup(done.stdout).dpi == (600, 600)
    assert b"600 dpi" in done.stderr


@pytest.mark.parametrize("compiler", ["cc -std=c99 -x c", "c++ -std=c++11 -x c++"])
def test_a_header_holds_the_same_bytes_at_their_alignment(cli, tool, tmp_path, compiler):
    for name in "1 a*:b.h", "same.hts":
        cli("setup", name, "--gamma", 2, "--coarse")
    (tmp_path / "main.c").write_text("""
        #include <stdio.h>
        #include "1 a*:b.h"
        #include "1 a*:b.h"
        int main(void) {
            fwrite(halftone_1_a_b_setup, 1, sizeof halftone_1_a_b_setup, stdout);
            return __alignof__(halftone_1_a_b_setup) % 4;
        }""")
    tool(*compiler.split(), "-Wall", "-pedantic", "-Werror", "-Os", "main.c")
    assert tool(tmp_path / "a.out") == (tmp_path / "same.hts").read_bytes()
    with pytest.raises(ValueError, match="is for a C compiler"):
        ht.Setup.load(tmp_path / "1 a*:b.h")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("out.hts --method dbs", "needs the whole page"),
        ("out.hts --rotate 90", "--rotate cannot go in a set-up"),
        ("out.hts --width 48mm", "needs the printer's resolution: give --dpi"),
        ("out.hts --underbase --choke 1mm", "needs the printer's resolution"),
        ("out.hts --width 999999999", "must be under"),
        ("out.hts --coarse 1", "--coarse must be"),
        ("out.hts --lpi 60", "--lpi does not apply"),
        ("out.hts --method floyd-steinberg --mask bayer", "--mask does not apply"),
        ("out.hts --hysteresis 9", "hysteresis"),
        ("out.hts --inks cmyk --interference 2", "diverge"),
        ("photo.JPG", "a picture's name"),
    ],
)
def test_what_cannot_be_a_setup_is_refused(cli, tmp_path, words, message):
    assert message in cli("setup", *words.split(), fails=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "fine"}, "method does not apply with a setup"),
        ({"gamma": 2}, "gamma does not apply with a setup"),
        ({"levels": 4}, "levels does not apply with a setup"),
        ({"dpi": 300}, "made for 203x203 dpi"),
    ],
)
def test_a_setup_fixes_the_rest(options, message):
    with pytest.raises(ValueError, match=message):
        ht.halftone(picture_of(3), setup=ht.compile_setup(dpi=203), **options)


def test_the_size_can_be_given_beside_a_setup():
    picture, box = picture_of(3), {"width": 20, "height": 50}
    setup = ht.compile_setup(**SPECTRA, **box, fit="cover", align="left", resample="crisp")
    for given, same in [
        ({"width": 60}, {"width": 60}),
        ({"rotate": 90}, {**box, "fit": "cover", "align": "left", "rotate": 90}),
        ({"fit": "contain", "sharpen": 3}, {**box, "align": "left", "sharpen": 3}),
    ]:
        wanted = ht.halftone(picture, **SPECTRA, resample="crisp", **same)
        np.testing.assert_array_equal(ht.halftone(picture, setup=setup, **given), wanted)
    unsized = ht.compile_setup(resample="crisp")
    assert ht.halftone(picture, setup=unsized) == ht.halftone(picture)
