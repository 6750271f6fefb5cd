import numpy as np
import pytest
from PIL import Image

import halftone_c as ht


def random_mask(rng, *shape):
    return ht.Mask.from_values(rng.random(shape))


def by_definition(coverage, ranks, origin=(0, 0), levels=2):
    rows = (np.arange(coverage.shape[0]) + origin[0]) % ranks.shape[0]
    columns = (np.arange(coverage.shape[1]) + origin[1]) % ranks.shape[1]
    full, cells = np.iinfo(coverage.dtype).max, ranks.shape[0] * ranks.shape[1]
    whole, part = np.divmod(coverage.astype(np.int64) * (levels - 1), full)
    return whole + ((2 * ranks[np.ix_(rows, columns)] + 1) * full < 2 * cells * part)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("levels", [2, 3, 16, 256])
@pytest.mark.parametrize("shape", [(1, 1), (7, 13), (256, 256), (5, 9, 4)])
def test_follows_the_definition(rng, on_every_tier, dtype, levels, shape):
    mask = random_mask(rng, *shape)
    coverage = rng.integers(0, np.iinfo(dtype).max, (40, 333, *shape[2:]), dtype, endpoint=True)
    dots = on_every_tier(lambda: ht.threshold(coverage, mask, origin=(-3, 1000), levels=levels))
    np.testing.assert_array_equal(dots, by_definition(coverage, mask.ranks, (-3, 1000), levels))


def test_every_level_keeps_its_tone(rng):
    mask = random_mask(rng, 64, 64)
    for level in range(256):
        tone = ht.threshold(np.full((64, 64), level, np.uint8), mask).mean()
        assert abs(tone * 255 - level) <= (0.05 if 0 < level < 255 else 0)


@pytest.mark.parametrize(("levels", "bits"), [(2, 1), (3, 2), (4, 2), (5, 4), (16, 4), (17, 8)])
def test_packed_rows_hold_the_same_levels(rng, levels, bits):
    coverage = rng.random((9, 301, 3))
    plain = ht.threshold(coverage, "bayer", levels=levels).transpose(2, 0, 1)
    low_bits = np.unpackbits(plain[..., None], axis=-1)[..., -bits:].reshape(3, 9, -1)
    packed = ht.threshold(coverage, "bayer", levels=levels, packed=True)
    np.testing.assert_array_equal(packed, np.packbits(low_bits, axis=-1))


def test_tiles_and_threads_join_up(rng):
    coverage, mask = rng.random((900, 400)), random_mask(rng, 11, 6)
    whole = ht.threshold(coverage, mask)
    np.testing.assert_array_equal(ht.threshold(coverage, mask, threads=3), whole)
    tile = ht.threshold(coverage[17:, 29:], mask, origin=(17, 29))
    np.testing.assert_array_equal(tile, whole[17:, 29:])


def test_one_plane_is_shifted_for_each_ink(rng):
    dots = ht.threshold(np.full((32, 32, 16), 0.5), random_mask(rng, 32, 32))
    assert len({plane.tobytes() for plane in dots.transpose(2, 0, 1)}) == 16
    assert (dots.mean(axis=(0, 1)) == 0.5).all()


def test_types_strides_and_byte_orders_agree(rng):
    coverage = rng.integers(0, 256, (30, 200, 4), np.uint8)
    wide = coverage.astype(np.uint16) * 257
    misaligned = np.frombuffer(b"\0" + wide.tobytes(), np.uint16, offset=1).reshape(wide.shape)
    backwards = coverage[::-1, ::-1, ::-1].copy()[::-1, ::-1, ::-1]
    twins = [wide, wide.astype(">u2"), misaligned, backwards, np.asfortranarray(coverage)]
    twins += [coverage / 255, (coverage / 255).astype(">f4")]
    expected = ht.threshold(coverage, "bayer")
    for twin in twins:
        out = np.empty((30, 400, 4), np.uint8)[:, ::-2]
        assert ht.threshold(twin, "bayer", out=out) is out
        np.testing.assert_array_equal(out, expected)


@pytest.mark.parametrize("shape", [(0, 5), (5, 0), (0, 0, 3)])
def test_empty_arrays_give_empty_dots(shape):
    assert ht.threshold(np.zeros(shape), "bayer").shape == shape


GRAY = np.zeros((4, 16), np.uint8)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"coverage": np.full((2, 2), np.nan)}, ValueError, "NaN.*0 to 1"),
        ({"coverage": np.full((2, 2), 255.0)}, ValueError, "255.0.*0 to 1"),
        ({"coverage": np.zeros(4)}, ValueError, r"\(height, width\).*got \(4,\)"),
        ({"coverage": np.zeros((2, 2, 17))}, ValueError, "1 to 16 inks"),
        ({"coverage": np.zeros((2, 2), np.int32)}, TypeError, "uint8.*got int32"),
        ({"coverage": Image.new("L", (2, 2))}, TypeError, r"halftone\(\)"),
        ({"mask": "bayr"}, ValueError, "did you mean 'bayer'"),
        ({"mask": np.zeros((2, 2))}, TypeError, r"Mask\(ranks\)"),
        ({"mask": ht.Mask(np.zeros((1, 1, 3), int))}, ValueError, "3 planes"),
        ({"levels": 257}, ValueError, "2 to 256, got 257"),
        ({"origin": 3}, ValueError, r"\(row, column\)"),
        ({"threads": 0}, ValueError, "at least 1"),
        ({"packed": "no"}, TypeError, "True or False"),
        ({"out": GRAY}, ValueError, "overlaps"),
        ({"out": np.zeros((4, 16))}, TypeError, "uint8.*got float64"),
        ({"out": GRAY.copy(), "packed": True}, ValueError, r"\(4, 2\), got \(4, 16\)"),
        ({"out": GRAY.copy()[:, ::8], "packed": True}, ValueError, "contiguous"),
        ({"out": np.broadcast_to(np.uint8(0), (4, 16))}, ValueError, "read-only"),
    ],
)
def test_bad_arguments_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        ht.threshold(**{"coverage": GRAY, "mask": "bayer", **arguments})


def test_an_unknown_tier_is_explained(monkeypatch):
    monkeypatch.setenv("HALFTONE_CPU", "avx9")
    with pytest.raises(ValueError, match="'avx9': use scalar"):
        ht.cpu_tier()
