"""Threads share out a job, and change none of its dots."""

import io
import threading
from functools import partial

import numpy as np
import pytest
import tifffile
from PIL import Image

import halftone_c as ht
from halftone_c import _arrays, _cores
from halftone_c._workers import Workers
from halftone_c.pipeline import pages, runner, sharing
from tests.reading.files import CMYK, GRAY, RGB, saved


@pytest.fixture(autouse=True)
def small_bands(monkeypatch):
    monkeypatch.setattr(_arrays, "_BAND_SAMPLES", 500)


@pytest.fixture
def a_new_engine_for_each_band(monkeypatch):
    """The worst that the threads' timing can do. With luck, one engine gets every band in order."""
    coverage_of = sharing.SharedPage._coverage_of

    def afresh(page, part):
        page._idle_streams.clear()
        return coverage_of(page, part)

    monkeypatch.setattr(sharing.SharedPage, "_coverage_of", afresh)


METHODS = [
    {"method": "fine"},
    {"method": "fine", "independent_inks": True},
    {"method": "balanced"},
    {"method": "floyd-steinberg", "levels": 3},
    {"method": "levien", "hysteresis": 1, "interference": -0.2},
    {"method": "ulichney", "printer": ht.ToneCurve.from_dot_gain(20)},
    {"method": "stucki", "printer": ht.DotOverlap(1.2)},
    {"method": "blue-noise", "origin": (5, 9)},
    {"method": "bayer", "levels": 4},
]
SIZES = [
    {},
    {},
    {"width": 83},
    {"width": 120, "height": 37, "mirror": True},  # margins at the sides
    {"width": 50, "height": 60},  # and above and below
    {"width": 30, "height": 37, "fit": "cover"},
    {"sharpen": 2},
]


@pytest.mark.parametrize("method", METHODS, ids=lambda options: options["method"])
def test_any_number_gives_the_same_dots(method):
    cmyk, rgb = (CMYK, {"channels": "cmyk"}), (RGB, {"inks": "cmy"})
    for size, (picture, colours), threads in zip(
        SIZES, [cmyk, rgb] * 4, [2, 2, 5, 5] * 2, strict=False
    ):
        options = {**method, **size, **colours}
        alone = ht.halftone(picture, **options).tobytes()
        assert ht.halftone(picture, threads=threads, **options).tobytes() == alone, options


@pytest.mark.parametrize(
    "options",
    [
        *({"mirror": True}, {"invert": True}, {"gamma": 2}, {"rotate": 90}),
        *({"light_inks": 0.3}, {"underbase": True, "choke": 1}),
    ],
    ids=str,
)
def test_cmyk_skips_no_step_that_changes_it(options, a_new_engine_for_each_band):
    plates = partial(ht.halftone_plates, CMYK * np.uint16(251), "bayer", channels="cmyk", **options)
    assert plates(threads=3) == plates()


def test_black_that_depends_on_the_rows_above_is_the_same(profiles, a_new_engine_for_each_band):
    shadows = np.zeros((40, 50, 3), np.uint8)
    shadows[:3] = 30
    options = {"profile": profiles / "default_cmyk.icc", "method": "bayer"}
    alone = ht.halftone(shadows, **options)
    assert ht.halftone(shadows, threads=3, **options).tobytes() == alone.tobytes()


def document(count=7):
    first, *rest = (Image.fromarray(np.roll(RGB, n, axis=1)[n:]) for n in range(count))
    return saved(first, "TIFF", compression="tiff_lzw", save_all=True, append_images=rest)


@pytest.mark.parametrize(
    "options",
    [{}, {"inks": "cmyk", "levels": 3}, {"palette": ["white", "red", "white", "black", "blue"]}],
)
def test_pages_are_the_same_whether_or_not_they_are_done_ahead(monkeypatch, tmp_path, options):
    def halftones(threads):
        made = ht.halftone_pages(tmp_path / "in.tif", threads=threads, **options)
        return [page.tobytes() for page in made]

    (tmp_path / "in.tif").write_bytes(document())
    alone = halftones(1)
    assert len(alone) == 7 and halftones(3) == alone
    monkeypatch.setattr(pages, "_MOST_BYTES_HELD", 220)  # the first of one ink are too large
    assert halftones(3) == alone


