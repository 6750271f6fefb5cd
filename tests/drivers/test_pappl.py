"""The printer application and exported tables in PAPPL itself, from an IPP job to a file."""

import io
import socket
import subprocess
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from tests.conftest import missing
from tests.drivers import raster
from tests.drivers.servers import running, wait_until
from tests.places import BUILD, ROOT

GRAY = np.tile(np.linspace(0, 255, 812).astype(np.uint8), (1218, 1))  # the whole label
REQUEST = """{
    OPERATION Print-Job
    GROUP operation-attributes-tag
    ATTR charset attributes-charset utf-8
    ATTR language attributes-natural-language en
    ATTR uri printer-uri $uri
    ATTR mimeMediaType document-format $kind
    GROUP job-attributes-tag
    ATTR keyword print-color-mode $mode
    FILE $filename
    STATUS successful-ok
}"""


@pytest.fixture
def serving(prefix, tool, tmp_path):
    if not (BUILD / "pappl_printer").exists():
        missing("libpappl-dev")
    (tmp_path / "print.test").write_text(REQUEST)
    device, log = tmp_path / "device", tmp_path / "log"
    device.touch()
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]

    def send(data, kind="image/pwg-raster", mode="monochrome"):
        (tmp_path / "job").write_bytes(data)
        device.write_bytes(b"")
        done = log.read_text().count("Completed")
        uri = f"ipp://127.0.0.1:{port}/ipp/print"
        tool(
            "ipptool",
            "-t",
            "-d",
            f"kind={kind}",
            "-d",
            f"mode={mode}",
            "-f",
            "job",
            uri,
            "print.test",
        )
        wait_until(lambda: log.read_text().count("Completed") > done, log)
        return ~np.asarray(Image.open(io.BytesIO(device.read_bytes())))

    @contextmanager
    def serve(program):
        words = [program, str(port), tmp_path / "spool", f"file://{device}"]
        with running(words, log, env={"HOME": str(tmp_path)}):
            wait_until(lambda: "Starting system" in log.read_text(), log)
            yield send

    return serve


def page(samples, space):
    return raster.SYNC + raster.page(samples[..., None], space, dpi=203)


def png(gray):
    Image.fromarray(gray).save(file := io.BytesIO(), "PNG", dpi=(203, 203))
    return file.getvalue()


def test_the_example_prints_our_dots(serving):
    with serving(BUILD / "pappl_printer") as send:
        np.testing.assert_array_equal(send(page(GRAY, "sw")), ht.diffuse(~GRAY, "fine"))
        np.testing.assert_array_equal(send(page(GRAY, "k")), ht.diffuse(GRAY, "fine"))
        np.testing.assert_array_equal(send(page(GRAY, "sw"), mode="bi-level"), GRAY < 128)
        flat = np.full_like(GRAY, 204)
        assert send(png(flat), "image/png").mean() == pytest.approx(0.2, abs=0.005)


@pytest.mark.parametrize("kind", ["pappl", "pappl-gray"])
def test_each_polarity_of_a_compensated_table_suits_its_jobs(serving, prefix, tool, tmp_path, kind):
    mask = ht.masks.blue_noise(16).compensated(ht.DotOverlap(1.25))
    text = ht.masks.export(mask, kind, "table")
    assert ("for gray raster" in text) == (kind == "pappl-gray") != ("for black raster" in text)
    (tmp_path / "table.h").write_text(text)
    flags = subprocess.check_output(
        ["pkg-config", "--cflags", "--libs", "pappl"], text=True
    ).split()
    table = "-include", "table.h", "-DDITHER_TABLE=table_dither", f"-I{prefix}/include"
    tool(
        "cc", *table, ROOT / "csrc/examples/pappl_printer.c", BUILD / "libhalftone.a", *flags, "-lm"
    )
    with serving(tmp_path / "a.out") as send:
        job = page(GRAY, "sw") if kind == "pappl-gray" else page(~GRAY, "k")
        np.testing.assert_array_equal(send(job), ht.threshold(~GRAY, mask))
        if kind == "pappl-gray":
            pale = np.full_like(GRAY, 230)
            wanted = ht.threshold(~pale, mask).mean()
            assert send(png(pale), "image/png").mean() == pytest.approx(wanted, abs=0.001)
