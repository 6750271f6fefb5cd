import contextlib
import io
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

import halftone_c as ht
from bench.harness import peak_memory, photograph
from tests.cli.terminal import interrupt_after_bars

RENDER = [sys.executable, "-m", "halftone_c", "render"]


@pytest.fixture
def photo(tmp_path):
    image = Image.fromarray(photograph("coffee", "RGB", (203, 130)))
    image.save(tmp_path / "in.png")
    return image


def picture(source, mode):
    with Image.open(io.BytesIO(source) if isinstance(source, bytes) else source) as image:
        return np.asarray(image.convert(mode))


@pytest.mark.parametrize("suffix", ["png", "tif", "pnm", "ppm"])
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"levels": 4},
        {"levels": 16},
        {"levels": 6},
        {"inks": "cmy"},
        {"inks": "cmy", "levels": 4},
        {"palette": "black,white,red"},
    ],
    ids=str,
)
def test_files_hold_what_halftone_gives(cli, tool, photo, suffix, options):
    cli("render", "in.png", f"out.{suffix}", *(f"--{k}={v}" for k, v in options.items()))
    expected = np.asarray(ht.halftone(photo, **options).convert("RGB"))
    np.testing.assert_array_equal(picture(f"out.{suffix}", "RGB"), expected)
    reader = {"png": "pngtopnm", "tif": "tifftopnm"}.get(suffix, "pamtopnm")
    np.testing.assert_array_equal(picture(tool(reader, f"out.{suffix}"), "RGB"), expected)


def test_bilevel_files_carry_their_resolution(cli, tool, photo):
    for name in ("out.tif", "out.png"):
        cli("render", "in.png", name, "--dpi", "203.2x101.6")
    report = tool("tiffinfo", "-D", "out.tif").decode()
    for fact in ("CCITT Group 4", "min-is-white", "Bits/Sample: 1", "203.2, 101.6 pixels/inch"):
        assert fact in report
    with Image.open("out.png") as image:
        assert image.mode == "1" and image.info["dpi"] == pytest.approx((203.2, 101.6))


@pytest.mark.parametrize("method", ["stucki", "bayer"])
def test_bands_and_strips_join_up(cli, rng, method):
    gray = rng.integers(0, 256, (2500, 1001), np.uint8)
    Image.fromarray(gray).save("in.pgm")
    dots = ht.diffuse(~gray, method) if method == "stucki" else ht.threshold(~gray, method)
    for name in ("out.tif", "out.png", "out.pbm"):
        cli("render", "in.pgm", name, "--method", method)
        np.testing.assert_array_equal(picture(name, "1"), dots == 0)


def test_cmyk_as_composite_and_as_separations(cli, tool, photo):
    expected = ht.halftone(photo, inks="cmyk")
    for words in (["out.tif"], ["out.png"], ["out.pam"], ["out.tif", "--separate"], ["{ink}.pbm"]):
        cli("render", "in.png", *words, "--inks", "cmyk", "--dpi", 300)
    np.testing.assert_array_equal(picture("out.tif", "CMYK"), expected)
    np.testing.assert_array_equal(picture("out.png", "RGB"), expected.convert("RGB"))
    assert b"203 by 130 by 4 maxval 1" in tool("pamfile", "out.pam")
    assert Path("out.pam").read_bytes().endswith((np.asarray(expected) // 255).tobytes())
    for letter, plane in zip("cmyk", expected.split(), strict=True):
        for name in (f"out-{letter}.tif", f"{letter}.pbm"):
            np.testing.assert_array_equal(picture(name, "L"), ~np.asarray(plane))


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], "c080"),
        (["--bit-order", "lsb"], "0301"),
        (["--polarity", "ink-is-0"], "3f7f"),
        (["--levels", "4"], "f000c0"),
        (["--levels", "4", "--bit-order", "lsb"], "0f0003"),
    ],
)
def test_raw_rows(cli, flags, expected):
    Path("in.pbm").write_bytes(b"P1 9 1 110000001")
    cli("render", "in.pbm", "out.raw", *flags)
    assert Path("out.raw").read_bytes().hex() == expected


def test_generalized_diffusion_is_reachable(cli, photo):
    Path("kernel.json").write_text(
        '{"weights": [[0,0,2],[1,1,0]], "divisor": 4, "feedback": [[0,0,1]]}'
    )
    cli(
        "render",
        "in.png",
        "out.ppm",
        "--inks=cmy",
        "--kernel=kernel.json",
        "--hysteresis=[1,0.5,0]",
        "--interference=-0.2",
        "--raster",
        "--seed=7",
    )
    kernel = ht.Kernel.named("sierra-lite", feedback=[[0, 0, 1]])
    dots = ht.diffuse(
        ~np.asarray(photo),
        kernel,
        hysteresis=[1, 0.5, 0],
        interference=-0.2,
        serpentine=False,
        seed=7,
    )
    np.testing.assert_array_equal(picture("out.ppm", "RGB"), 255 - 255 * dots)