def test_each_worker_takes_a_page(monkeypatch):
    three_at_once, packed_page = threading.Barrier(3, timeout=30), pages._packed_page

    def meet(*arguments):
        three_at_once.wait()
        return packed_page(*arguments)

    monkeypatch.setattr(pages, "_packed_page", meet)
    shares = []
    made = list(ht.halftone_pages(io.BytesIO(document(6)), threads=3, progress=shares.append))
    assert len(made) == shares.count(1) == 6


def test_a_page_too_large_to_hold_is_not_done_ahead(monkeypatch):
    monkeypatch.setattr(pages, "_MOST_BYTES_HELD", 100)
    monkeypatch.setattr(pages, "_packed_page", lambda *_: pytest.fail("it was done ahead"))
    assert len(list(ht.halftone_pages(io.BytesIO(document(3)), threads=3))) == 3


def test_a_page_done_ahead_stops_with_its_job(monkeypatch):
    made, packed_page = [], pages._packed_page

    def stopped_at_once(page, plan, stop):
        stop.set()
        made.extend(packed_page(page, plan, stop))
        raise KeyboardInterrupt

    monkeypatch.setattr(pages, "_packed_page", stopped_at_once)
    with pytest.raises(KeyboardInterrupt):
        list(ht.halftone_pages(io.BytesIO(document(2)), threads=2))
    assert not made


def test_two_workers_never_share_an_engine(monkeypatch):
    both_at_once, streams, push = threading.Barrier(2, timeout=30), [], runner.Stream.push

    def meet(stream, band):
        streams.append(stream)
        if len(streams) <= 2:
            both_at_once.wait()
        return push(stream, band)

    monkeypatch.setattr(runner.Stream, "push", meet)
    ht.halftone(RGB, "bayer", inks="cmy", threads=2)
    assert streams[0] is not streams[1]


def test_the_pages_before_a_damaged_one_still_come():
    data = bytearray(document())
    with tifffile.TiffFile(io.BytesIO(data)) as opened:
        start = opened.pages[3].dataoffsets[0]
    data[start : start + 50] = b"\xff" * 50
    made = []
    with pytest.raises(ValueError, match="damaged"):
        made.extend(ht.halftone_pages(io.BytesIO(data), threads=4))
    assert len(made) == 3


def test_a_job_that_is_stopped_leaves_no_threads():
    def stop(done):
        if done > 0.3:
            raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        ht.halftone(io.BytesIO(document(1)), inks="cmy", threads=4, progress=stop)
    unfinished = ht.halftone_pages(io.BytesIO(document()), threads=4)
    next(unfinished)
    unfinished.close()
    for thread in set(threading.enumerate()) - before:
        thread.join(10)
        assert not thread.is_alive()


@pytest.mark.parametrize("name", ["{ink}.tif", "all.tif", "{page}.png", "all.pam", "all.raw"])
def test_the_commands_files_are_the_same(cli, tmp_path, name):
    def files(threads):
        (folder := tmp_path / str(threads)).mkdir()
        cli("render", "in.tif", folder / name, "--inks", "cmyk", "--dpi", 99, "--threads", threads)
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    (tmp_path / "in.tif").write_bytes(document(1 if "ink" in name else 3))
    assert files(1) == files(4) != {}


@pytest.mark.parametrize(
    ("words", "counts"),
    [("a.png", [6]), ("a.png b.png", [3, 3]), ("a.png b.png --jobs 1", [6, 6])],
)
def test_the_commands_files_share_the_allowed_cores(monkeypatch, cli, tmp_path, words, counts):
    for name in "a.png", "b.png":
        Image.fromarray(GRAY).save(tmp_path / name)
    made = []
    monkeypatch.setattr(_cores, "allowed", lambda: 6)
    monkeypatch.setattr("halftone_c.cli.render.Workers", lambda n: made.append(n) or Workers(n))
    names, _, flags = words.partition(" --")
    cli("render", *names.split(), "{name}.pbm", *(f"--{flags}".split() if flags else ()))
    assert made == counts


def test_the_library_starts_no_thread_unless_asked(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert len(list(ht.halftone_pages(io.BytesIO(document(2)), inks="cmyk"))) == 2


@pytest.mark.parametrize("count", [1, 3])
def test_a_limit_on_threads_is_explained(monkeypatch, cli, tmp_path, count):
    def refuse(_thread):
        raise RuntimeError("can't start new thread")

    (tmp_path / "in.tif").write_bytes(document(count))
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert "lower --threads" in cli("render", "in.tif", "out.tif", "--threads", 2, fails=True)
    cli("render", "in.tif", "out.tif", "--threads", 1)
