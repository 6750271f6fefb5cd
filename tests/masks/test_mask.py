import pickle

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c.storage import archive
from tests.places import SAMPLES


@pytest.mark.parametrize("name", ["mask.npz", "mask.png", "mask"])
@pytest.mark.parametrize("shape", [(1, 1), (256, 256), (9, 14, 5), (4, 4, 1)])
def test_saved_masks_come_back_whole(tmp_path, rng, name, shape):
    mask = ht.Mask.from_values(rng.random(shape), {"note": 'r\u00e9sum\u00e9 "\n\u70b9'})
    mask.save(tmp_path / name)
    for twin in (ht.Mask.load(tmp_path / name), pickle.loads(pickle.dumps(mask))):
        assert twin == mask and twin.info == mask.info


def test_other_programs_read_both_formats(tmp_path):
    mask = ht.masks.bayer(4)
    mask.save(tmp_path / "a.npz")
    mask.save(tmp_path / "a.png")
    with np.load(tmp_path / "a.npz") as stored, Image.open(tmp_path / "a.png") as image:
        np.testing.assert_array_equal(stored["ranks"], mask.ranks)
        np.testing.assert_array_equal(image, mask.ranks * 4096 + 2048)


def test_version_1_files_still_open():
    ranks = np.array([[[0, 5], [2, 4], [4, 3]], [[5, 0], [3, 1], [1, 2]]])
    curve = np.arange(12).reshape(6, 2) * 5000
    for name, expected in (("mask-v1.npz", ht.Mask(ranks, curve)), ("mask-v1.png", ht.Mask(ranks))):
        mask = ht.Mask.load(SAMPLES / name)
        assert mask == expected and mask.info == {"method": "sample"}


@pytest.mark.parametrize("mode", ["L", "P", "RGB", "LA"])
def test_a_foreign_texture_keeps_its_order(tmp_path, rng, mode):
    texture = rng.integers(0, 16, (64, 48), np.uint8) * 17
    Image.fromarray(texture).convert(mode).save(tmp_path / "texture.png")
    ranks = ht.Mask.load(tmp_path / "texture.png").ranks
    assert (np.diff(texture.ravel()[ranks.ravel().argsort()].astype(int)) >= 0).all()
    assert np.nonzero(ranks < 90)[0].mean() == pytest.approx(32, abs=7)  # ties are spread


def test_bayer_is_the_published_matrix():
    published = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]]
    np.testing.assert_array_equal(ht.masks.bayer(4).ranks, published)
    assert ht.masks.bayer((2, 8)).shape == (2, 8)
    with pytest.raises(ValueError, match="powers of two"):
        ht.masks.bayer(6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[0, 0]],), "each of 0..1 once"),
        (([[0, 2**40]],), "each of 0..1 once"),
        (([0, 1],), "shape"),
        (([[0, 1]], [5, 4]), "never fall"),
        (([[0, 1]], [5, 65535]), "65534"),
    ],
)
def test_bad_ranks_are_explained(arguments, message):
    with pytest.raises(ValueError, match=message):
        ht.Mask(*arguments)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--method green-noise --cluster-size 0.5", "--cluster-size must be"),
        ("--method green-noise --overlap increased", "--overlap does not apply"),
        ("--method mitsa-parker --peak 0,1", "the height of --peak must be"),
        ("--method clustered-dot --inks 4 --lattice regular", "needs --lattice irregular"),
        ("--method perceptual --inks 2", "give --ink-colors"),
        ("--method bayer --size 8 --format pappl", "use --size 16"),
        ("--method bayer --rho 2", "for more gain use --dot-gain"),
        ("--method bayer --dot-gain 60", "--dot-gain must be"),
    ],
)
def test_the_commands_errors_name_its_flags(cli, words, message):
    assert message in cli("mask", "out.h", *words.split(), fails=True)


def test_bad_files_are_explained(tmp_path):
    path = tmp_path / "bad.npz"
    makers = {
        "upgrade halftone-c": lambda: archive.write(path, "mask", 2, {}, {}),
        "not a halftone-c mask": lambda: np.savez(path, ranks=np.array([{}])),
        "no ranks": lambda: archive.write(path, "mask", 1, {}, {}),
        "damaged": lambda: path.write_bytes((SAMPLES / "mask-v1.npz").read_bytes()[:-30]),
        "neither": lambda: path.write_bytes(pickle.dumps(ht.masks.bayer(2))),
    }
    for message, make in makers.items():
        make()
        with pytest.raises(ValueError, match=f"bad.npz: .*{message}"):
            ht.Mask.load(path)
