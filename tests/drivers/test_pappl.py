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
OPERATION = """
    GROUP operation-attributes-tag
    ATTR charset attributes-charset utf-8
    ATTR language attributes-natural-language en
    ATTR uri printer-uri $uri
"""
PRINT = f"""{{
    OPERATION Print-Job {OPERATION}
    ATTR mimeMediaType document-format $kind
    GROUP job-attributes-tag
    ATTR keyword print-color-mode $mode
    ATTR integer copies $copies
    FILE $filename
    STATUS successful-ok
}}"""
CANCEL = f"""{{
    OPERATION Cancel-Current-Job {OPERATION}
    STATUS successful-ok
}}"""


class Printer:
    """A client of the application, which prints to the file `device`."""

    def __init__(self, tool, folder):
        self.tool, self.folder = tool, folder
        self.device, self.log = folder / "device", folder / "log"
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]

    def ask(self, request, *words):
        (self.folder / "request.test").write_text(request)
        uri = f"ipp://127.0.0.1:{self.port}/ipp/print"
        self.tool("ipptool", "-t", *words, uri, "request.test")

    def submit(self, data, kind="image/pwg-raster", mode="monochrome", copies=1):
        (self.folder / "job").write_bytes(data)
        values = "-d", f"kind={kind}", "-d", f"mode={mode}", "-d", f"copies={copies}"
        self.ask(PRINT, *values, "-f", "job")

    def send(self, *job, **options):
        self.device.write_bytes(b"")
        done = self.log.read_text().count("Completed")
        self.submit(*job, **options)
        wait_until(lambda: self.log.read_text().count("Completed") > done, self.log)
        return ~np.asarray(Image.open(io.BytesIO(self.device.read_bytes())))


@pytest.fixture
def printer(prefix, tool, tmp_path):
    if not (BUILD / "pappl_printer").exists():
        missing("libpappl-dev")
    return Printer(tool, tmp_path)


@pytest.fixture
def serving(printer, tmp_path):
    @contextmanager
    def serve(program, *setup, uri=f"file://{printer.device}"):
        printer.device.touch()
        words = [program, str(printer.port), tmp_path / "spool", uri, *setup]
        with running(words, printer.log, env={"HOME": str(tmp_path)}):
            wait_until(lambda: "Starting system" in printer.log.read_text(), printer.log)
            yield printer.send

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


def test_a_clients_own_dots_print_as_they_are(serving):
    dots = ht.threshold(np.tile(GRAY, (2, 2)), "bayer")
    with serving(BUILD / "pappl_printer") as send:
        for space in "k", "sw":
            for height, width in (1218, 812), (100, 403), (1300, 900):
                wanted = np.zeros_like(dots)
                wanted[:height, :width] = dots[:height, :width]
                found = send(raster.one_bit(dots[:height, :width], space, 203))
                np.testing.assert_array_equal(found, wanted[:1218, :812])


def test_a_setup_gives_pythons_dots(serving, printer, tmp_path):
    options = {"printer": ht.ToneCurve([0, 0.4, 1], [0, 0.7, 1]), "sharpen": 2, "invert": True}
    ht.compile_setup("balanced", dpi=203, **options).save(tmp_path / "label.hts")
    picture = GRAY[:90, ::4] ^ GRAY[:1, 720:810].T
    wanted = ht.Pipeline(picture.shape, "balanced", **options).process(picture)
    with serving(BUILD / "pappl_printer", tmp_path / "label.hts") as send:
        np.testing.assert_array_equal(send(page(picture, "sw")), wanted)
        np.testing.assert_array_equal(send(page(~picture, "k")), wanted)
        np.testing.assert_array_equal(send(page(picture, "sw"), mode="bi-level"), picture < 128)
        flat = np.full_like(GRAY, 100)
        wanted = ht.Pipeline(flat.shape, "balanced", **options).process(flat)
        np.testing.assert_array_equal(send(png(flat), "image/png"), wanted)

        printer.device.write_bytes(b"")
        printer.submit(raster.SYNC + raster.page(picture[..., None], "sw", dpi=300))
        wait_until(lambda: "Aborted" in printer.log.read_text(), printer.log)
        assert "another resolution" in printer.log.read_text()
        assert not printer.device.read_bytes()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inks": "cmy"}, "one ink and two levels"),
        ({"levels": 4}, "one ink and two levels"),
        ({"palette": "black,white"}, "one ink and two levels"),
        ({"width": 384}, "without --width"),
        ({"dpi": (203, 300)}, "another resolution"),
        (b"P4", "not a set-up"),
        (None, "No such file"),
    ],
)
def test_a_setup_that_does_not_suit_stops_the_application(printer, tmp_path, options, message):
    path = tmp_path / "label.hts"
    if options:
        path.write_bytes(
            bytes(ht.compile_setup(**options) if isinstance(options, dict) else options)
        )
    words = BUILD / "pappl_printer", str(printer.port), tmp_path, f"file://{printer.device}", path
    done = subprocess.run(words, capture_output=True, text=True, timeout=30, env={"HOME": tmp_path})
    assert done.returncode == 1 and message in done.stderr


def test_cancelling_stops_the_copies(serving, printer):
    """The device reads nothing at first, so the job gets only as far as a socket's buffer."""
    with socket.create_server(("127.0.0.1", 0)) as device:
        device.settimeout(30)
        uri = f"socket://127.0.0.1:{device.getsockname()[1]}"
        with serving(BUILD / "pappl_printer", uri=uri):
            printer.submit(png(np.zeros_like(GRAY)), "image/png", copies=300)
            with device.accept()[0] as link, link.makefile("rb") as stream:
                sent = stream.read(1)
                printer.ask(CANCEL)
                sent += stream.read()
            wait_until(lambda: "Canceled" in printer.log.read_text(), printer.log)
    _, *labels = sent.split(b"P4\n812 1218\n")
    assert 0 < len(labels) < 100 and {len(label) for label in labels} == {102 * 1218}
    assert all(label == labels[0] for label in labels[:-1])  # only the last may be part blank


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
