"""What each page's examples must leave behind, read by Pillow and compared with the photograph.

Each function runs in the examples' folder. It gets what they printed, and their Python variables.
"""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageOps

import halftone_c as ht
from bench.pages import PANEL
from tests.project.example_pictures import (
    PURE_PANEL,
    assert_keeps_values,
    assert_overprints_right,
    assert_prints_right,
    assert_resembles,
    assert_same_tones,
    colours_of,
    gray_of,
    ink_of,
    light_of,
    luminance_of,
    on_the_panel,
    opened,
    photo,
    plates,
    ruling,
)


def array_in(name):
    """The numbers of a C header's longest array."""
    body = max(re.findall(r"= \{(.*?)\};", Path(name).read_text(), re.DOTALL), key=len)
    return np.array([int(number, 0) for number in re.findall(r"\b\d\w*", body)])


def four_bit_pixels(packed):
    return np.stack([packed >> 4, packed & 15], axis=1).ravel()


def readme(printed, variables):
    assert_keeps_values(opened("dots.png", (800, 800), "1"))
    assert_keeps_values(opened("small.png", (384, 384), "1"))
    assert_prints_right(opened("label.pbm", (384, 384), "1"), rho=1.25)
    panel = opened("panel.bmp", (400, 300), "RGB")
    assert colours_of(panel) == {(0, 0, 0), (255, 255, 255), (255, 0, 0)}
    assert_resembles(panel, ImageOps.pad(photo(), panel.size, color="white"), gray_of)
    assert_overprints_right(plates("plate-{}.tif", "cmyk", (1800, 1800))[:, ::7])
    assert variables["rows"].shape == (600, 100)
    assert np.unpackbits(variables["rows"]).mean() == pytest.approx(0.25, abs=0.002)


def tutorial(printed, variables):
    assert_keeps_values(opened("first.png", (384, 384), "1"))
    lighter_than_half = gray_of(photo()) >= 0.5
    assert_same_tones(gray_of(opened("threshold.png", (384, 384), "1")), lighter_than_half, 0.03)
    label = opened("label.png", (384, 384), "1")
    assert_prints_right(label, rho=1.25)
    assert variables["label"].tobytes() == label.tobytes()

    top = ImageOps.fit(photo(), (400, 300), centering=(0.5, 0))
    assert_resembles(opened("guess.png", top.size, "P"), top)
    for name in ("panel.png", "best.png"):
        panel = opened(name, top.size, "P")
        assert panel.getpalette() == np.ravel(PURE_PANEL).tolist()
        assert_resembles(on_the_panel(panel), top)

    codes = four_bit_pixels(array_in("frame.h"))
    assert set(codes) == {0, 1, 2, 3, 5, 6}
    assert codes.size == 400 * 300

    cmyk = plates("plate-{}.tif", "cmyk", (1200, 1200))
    assert ruling(cmyk[..., 3], dpi=600) == pytest.approx(60, abs=1)
    assert (ink_of(variables["plates"]["k"]) == cmyk[..., 3]).all()
    proof = opened("plates.png", (1200, 1200)).resize((300, 300), Image.Resampling.NEAREST)
    assert_same_tones(light_of(proof), light_of(photo()), 0.04)
    opened("badge.png", (240, 240))

    suit = plates("riso-{}.tif", ("blue", "pink", "yellow"), (600, 600))[480:560, 60:140]
    blue, pink, yellow = suit.mean(axis=(0, 1))
    assert 2 * blue < min(pink, yellow), "orange is pink and yellow"
    assert_resembles(opened("riso.png", (600, 600)), photo())


def size(printed, variables):
    label = opened("label.pbm", (812, 1218), "1")
    turned = photo().transpose(Image.Transpose.ROTATE_270)
    assert_keeps_values(label, ImageOps.pad(turned, label.size, color="white"))
    panel = opened("panel.png", (800, 480), "L")
    assert set(np.unique(panel)) == {0, 85, 170, 255}
    assert_keeps_values(panel, ImageOps.fit(photo(), panel.size))
    drawn, halftoned = (gray_of(variables[name])[:, :260] for name in ("page", "label"))
    assert drawn.min() == 0 and (halftoned == drawn).all(), "the text is printed dot for dot"


