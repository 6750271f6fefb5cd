"""The installed filter and PPDs under a private cupsd, from `lp` to the printer's bytes."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pytest
import zxingcpp
from PIL import Image

import halftone_c as ht
from tests.conftest import missing
from tests.drivers import raster
from tests.drivers.servers import running, wait_until
from tests.places import ROOT

SYSTEM = Path("/usr/lib/cups")
ZPL, PCL = ((ROOT / f"csrc/cups/halftone-{name}.ppd").read_text() for name in ("zpl", "pcl"))
SMALL_LABEL = "PageSize=w144h72"
SMALL_PAGE = "PageSize=A5", "Resolution=150dpi", "print-scaling=none"
NAVY = 40, 40, 80
FILLS = "0 0 0 1 k", "0.6 g", "0.1569 0.1569 0.3137 rg"  # the last is navy


@pytest.fixture(scope="module")
def readable():
    """A folder for the filters, which run as the user lp, who cannot enter pytest's."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o755)
        yield Path(name)


@pytest.fixture(scope="module")
def lp(prefix, cups, readable):
    """Prints on a new queue with a PPD's text, and gives what reached the device. If the job
    `fails`, it gives the filters' errors."""
    if not (SYSTEM / "filter/gstoraster").exists() or not Path("/usr/sbin/cupsd").exists():
        missing("cups and cups-filters")
    root = readable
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

    def send(ppd, document, *options, defaults=(), fails=False):
        queue = f"q{len(list(root.glob('*.out')))}"
        device = root / f"{queue}.out"
        device.touch()
        (root / "queue.ppd").write_text(ppd)
        source = "-P", root / "queue.ppd"
        client("/usr/sbin/lpadmin", "-p", queue, "-E", "-v", f"file://{device}", *source)
        start = log.stat().st_size
        for default in defaults:
            client("/usr/sbin/lpadmin", "-p", queue, "-o", default)
        (root / "job.pdf").write_bytes(document)
        client("lp", "-d", queue, *(f"-o{option}" for option in options), root / "job.pdf")

        def said():
            return log.read_bytes()[start:].decode(errors="replace")

        wait_until(lambda: re.search(r"Job (completed|stopped)", said()), log)
        assert ("Job stopped" in said()) == fails, said()[-5000:]
        if fails:
            assert not re.search(rb"~DG|\033\*b", device.read_bytes())  # no rows were sent
            return "\n".join(re.findall(r"^E .*", said(), re.MULTILINE))
        return device.read_bytes()

    files = "-c", root / "etc/cupsd.conf", "-s", root / "etc/cups-files.conf"
    with running(["/usr/sbin/cupsd", "-f", *files], log):
        wait_until(socket.exists, log)
        yield send


def pdf(size, drawing):
    """One page, with these operators. It is quicker to write than to have Ghostscript make."""
    objects = [
        "<< /Type /Catalog /Pages 2 0 R >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 {size}] /Resources << >> /Contents 4 0 R >>",
        f"<< /Length {len(drawing)} >>\nstream\n{drawing}\nendstream",
    ]
    text, table = "%PDF-1.4\n", "xref\n0 5\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    trailer = f"trailer\n<< /Size 5 /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    return (text + table + trailer).encode()


GRAY_LABEL = pdf("144 72", "0.6 g 0 0 144 72 re f")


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
        ((), (), {"method": "fine"}),
        (("halftone-method=blue-noise",), (), {"method": "blue-noise"}),
        (("halftone-linear=true",), (), {"method": "fine", "linear": True}),
        (
            (),
            ("halftone-method=balanced", "halftone-seed-default=7"),  # the PPD lists only the first
            {"method": "balanced", "seed": 7},
        ),
    ],
)
def test_a_label_arrives_in_our_dots(lp, options, defaults, ours):
    dots = decode_zpl(lp(ZPL, GRAY_LABEL, SMALL_LABEL, *options, defaults=defaults))[:, :406]
    gray = np.full((203, 406, 3), 153, np.uint8)
    np.testing.assert_array_equal(dots, ht.Pipeline(gray.shape, **ours).process(gray))


def test_a_barcode_in_cmyk_black_has_solid_bars(lp):
    symbol = zxingcpp.create_barcode("SKU-2741", zxingcpp.BarcodeFormat.Code128)
    modules = np.array(zxingcpp.write_barcode_to_image(symbol))[0]
    bars = " ".join(f"{x} 0 1 30 re f" for x in np.flatnonzero(modules == 0))
    document = pdf("288 144", f"1.8 0 0 2 9 40 cm {FILLS[0]} {bars}")
    dots = decode_zpl(lp(ZPL, document, "PageSize=w288h144"))[130:280]
    assert (dots == dots[0]).all()
    assert [found.text for found in zxingcpp.read_barcodes(255 - 255 * dots)] == ["SKU-2741"]


def patches(fills):
    drawing = " ".join(f"{fill} {90 + 60 * n} 0 60 595 re f" for n, fill in enumerate(fills))
    return pdf("420 595", drawing)