def test_pages_through_pipes(command, tool, tmp_path):
    document = b"%!\n" + b"".join(
        b"0 0 0 %.2f setcmykcolor clippath fill showpage\n" % k for k in (0.25, 0.5, 1)
    )
    pages = tool("gs", "-q", "-r30", "-sDEVICE=pamcmyk32", "-o", "-", "-", input=document)
    tiff = command("render", "-", "-", "--format", "tif", input=pages).stdout
    tones = [
        np.mean(page, (0, 1)) / 255 for page in ImageSequence.Iterator(Image.open(io.BytesIO(tiff)))
    ]
    assert np.array(tones) == pytest.approx(np.outer([0.25, 0.5, 1], [0, 0, 0, 1]), abs=0.01)
    assert command("render", "-", "-", "--inks", "gray", input=tiff).stdout.count(b"P4\n") >= 3
    refused = command("render", "-", "one.png", input=pages)
    assert refused.returncode == 1 and b"{page}" in refused.stderr and not os.listdir(tmp_path)
    command("render", "-", "{page}.png", input=pages, check=True)
    assert sorted(os.listdir(tmp_path)) == ["1.png", "2.png", "3.png"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "words", ["out.pbm", "out.tif", "out.pbm --width 384", "out.png --width 6000 --threads 2"]
)
def test_memory_does_not_grow_with_the_page(tmp_path, child_environment, words):
    def megabytes(height):
        with open(tmp_path / "in.pgm", "wb") as file:
            file.truncate(file.write(b"P5 5120 %d 255\n" % height) + 5120 * height)
        return peak_memory([*RENDER, "in.pgm", *words.split()], cwd=tmp_path, env=child_environment)

    assert megabytes(20000) < megabytes(1000) + 8


def test_one_bad_file_does_not_stop_a_folder(cli, photo):
    os.mkdir("out")
    photo.save("other.jpg")
    Path("bad.png").write_bytes(Path("in.png").read_bytes()[:500])
    assert "bad.png: " in cli("render", "in.png", "bad.png", "other.jpg", "out", fails=True)
    assert sorted(os.listdir("out")) == ["in.png", "other.png"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["none.png", "out.png"], "none.png: No such file"),
        (["in.png", "none/out.png"], "none/out.png: its folder does not exist"),
        (["in.png", "none/"], "folder does not exist"),
        (["in.png", "out.jpg"], "png, tif"),
        (["in.png", "."], "replace its original"),
        (["in.png", "out.png", "--method", "floyd-steinberg", "--mask", "bayer"], "mask does not"),
        (["in.png", "a/in.jpg", "{name}.tif"], "both be written"),
        (["in.png", "in.png", "out.png"], "several inputs"),
        (["in.png", "out.pbm", "--inks", "cmy"], "{ink} in the name"),
        (["in.png", "out.png", "--bit-order", "lsb"], "raw"),
        (["in.png", "out.png", "--mask", "in.png"], "must be gray"),
        (["in.png", "out.png", "--profile", "in.png"], "not an ICC profile"),
        (["in.png", "out.png", "--method", "bayer", "--raster"], "does not apply"),
        (["in.png", "out.png", "--hysteresis", '["a"]'], "numbers"),
        (["in.png", "/dev/full", "--format", "pbm"], "/dev/full: No space"),
    ],
)
def test_failures_are_one_line_and_leave_nothing(cli, photo, words, message):
    assert message in cli("render", *words, fails=True)
    assert os.listdir() == ["in.png"]


def test_a_full_disk_leaves_the_older_file(command, photo, tmp_path):
    (tmp_path / "out.pbm").write_bytes(b"older")
    done = command(
        "render",
        "in.png",
        "out.pbm",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)),
    )
    assert done.returncode == 1 and b"out.pbm: File too large" in done.stderr
    assert (tmp_path / "out.pbm").read_bytes() == b"older" and len(os.listdir(tmp_path)) == 2


@pytest.mark.parametrize("threads", ["1", "2"])
@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interruption_leaves_the_older_file(tmp_path, child_environment, interruption, threads):
    (tmp_path / "out.png").write_bytes(b"older")
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [*RENDER, "-", "out.png", "--threads", threads],
        cwd=tmp_path,
        env=child_environment,
        **pipes,
        preexec_fn=lambda: signal.signal(interruption, signal.SIG_DFL),
    ) as child:
        child.stdin.write(b"P5 1000 9000 255\n" + bytes(2_000_000))
        child.stdin.flush()
        while len(os.listdir(tmp_path)) < 2 and child.poll() is None:
            time.sleep(0.01)
        child.send_signal(interruption)
        # Python sees no signal that comes just as a read begins, until that read ends.
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(5)
        child.stdin.close()
        assert child.wait() == 130 and child.stderr.read() == b""
    assert os.listdir(tmp_path) == ["out.png"] and (tmp_path / "out.png").read_bytes() == b"older"