def calibration(printed, variables):
    assert opened("wedge.tif", mode="1").info["dpi"] == (300, 300)
    rows = Path("wedge.csv").read_text().split()
    assert rows == ["ink,coverage,density", *(f"k,{10 * step}," for step in range(11))]

    paper, half, solid = 10 ** -np.array([0.05, 0.86, 1.5])  # from the page's densities
    curve = json.loads(Path("printer.json").read_text())
    nominal, on_paper = curve["nominal"], np.ravel(curve["printed"])
    expected = (paper - half) / (paper - solid)
    assert np.interp(0.5, nominal, on_paper) == pytest.approx(expected, abs=0.005)
    dots_needed = np.interp(1 - luminance_of(photo()), on_paper, nominal)
    assert_same_tones(ink_of(opened("out.tif", (160, 120), "1")), dots_needed, 0.02)

    assert 1.1 < np.mean(json.loads(Path("rho.json").read_text())["rho"]) < 1.414
    assert "poor fit" not in printed


def palettes(printed, variables):
    panel = opened("panel.png", (800, 480), "P")
    assert panel.getpalette() == np.ravel(PURE_PANEL).tolist()
    assert_resembles(on_the_panel(panel), ImageOps.fit(photo(), panel.size))
    black, red = np.moveaxis(plates("label-{}.pbm", ("black", "red"), (160, 120)), 2, 0)
    assert not (black * red).any()
    assert red[95:110, 15:40].mean() > 5 * red[:30, 90:105].mean(), "the suit, beside the wall"
    assert not Path("label-white.pbm").exists()
    grays = four_bit_pixels(np.fromfile("grays.raw", np.uint8)).reshape(600, 800)
    assert_same_tones(grays / 15, gray_of(photo()), 0.02)


def inks(printed, variables):
    riso = opened("riso.png", (160, 120))
    assert {(0, 120, 191), (255, 72, 176), (255, 232, 0), (255, 255, 255)} <= colours_of(riso)
    assert len(colours_of(riso)) == 8, "every overprint of three inks"
    assert_resembles(riso, photo())

    white, red = np.moveaxis(plates("shirt-{}.tif", ("white", "red"), (720, 540)), 2, 0)
    suit, wall, black = np.s_[400:500, 70:180], np.s_[20:130, 400:470], np.s_[310:340, 620:700]
    assert red[suit].mean() > 0.5 > 0.15 > red[wall].mean()
    assert min(white[suit].mean(), white[wall].mean()) > 0.2
    assert white[black].mean() < 0.01, "the shirt itself is the black"
    assert ruling(red[:, :540], dpi=720) == pytest.approx(45, abs=2)
    assert_resembles(opened("proof.png", (720, 540), "RGB"), photo())

    ink = {name: ink_of(plate).mean() for name, plate in variables["plates"].items()}
    assert ink["lc"] > ink["c"] and ink["lm"] > 0.1


def fine(printed, variables):
    assert_keeps_values(opened("dots.png", (800, 600), "1"))
    assert_overprints_right(ink_of(opened("inks.tif", (160, 120), "CMYK")), rho=1.25)
    assert_keeps_values(opened("label.pbm", (384, 288), "1"))


def dbs(printed, variables):
    assert_keeps_values(opened("dots.png", (400, 300), "1"))
    grays = opened("grays.png", (400, 300), "L")
    assert set(np.unique(grays)) == set(range(0, 256, 17))
    assert_keeps_values(grays)
    assert_overprints_right(ink_of(opened("inks.tif", (200, 150), "CMYK")), rho=1.25)
    panel = opened("panel.png", (400, 300), "P")
    assert colours_of(panel) == set(PANEL)
    assert_resembles(panel, photo())


def ccds(printed, variables):
    assert_overprints_right(ink_of(opened("out.tif", (160, 120), "CMYK")))
    assert len(np.unique(opened("stages.png", mode="RGB"))) > 100


def command_render():
    assert_overprints_right(ink_of(opened("inks.tif", (160, 120), "CMYK")), within=0.06)
    assert colours_of(opened("red.png")) == {(0, 0, 0), (255, 255, 255), (204, 0, 0)}
    assert_resembles(opened("transfer.png", (384, 288), "1"), ImageOps.mirror(photo()))

    paper = np.unpackbits(np.fromfile("rows.raw", np.uint8), bitorder="little")
    assert_same_tones(paper.reshape(288, 384), gray_of(photo()), 0.02)
    logo = np.unpackbits(np.uint8(array_in("logo.h"))).reshape(64, 128)
    assert_same_tones(1 - logo[:, :85], gray_of(photo()), 0.04)
    assert not logo[:, 86:].any()

    assert_keeps_values(opened("done/photo.png", (160, 120), "L"))
    assert len(list(Path("done").iterdir())) == 2
    assert len(list(Path().glob("page*.tif"))) == 8
    square = 0.5 * (99 * 150 / 72) ** 2  # the gray square's ink, in dots
    assert ink_of(opened("page1-k.tif")).sum() == pytest.approx(square, rel=0.05)
    assert not ink_of(opened("page2-k.tif")).any()


