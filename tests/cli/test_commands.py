"""Every method through render, and the commands other than render."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.harness import photograph
from halftone_c.cli.main import build_parser
from tests.cli.terminal import interrupt_after_bars


@pytest.fixture
def photo(tmp_path):
    image = Image.fromarray(photograph("chelsea", "RGB", (120, 80)))
    image.save(tmp_path / "in.png")
    return image


@pytest.mark.parametrize(
    "method", sorted(set(ht.METHODS) - {"mask", "diffusion", "atkinson", "threshold"})
)
def test_every_method_prints_a_picture_at_its_tone(cli, photo, method):
    cli(
        "render",
        "in.png",
        "out.tif",
        "--method",
        method,
        "--rho",
        1.2,
        "--inks",
        "cmy",
        "--width",
        360,
    )
    with Image.open("out.tif") as image:
        assert image.size == (360, 240)
    assert (
        abs(json.loads(cli("compare", "in.png", "out.tif", "--rho", 1.2, "--json"))["tone_error"])
        < 0.01
    )


def test_every_methods_option_has_a_flag():
    flags = set(vars(build_parser("render").parse_args(["render", "a", "b"])))
    assert {option for method in ht.METHODS.values() for option in method.options} <= flags


def test_clustered_dot_flags_and_the_sheet_of_stages(cli, photo):
    cli(
        "render",
        "in.png",
        "out.png",
        "--method=clustered-dot",
        "--dpi=600",
        "--lpi=50",
        "--angle=30",
        "--shape=line",
    )
    expected = ht.threshold(
        ~np.asarray(photo.convert("L")), ht.masks.clustered_dot(50, 30, 600, shape="line")
    )
    with Image.open("out.png") as image:
        np.testing.assert_array_equal(image, expected == 0)
    cli("render", "in.png", "out.tif", "--method=ccds", "--stages=stages.png")
    with Image.open("stages.png") as sheet:
        assert np.asarray(sheet)[18:338, :480].mean((0, 1)).argsort().tolist() == [
            2,
            1,
            0,
        ]  # a tabby


@pytest.mark.parametrize(
    ("flags", "design"),
    [
        ("--size 24x16 --seed 2", lambda: ht.masks.blue_noise((16, 24), seed=2)),
        (
            "--method mitsa-parker --size 16 --k 0.6",
            lambda: ht.masks.blue_noise(16, method="mitsa-parker", k=0.6),
        ),
        (
            "--method jointly-blue --size 16 --ink-colors red,black",
            lambda: ht.masks.jointly_blue(16, ink_colors=[[1, 0, 0], [0, 0, 0]]),
        ),
        (
            "--method green-noise --size 16 --inks 2 --cluster-size 2,4 --overlap increased",
            lambda: ht.masks.green_noise(16, inks=2, cluster_size=(2, 4), overlap="increased"),
        ),
        (
            "--method clustered-dot --lpi 75 --dpi 300 --inks 4",
            lambda: ht.masks.clustered_cmyk(75, 300),
        ),
        (
            "--from bayer --dot-gain 15",
            lambda: ht.masks.bayer().compensated(ht.ToneCurve.from_dot_gain(15)),
        ),
    ],
)
def test_mask_designs_what_python_does(cli, flags, design):
    cli("mask", "out.npz", *flags.split())
    assert ht.Mask.load("out.npz") == design()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["blue-noise --size 2048", "green-noise --size 512 --inks 8"])
def test_mask_shows_progress_and_stops_on_ctrl_c(tmp_path, command_environment, method):
    words = f"mask out.npz --method {method}"
    status, _ = interrupt_after_bars(2, words, cwd=tmp_path, env=command_environment)
    assert status == 130
    assert not os.listdir(tmp_path)


@pytest.mark.slow
def test_inspect_draws_a_row_for_each_coverage(cli):
    assert "128x128, 4 ink(s)" in cli("inspect", "green-noise", "--coverages", "0.1,0.5")
    with Image.open("green-noise-chart.png") as chart:
        assert chart.size == (1500, 540)


def test_compare_gives_scielab_and_its_map(cli, photo):
    cli("render", "in.png", "out.png", "--inks", "cmy", "--linear")
    report = cli(
        "compare",
        "in.png",
        "out.png",
        "--linear",
        "--samples-per-degree",
        30,
        "--json",
        "--map",
        "map.png",
    )
    with Image.open("out.png") as dots, Image.open("map.png") as shades:
        expected = ht.metrics.scielab(photo, dots, samples_per_degree=30)
        np.testing.assert_allclose(np.asarray(shades) / 10, np.minimum(expected, 25.5), atol=0.1)
    assert json.loads(report)["scielab_mean"] == pytest.approx(expected.mean(), abs=0.01)
    cli("render", "in.png", "plain.png", "--method", "blue-noise")
    assert (
        json.loads(cli("compare", "in.png", "plain.png", "--rho", 1.25, "--json"))["tone_error"]
        > 0.05
    )


def test_proof_draws_round_dots_in_ink_colours(cli):
    Path("dot.pbm").write_bytes(b"P1 5 3 00000 00010 00000")
    assert "simulated" in cli(
        "proof",
        "dot.pbm",
        "out.png",
        "--scale=40",
        "--crop",
        2,
        0,
        3,
        3,
        "--ink-colors=red",
        "--rho=1.2",
    )
    with Image.open("out.png") as image:
        pixels = np.asarray(image)
    radius = np.hypot(*np.indices((120, 120)) - 59.5) / 40
    assert (pixels[radius < 0.82] == (255, 0, 0)).all() and (pixels[radius > 0.88] == 255).all()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("mask out.npz --lpi 60", "lpi does not apply"),
        ("mask none/out.npz", "folder does not exist"),
        ("mask out.png --rho 1.2", "use .npz"),
        ("mask out.h --from bayer --name a;b", "name must be"),
        ("mask out.h --from blue-noise --format pappl", "16x16"),
        ("inspect missing.npz", "missing.npz: No such file"),
        ("proof in.png out.png", "in.png: it has tones"),
        ("calibrate in.png out.json", "in.png: this is not a text file"),
        ("render in.png out.png --printer in.png", "in.png: "),
        ("render in.png out.png --method clustered-dot --lpi 300", "limit is 240"),
    ],
)
def test_failures_are_one_line_and_leave_nothing(cli, photo, words, message):
    assert message in cli(*words.split(), fails=True)
    assert os.listdir() == ["in.png"]
