"""The installed filter and PPDs under a private cupsd, from `lp` to the printer's bytes."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from tests.conftest import missing
from tests.drivers.servers import running, wait_until

SYSTEM = Path("/usr/lib/cups")


@pytest.fixture(scope="module")
def lp(prefix, cups):
    """Prints on a new queue with one of our PPDs, and gives what reached the device."""
    if not (SYSTEM / "filter/gstoraster").exists() or not Path("/usr/sbin/cupsd").exists():
        missing("cups and cups-filters")
    # Filters run as the user lp, who cannot enter pytest's folders.
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        root.chmod(0o755)
        for folder in "etc", "spool/tmp", "cache", "state", "bin/filter":
            (root / folder).mkdir(parents=True)
        (root / "bin/daemon").symlink_to(SYSTEM / "daemon")
        for program in (SYSTEM / "filter").iterdir():
            if program.name != "rastertohalftone":
                (root / "bin/filter" / program.name).symlink_to(program)
        shutil.copy(prefix / "lib/cups/filter/rastertohalftone", root / "bin/filter")
        socket, log = root / "socket", root / "log"
        (root / "etc/cupsd.conf").write_text(
            f"Listen {socket}\nBrowsing No\nBrowseLocalProtocols none\nWebInterface No\n"
            "LogLevel debug\nErrorPolicy abort-job\n"
            "<Policy default>\n<Limit All>\nOrder deny,allow\n</Limit>\n</Policy>\n"
        )
        (root / "etc/cups-files.conf").write_text(
            f"ServerRoot {root}/etc\nServerBin {root}/bin\nRequestRoot {root}/spool\n"
            f"CacheDir {root}/cache\nStateDir {root}/state\nTempDir {root}/spool/tmp\n"
            f"ErrorLog {log}\nAccessLog {root}/access\nPageLog {root}/pages\nFileDevice Yes\n"
            f"Printcap {root}/printcap\n"
        )

        def client(*words):
            environment = {**os.environ, "CUPS_SERVER": str(socket)}
            done = subprocess.run(words, env=environment, capture_output=True)
            assert done.returncode == 0, (done.stderr, log.read_text()[-3000:])
            return done.stdout

        def send(ppd, document, *options, defaults=()):
            queue = f"q{len(list(root.glob('*.out')))}"
            device = root / f"{queue}.out"
            device.touch()
            ppd = prefix / f"share/ppd/halftone/halftone-{ppd}.ppd"
            client("/usr/sbin/lpadmin", "-p", queue, "-E", "-v", f"file://{device}", "-P", ppd)
            for default in defaults:
                client("/usr/sbin/lpadmin", "-p", queue, "-o", default)
            client("lp", "-d", queue, *(f"-o{option}" for option in options), document)
            wait_until(lambda: not client("lpstat", "-o", queue), log)
            assert device.stat().st_size, log.read_text()[-5000:]
            return device.read_bytes()

        files = "-c", root / "etc/cupsd.conf", "-s", root / "etc/cups-files.conf"
        with running(["/usr/sbin/cupsd", "-f", *files], log):
            wait_until(socket.exists, log)
            yield send


def pdf(tool, tmp_path, size, drawing):
    program = f"<< /PageSize [{size}] >> setpagedevice {drawing} showpage"
    tool("gs", "-q", "-sDEVICE=pdfwrite", "-o", "job.pdf", "-c", program)
    return tmp_path / "job.pdf"


def decode_zpl(data):
    """Zebra's run-length hexadecimal, as ~DG takes it."""
    row_bytes, text = re.search(r"~DG[^,]*,\d+,(\d+),\s*([^^]*)", data.decode()).groups()
    digits, rows, row, count = 2 * int(row_bytes), [], "", 0
    for letter in text.strip():
        if "G" <= letter <= "Y" or "g" <= letter <= "z":
            count += ord(letter) - ord("F") if letter <= "Y" else 20 * (ord(letter) - ord("f"))
        elif letter in ",!:":
            row = rows[-1] if letter == ":" else row.ljust(digits, "0" if letter == "," else "F")
        else:
            row, count = row + letter * (count or 1), 0
        if len(row) == digits:
            rows, row = [*rows, row], ""
    return np.unpackbits(np.frombuffer(bytes.fromhex("".join(rows)), np.uint8)).reshape(
        len(rows), -1
    )


def decode_pcl(data):
    """(rows, columns, planes) from PCL raster in PackBits."""
    width = int(re.search(rb"\033\*r(\d+)S", data)[1])
    planes = int(found[1]) if (found := re.search(rb"\033\*r-(\d)U", data)) else 1
    rows, at, command = [], 0, re.compile(rb"\033\*b(\d+)([VWY])")
    while found := command.search(data, at):
        count, at = int(found[1]), found.end()
        if found[2] == b"Y":
            rows += [np.zeros(width, bool)] * (count * planes)
        else:
            row = Image.frombytes("1", (width, 1), data[at : at + count], "packbits", "1")
            rows.append(np.asarray(row)[0])
            at += count
    return np.array(rows).reshape(-1, planes, width).transpose(0, 2, 1)


def test_the_ppds_conform(prefix, tool, cups):
    found = list(prefix.glob("share/ppd/halftone/*.ppd"))
    assert tool("cupstestppd", "-I", "filters", *found).count(b": PASS") == 2


@pytest.mark.parametrize(
    ("options", "defaults", "ours"),
    [
        ((), (), lambda c: ht.diffuse(c, "fine")),
        (("halftone-method=blue-noise",), (), lambda c: ht.threshold(c, "blue-noise")),
        ((), ("halftone-method=bayer",), lambda c: ht.threshold(c, "bayer")),
    ],
)
def test_a_label_arrives_in_our_dots(lp, tool, tmp_path, options, defaults, ours):
    document = pdf(tool, tmp_path, "288 432", "0.6 setgray clippath fill")
    dots = decode_zpl(lp("zpl", document, *options, defaults=defaults))[:, :812]
    assert dots.shape == (1218, 812) and dots.mean() == pytest.approx(0.4, abs=0.01)
    level = round(dots.mean() * 255)
    np.testing.assert_array_equal(dots, ours(np.full(dots.shape, level, np.uint8)))


def test_a_colour_page_arrives_in_the_right_inks(lp, tool, tmp_path):
    patches = "1 0 0 0", "0 .5 0 0", "0 0 .25 0", "0 0 0 .7"
    drawing = " ".join(
        f"{inks} setcmykcolor {90 + 60 * number} 0 60 595 rectfill"
        for number, inks in enumerate(patches)
    )
    document = pdf(tool, tmp_path, "420 595", drawing)
    options = "PageSize=A5", "Resolution=150dpi", "print-scaling=none", "halftone-dot-gain=0"
    kcmy = decode_pcl(lp("pcl", document, *options))
    middles = (120 + 60 * np.arange(4) - 18) * 150 // 72
    found = [kcmy[200:800, x - 30 : x + 30, [1, 2, 3, 0]].mean(axis=(0, 1)) for x in middles]
    np.testing.assert_allclose(found, np.diag([1, 0.5, 0.25, 0.7]), atol=0.01)