def means(page, count, margin=18):
    """Of each patch. `margin` is the points at the left that the page leaves out."""
    middles = (120 + 60 * np.arange(count) - margin) * 150 // 72
    return np.array([page[200:800, x - 30 : x + 30].mean(axis=(0, 1)) for x in middles])


def test_a_documents_own_inks_arrive_as_they_are(lp):
    inks = "1 0 0 0", "0 .5 0 0", "0 0 .25 0", "0 0 0 .7"
    document = patches([f"{each} k" for each in inks])
    kcmy = decode_pcl(lp(PCL, document, *SMALL_PAGE, "ColorModel=Inks"))
    found = means(kcmy[..., [1, 2, 3, 0]], 4)
    np.testing.assert_allclose(found, np.diag([1, 0.5, 0.25, 0.7]), atol=0.01)


@pytest.mark.parametrize(
    ("options", "black", "navy"),
    [
        ((), [1, 0, 0, 0], NAVY),
        (("ColorModel=RGB",), [1, 1, 1], NAVY),
        (("print-color-mode=monochrome",), [1], [45] * 3),
    ],
)
def test_pcl_keeps_colours_and_solid_black(lp, options, black, navy):
    dots = decode_pcl(lp(PCL, patches(FILLS), *SMALL_PAGE, *options))
    assert means(dots, 1).tolist() == [black]
    inked = dots[..., 1:] | dots[..., :1] if len(black) == 4 else dots
    simulated = 255 * means(np.broadcast_to(~inked, (*dots.shape[:2], 3)), 3)
    np.testing.assert_allclose(simulated[1:], [[153] * 3, navy], atol=5)


def rewired(ppd, lines, space):
    """A driverless printer's PPD, which names only the raster that the printer takes."""
    ppd = re.sub(r"^\*(cupsFilter|cupsPreFilter|HalftoneOutput).*\n", "", ppd, flags=re.MULTILINE)
    return ppd.replace("cupsColorSpace 1/", f"cupsColorSpace {raster.SPACES[space]}/") + lines


LAST = '*cupsFilter2: "{0} {0} 0 rastertohalftone"\n'
PRE_FILTER = '*cupsPreFilter: "application/vnd.cups-raster 0 rastertohalftone"\n'
BEFORE_PWG = PRE_FILTER + '*cupsFilter2: "application/vnd.cups-raster {0} 0 rastertopwg"\n'


@pytest.mark.parametrize(
    ("final_type", "wiring", "space", "kind"),
    [
        ("image/pwg-raster", LAST, "sw", "black_1"),
        ("image/pwg-raster", BEFORE_PWG, "srgb", "srgb_8"),
        ("image/urf", LAST, "srgb", "srgb_8"),
        ("image/urf", PRE_FILTER + '*cupsFilter2: "{0} {0} 0 -"\n', "sw", "sgray_8"),
    ],
    ids=["pwg", "before rastertopwg", "apple", "apple with a pre-filter"],
)
def test_driverless_queues_get_dots(lp, final_type, wiring, space, kind):
    ppd = rewired(PCL, wiring.format(final_type), space)
    mode = "print-color-mode=" + ("color" if space == "srgb" else "monochrome")
    sent = lp(ppd, patches(FILLS[1:]), *SMALL_PAGE, mode)
    found, samples = raster.only_page(sent)
    assert found == kind and sent.startswith(b"UNIRAST") == (final_type == "image/urf")
    assert samples.shape[:2] == pytest.approx((595 * 150 / 72, 420 * 150 / 72), abs=1)
    light = 255 - 255 * samples if kind == "black_1" else samples
    assert np.unique(light).tolist() == [0, 255]
    wanted = [[153] * 3, NAVY, [255] * 3] if space == "srgb" else [[153], [44], [255]]
    np.testing.assert_allclose(means(light, 3, margin=0), wanted, atol=2)


def test_levels_that_the_driver_cannot_send_stop_the_job(lp):
    errors = lp(ZPL, GRAY_LABEL, SMALL_LABEL, "halftone-levels=4", fails=True)
    assert "rastertolabel cannot take 2 bits a colour: set halftone-levels=2" in errors


def test_a_queue_prints_with_the_setup_that_its_ppd_names(lp, readable):
    options = {"printer": ht.ToneCurve([0, 0.4, 1], [0, 0.7, 1]), "hysteresis": 0.5}
    ht.compile_setup("fine", dpi=203, **options).save(path := readable / "label.hts")
    path.chmod(0o644)
    ppd = ZPL + f'*HalftoneSetup: "{path}"\n'
    dots = decode_zpl(lp(ppd, GRAY_LABEL, SMALL_LABEL))[:, :406]
    gray = np.full((203, 406, 3), 153, np.uint8)
    np.testing.assert_array_equal(dots, ht.Pipeline(gray.shape, "fine", **options).process(gray))
    errors = lp(ZPL, GRAY_LABEL, SMALL_LABEL, f"halftone-setup={path}", fails=True)
    assert "an option cannot name a set-up" in errors
