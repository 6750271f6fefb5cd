"""`Pipeline`, array pictures, threads and progress."""

import io
import threading

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.harness import photograph

PHOTO = photograph(mode="RGB", size=(150, 110))
JOBS = [
    {},
    {"width": 64, "height": 64, "rotate": 270},
    {"width": 333, "inks": "cmyk", "printer": ht.ToneCurve.from_dot_gain([10, 15, 20, 25])},
    {"method": "blue-noise", "height": 50, "levels": 4, "origin": (3, 5)},
    {"palette": "black,white,red", "width": 100, "height": 20, "fit": "cover"},
    {"method": "dbs", "width": 40, "annealing": 0},
    {"method": "dot-patterns", "cell": 2},
    {"sharpen": 3, "contrast": 1.3, "mirror": True},
    {"sharpen": 9, "saturation": 1.4, "inks": "cmyk", "width": 70, "height": 90, "rotate": 90},
    {"method": "bayer", "palette": "black,white,red", "sharpen": 2, "mirror": True, "width": 211},
]


def as_dots(image, levels):
    values = np.asarray(image.convert("L") if image.mode == "1" else image)
    if image.mode == "P":
        return values
    return np.rint((values if image.mode == "CMYK" else ~values) / 255 * (levels - 1))


@pytest.mark.parametrize("options", JOBS, ids=str)
def test_any_bands_give_halftones_dots(rng, on_every_tier, options):
    expected = as_dots(ht.halftone(PHOTO, **options), options.get("levels", 2))

    def in_bands(pipeline):
        bands = np.split(PHOTO, np.sort(rng.integers(0, len(PHOTO), 12)))
        return np.concatenate([pipeline.process(band) for band in bands])

    found = on_every_tier(lambda: in_bands(ht.Pipeline(PHOTO.shape, **options)))
    np.testing.assert_array_equal(found, expected)
    pipeline = ht.Pipeline(PHOTO.shape, **options)
    assert (pipeline.height, pipeline.width) == expected.shape[:2]
    pipeline.process(~PHOTO[:40])
    pipeline.reset()
    np.testing.assert_array_equal(in_bands(pipeline), expected)


@pytest.mark.parametrize("options", [{}, {"inks": "cmyk"}, {"method": "ccds"}], ids=str)
def test_packed_rows_are_laid_out_as_diffuse_gives_them(options):
    dots = ht.Pipeline(PHOTO.shape, width=75, **options).process(PHOTO)
    packed = ht.Pipeline(PHOTO.shape, width=75, packed=True, **options).process(PHOTO)
    planes = np.moveaxis(dots, 2, 0) if dots.ndim == 3 else dots
    np.testing.assert_array_equal(packed, np.packbits(planes, axis=-1))


def test_rows_come_out_before_the_picture_ends():
    pipeline = ht.Pipeline((10**6, 100), dpi=200, picture_dpi=100)
    assert len(pipeline.process(np.zeros((50, 100), np.uint8))) > 80
    assert pipeline.dpi == (200, 200)


def test_rows_that_do_not_fit_are_refused():
    pipeline = ht.Pipeline(PHOTO.shape)
    with pytest.raises(ValueError, match=r"shape \(rows, 150, 3\)"):
        pipeline.process(PHOTO[..., 0])
    pipeline.process(PHOTO[:100])
    with pytest.raises(ValueError, match=r"only 10 left.*reset"):
        pipeline.process(PHOTO[:11])


@pytest.mark.parametrize(
    ("array", "options"),
    [
        (PHOTO, {}),
        (PHOTO / 255, {}),
        (np.float32(PHOTO / 255), {}),
        ((PHOTO * np.uint16(257)).astype(">u2"), {}),
        (np.asfortranarray(PHOTO), {}),
        (PHOTO[..., ::-1].copy(), {"channels": "bgr"}),
        (np.dstack([PHOTO[..., ::-1], PHOTO[..., 0] | 255]), {"channels": "bgr"}),
        (np.dstack([~PHOTO, PHOTO[..., 0] & 0]), {"channels": "cmyk"}),
        (PHOTO.astype(int) - 9, {"input_range": (-9, 246)}),
    ],
)
def test_an_array_is_a_picture(array, options):
    expected = ht.halftone(Image.fromarray(PHOTO), inks="cmy")
    assert ht.halftone(array, inks="cmy", **options) == expected