@pytest.mark.parametrize(
    "flags", ["--width 60000", "--width 3000 --method dbs --inks cmy --threads 2"]
)
def test_a_long_job_shows_a_bar_and_can_be_stopped(tmp_path, photo, child_environment, flags):
    words = f"render in.png out.tif {flags}"
    status, shown = interrupt_after_bars(1, words, cwd=tmp_path, env=child_environment)
    assert status == 130
    assert b"in.png" in shown and os.listdir(tmp_path) == ["in.png"]


def test_geometry_has_flags(cli, photo):
    options = {
        "width": 90,
        "height": 120,
        "fit": "cover",
        "rotate": 90,
        "resample": "crisp",
        "white_point": 200,
        "black_point": 9,
    }
    cli(
        "render", "in.png", "out.png", *(f"--{k.replace('_', '-')}={v}" for k, v in options.items())
    )
    np.testing.assert_array_equal(picture("out.png", "1"), ht.halftone(photo, **options))


def test_a_closed_pipe_ends_quietly(command, photo):
    reader, writer = os.pipe()
    os.close(reader)
    done = command(
        "render", "in.png", "-", capture_output=False, stdout=writer, stderr=subprocess.PIPE
    )
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_plain_halftoning_loads_no_heavy_library(tool, photo, child_environment):
    script = (
        "import sys, halftone_c as ht; ht.halftone('in.png'); ht.halftone('in.png', 'bayer');"
        "ht.halftone('in.png', palette='black,white,red,blue,lime');"
        "print({'scipy', 'pyfftw', 'matplotlib'} & set(sys.modules))"
    )
    assert tool(sys.executable, "-c", script, env=child_environment) == b"set()\n"


def test_demo_says_where_its_picture_is(cli):
    assert os.path.abspath("demo.png") in cli("demo")
    assert 0.4 < picture("demo.png", "1").mean() < 0.7


@pytest.mark.parametrize(
    "words",
    [
        "render 1-k.png {page}-k.png",
        "render 1-k.png 1.png --separate",
        "render 1-k.png out.png --method ccds --stages 1-k.png",
        "render in.png 1-k.png --mask 1-k.png",
        "render in.png 1-k.png --palette 1-k.png",
        "render in.png 1-k.png --palette black,red --device-palette 1-k.png",
        "compare in.png 1-k.png --map 1-k.png",
        "proof 1-k.png 1-k.png",
        "inspect 1-k.png 1-k.png --coverages 0.5",
    ],
)
def test_no_command_replaces_its_input(cli, photo, words):
    photo.convert("1").save("1-k.png")
    before = Path("1-k.png").read_bytes()
    assert "would replace" in cli(*words.split(), fails=True)
    assert Path("1-k.png").read_bytes() == before


def test_a_folder_and_a_palette_of_paper_are_explained(cli, photo):
    assert "./*" in cli("render", ".", "out.png", fails=True)
    words = "--palette", "black,white", "--device-palette", "white,white", "--separate"
    assert "no plates" in cli("render", "in.png", "out.png", *words, fails=True)


def test_an_inputs_name_stays_text(cli, photo):
    photo.save("x{page}{ink}.jpg")
    cli("render", "x{page}{ink}.jpg", ".")
    assert os.path.exists("x{page}{ink}.png")


@pytest.mark.parametrize("codec", ["group4", "tiff_lzw"])
def test_bad_data_within_a_tiff_strip_gets_one_line(command, tmp_path, rng, codec):
    whole, damaged = tmp_path / "whole.tif", tmp_path / "damaged.tif"
    Image.fromarray(rng.random((256, 256)) > 0.5).save(whole, compression=codec)
    data = bytearray(whole.read_bytes())
    data[1500:1540] = b"\x00\x81" * 10 + b"\xff" * 20
    damaged.write_bytes(data)
    done = command("render", damaged.name, "out.pbm")
    assert done.returncode == 1 and not (tmp_path / "out.pbm").exists()
    (line,) = done.stderr.splitlines()
    assert b"damaged.tif: the TIFF file is damaged" in line
    with pytest.raises(ValueError, match="is damaged"):
        ht.halftone(damaged)
    with pytest.raises(ValueError, match="damaged, or neither"):
        ht.Mask.load(damaged)
    assert ht.halftone(whole).size == (256, 256)


def test_under_nohup_a_hangup_is_ignored(tmp_path, child_environment):
    with subprocess.Popen(
        [*RENDER, "-", "out.png"],
        cwd=tmp_path,
        env=child_environment,
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN),
    ) as child:
        child.stdin.write(b"P5 1000 900 255\n" + bytes(800_000))
        child.stdin.flush()  # this is more than a pipe holds, so the command is now reading
        child.send_signal(signal.SIGHUP)
        child.communicate(bytes(100_000))
    assert child.returncode == 0 and os.listdir(tmp_path) == ["out.png"]
