"""A PDF's pages on several threads, and in several processes."""

import io
import itertools
import sys
from contextlib import closing

import numpy as np
import pikepdf
import pytest

import halftone_c as ht
from halftone_c._native import decoded_rows
from halftone_c.reading.orientation import Orientation
from halftone_c.reading.pdf import drawing, processes
from tests.reading import pdfs
from tests.reading.files import result

THIN_CLIP = "10 10 m 90 10.01 l 90 10.02 l h 5 20 m 60 20 l 30 60 l h W n"


def document(count):
    whole = pikepdf.new()
    for number in range(count):
        content = f"0.9 0.3 0.{number} rg {10 * number} 5 50 50 re f {THIN_CLIP} 0 g {pdfs.FILL}"
        whole.pages.extend(pikepdf.open(io.BytesIO(pdfs.document(content))).pages)
    whole.save(file := io.BytesIO())
    return file.getvalue()


def request(number, as_luma=False):
    return drawing.Request(number, (144, 96), Orientation(), "auto", as_luma)


def test_luma_is_the_pipelines_own(rng):
    canvas = rng.integers(0, 256, (200, 503, 4), np.uint8)
    canvas[::2, 20:300] = 255
    canvas[::6, 20:300] = 255, 254, 255, 255  # whose luma is 254
    canvas[2::6, 20:300] = 255, 255, 254, 255  # and 255
    canvas[1::2, 20:300, :3] = canvas[1::2, 20:300, :1]
    for channel in range(3):
        canvas[channel::7, 150, channel] = 0
    expected = result(canvas[..., :3], method="threshold", levels=256)
    luma = np.empty(expected.size, np.uint8)
    decoded_rows.take_luma(canvas.reshape(-1), luma)
    np.testing.assert_array_equal(luma, expected.ravel())
    assert canvas.min() == 255


@pytest.mark.parametrize("options", [{}, {"invert": True}, {"sharpen": 2}, {"levels": 4}])
def test_a_page_as_luma_gives_the_dots_of_its_colours(monkeypatch, options):
    monkeypatch.setattr(drawing, "_PIXELS_AT_ONCE", 5000)  # so that canvases are reused
    data = document(3)
    as_luma = list(ht.halftone_pages(io.BytesIO(data), dpi=72, threads=3, **options))
    monkeypatch.setattr("halftone_c._tables.Tables.needs_only_luma", False)
    np.testing.assert_array_equal(
        as_luma, list(ht.halftone_pages(io.BytesIO(data), dpi=72, **options))
    )


def test_another_process_draws_while_this_one_is_busy(monkeypatch, tmp_path):
    monkeypatch.setattr(processes, "_START_SECONDS", 0)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "numpy.py").write_text("raise SystemExit")  # which must not be imported
    monkeypatch.setattr("sys.path", [each for each in sys.path if each])
    data = document(3)
    with drawing.Document(data) as own:
        team = processes.Team(own, data, 2)
        busy = team.draw(request(0))
        next(busy)
        for number, as_luma in itertools.product([1, 2], [False, True]):
            losses, *slabs = team.draw(request(number, as_luma))
            own_losses, own_slab = own.draw(request(number, as_luma))
            assert losses == own_losses and losses.has_thin_clip
            np.testing.assert_array_equal(np.concatenate(slabs), own_slab)

        [other] = team._started
        other._child.kill()
        with pytest.raises(ValueError, match="drew page 2 has ended"):
            list(team.draw(request(1)))
        busy.close()
        assert len(list(team.draw(request(1)))) == 2
        team.close()


def test_a_short_document_starts_no_process(monkeypatch, cli, tmp_path):
    monkeypatch.setattr(processes, "_START_SECONDS", 60)
    monkeypatch.setattr(processes, "_Process", lambda *_: pytest.fail("a process was started"))
    (tmp_path / "in.pdf").write_bytes(document(4))
    flags = "--dpi", 99, "--resample", "smooth", "--threads"
    for threads in 1, 3:
        cli("render", "in.pdf", f"{threads}.pbm", *flags, threads)
    assert (tmp_path / "1.pbm").read_bytes() == (tmp_path / "3.pbm").read_bytes()


def test_an_error_in_another_process_is_raised_in_this_one(monkeypatch):
    monkeypatch.setattr(processes, "_START_SECONDS", 0)
    data = document(1)
    with drawing.Document(data) as own, closing(processes.Team(own, data, 2)) as team:
        with closing(team.draw(request(0))) as busy:
            next(busy)
            with pytest.raises(ValueError, match="load page"):
                list(team.draw(request(-1)))
        assert team._started