@pytest.mark.parametrize(
    ("picture", "options", "error", "message"),
    [
        (PHOTO.astype(int), {}, TypeError, "astype"),
        (PHOTO * 1.0, {}, ValueError, "outside 0 to 1"),
        (PHOTO.T, {}, ValueError, r"\(height, width, channels\)"),
        (PHOTO[:0], {}, ValueError, "empty"),
        (PHOTO, {"channels": "cmyk"}, ValueError, "width, 4"),
        (Image.fromarray(PHOTO), {"channels": "bgr"}, ValueError, "only to arrays"),
    ],
)
def test_unclear_arrays_are_refused(picture, options, error, message):
    with pytest.raises(error, match=message):
        ht.halftone(picture, **options)


def large_file(kind, **options):
    photo = photograph(mode="RGB", size=(1500, 1300))
    photo[400:700] = 0  # the decoder's progress cannot be seen here
    file = io.BytesIO()
    Image.fromarray(photo).save(file, kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("options", [{}, {"rotate": 90}, {"width": 300, "inks": "cmy"}], ids=str)
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "PPM", "BMP"])
def test_threads_do_not_change_the_dots(kind, options):
    data = large_file(kind, compress_level=1)
    alone, overlapped = (ht.halftone(io.BytesIO(data), threads=n, **options) for n in (1, 2))
    assert alone == overlapped


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "PPM"])
def test_with_threads_dots_are_made_while_the_file_is_read(monkeypatch, kind):
    monkeypatch.setattr("halftone_c._arrays._BAND_SAMPLES", 1 << 14)  # stages work a few ahead
    data, has_dots, waits = large_file(kind, quality=98, compress_level=1), threading.Event(), []

    class Slow(io.BytesIO):
        def read(self, count=-1):
            if self.tell() > 0.8 * len(data) and threading.current_thread().daemon:
                waits.append(has_dots.wait(5))
            return super().read(count)

        read1 = read

    ht.halftone(Slow(data), threads=2, progress=lambda done: done and has_dots.set())
    assert waits and all(waits)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "PPM"])
def test_failures_cross_threads_and_leave_none_behind(kind):
    data, before = large_file(kind, compress_level=1), threading.active_count()
    with pytest.raises(ValueError, match="truncated"):
        ht.halftone(io.BytesIO(data[: len(data) // 2]), threads=2)
    with pytest.raises(ZeroDivisionError):
        ht.halftone(io.BytesIO(data), threads=2, progress=lambda done: 1 / 0)
    assert threading.active_count() == before


@pytest.mark.parametrize("method", ["stucki", "dbs", "dot-patterns", "ccds"])
def test_progress_rises_to_one(method):
    seen = []
    ht.halftone(PHOTO, method, width=2000 if method == "stucki" else 100, progress=seen.append)
    assert len(seen) > 2 and np.diff(seen).min() > -1e-9 and seen[-1] == pytest.approx(1)


@pytest.mark.parametrize("mode", ["1", "L", "RGB", "RGBA", "CMYK"])
@pytest.mark.parametrize("options", [{}, {"levels": 4}, {"palette": "black,white,red"}], ids=str)
def test_pillows_public_interface_is_enough(monkeypatch, mode, options):
    image = Image.fromarray(PHOTO).convert(mode)
    expected = ht.halftone(image, **options)
    monkeypatch.setattr("halftone_c._pillow._paste", lambda *_: False)
    assert ht.halftone(image, **options) == expected


def test_a_cmyk_result_can_be_drawn_on():
    dots = ht.halftone(PHOTO, inks="cmyk")
    dots.load()[0, 0] = (1, 2, 3, 4)
    assert dots.getpixel((0, 0)) == (1, 2, 3, 4)