def command(printed, variables):
    command_render()

    assert_prints_right(opened("dots.png", (160, 120), "1"), rho=1.25)
    corner = light_of(opened("print.png", (400, 400), "RGB").resize((80, 80), 0)).mean()
    assert corner == pytest.approx(luminance_of(photo())[:50, :50].mean(), abs=0.03)
    measures = json.loads(re.search(r"\{.*\}", printed)[0])
    assert abs(measures["tone_error"]) < 0.005
    opened("difference.png", (160, 120))

    ranks = np.load("mine.npz")["ranks"].reshape(64, 64)
    thresholds = np.tile((ranks + 0.5) / ranks.size, (2, 3))[:120, :160]
    agree = ink_of(opened("masked.png")) == (thresholds < 1 - gray_of(photo()))
    assert agree.mean() > 0.995
    assert np.load("green.npz")["ranks"].shape == (32, 32, 2)
    assert "sethalftone" in Path("screen.ps").read_text()
    for name in ("chart.png", "demo.png"):
        assert 0.05 < ink_of(opened(name)).mean() < 0.6
    assert str(Path("demo.png").absolute()) in printed


def options(printed, variables):
    assert variables["dots"].size == (384, 288)
    brightened = photo().convert("L").point(lambda value: min(255, round(value * 255 / 230)))
    assert_keeps_values(variables["dots"], brightened)


def python(printed, variables):
    label = opened("label.png", (384, 288), "1")
    assert label.info["dpi"] == pytest.approx((203, 203), abs=0.1)
    assert_keeps_values(label)
    sent = np.array(variables["sent"])
    assert sent.shape == (288, 48)
    assert np.unpackbits(sent).mean() == pytest.approx(1 - 200 / 230, abs=0.002)
    assert variables["whole"].mean(axis=(0, 1)) == pytest.approx([1 / 8] * 4, abs=0.002)
    assert variables["rows"].shape == (4, 256, 32)
    lone_dot = np.pi * 1.25**2 / 2  # its area, in pixels
    assert np.unpackbits(variables["rows"]).mean() == pytest.approx(1 / 8 / lone_dot, rel=0.03)


def setups(printed, variables):
    assert_prints_right(opened("label.png", (384, 288), "1"), rho=1.25)
    assert "label_setup[" in Path("label.h").read_text()
    assert bytes(array_in("label.h")[:4].tolist()) == Path("label.hts").read_bytes()[:4]
    assert len(ht.Setup.load("panel.hts").palette) == 3


def drivers(printed, variables):
    assert len(np.unique(array_in("blue.h"))) > 65000
    assert 'map="blue"' in Path("thresholds.xml").read_text()
    assert len(array_in("dither.h")) == 16 * 16
    page = ink_of(opened("page.pbm", mode="1"))
    square = page[-440:-50, 50:440]
    lightened = 0.5**0.8  # by Ghostscript's default transfer function
    assert square.mean() == pytest.approx(1 - lightened, abs=0.01)
    lines = abs(np.fft.fft2(square - square.mean(), norm="forward"))
    assert lines.max() < 0.05, "blue noise, and not Ghostscript's own regular screen"


def formats(printed, variables):
    assert variables["dots"].size == (384, 288)
    assert_keeps_values(variables["dots"])


def embedding(printed, variables):
    extension = variables["extension"]
    assert Path(extension.include_dirs[0], "halftone.h").exists()
    assert list(Path(extension.library_dirs[0]).glob("*halftone.*"))


def c(printed, variables):
    assert set(printed.splitlines()) == {"no error"}


CHECKS = {
    "README.md": readme,
    **{
        f"{check.__name__}.md": check
        for check in (
            *(tutorial, size, calibration, palettes, inks, fine, dbs, ccds, command),
            *(options, python, setups, drivers, formats, embedding, c),
        )
    },
}
