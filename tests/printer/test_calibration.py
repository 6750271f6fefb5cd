from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import halftone_c as ht
from bench.measures import drawn_coverage

CSV = "coverage,density\n0,0.05\n25,0.3\n50,0.62\n100,1.5\n"
LIGHT = 10 ** -np.array([0.05, 0.3, 0.62, 1.5])
PRINTED = (LIGHT[0] - LIGHT) / (LIGHT[0] - LIGHT[-1])
GERMAN = CSV.replace(",", ";").replace(".", ",")
CGATS = """CGATS.17
DESCRIPTOR "a wedge"
BEGIN_DATA_FORMAT
SAMPLE_ID SAMPLE_NAME CMYK_C CMYK_K {field}
END_DATA_FORMAT
BEGIN_DATA
{rows}
9 "an overprint" 50 50 1
END_DATA
"""


def table(heading, steps, values):
    return heading + "\n" + "".join(f"{s},{v}\n" for s, v in zip(steps, values, strict=True))


def cgats(field, values):
    rows = (
        f'1 "patch A" 0 {s} {v} # measured' for s, v in zip((0, 25, 50, 100), values, strict=True)
    )
    return CGATS.format(field=field, rows="\n".join(rows))


@pytest.mark.parametrize(
    "data",
    [
        CSV.encode(),
        CSV.encode("utf-8-sig"),
        CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CSV.replace("\n", "\r").encode("utf-16-be"),
        ("sep=;\nGraukeil f\u00fcr Drucker 2;\n;\n" + GERMAN + ";\n\n").encode("cp1252"),
        b'"Coverage (%)","Density"\n"0 %","0,05"\n"25%","0,3"\n\n"100%","1,5"\n"50%","0,62"\n',
        table("tint,Reflectance", (0, 0.25, 0.5, 1), LIGHT).encode(),
        table("%,L*", (0, 25, 50, 100), 116 * np.cbrt(LIGHT) - 16).encode(),
        cgats("D_VIS", -np.log10(LIGHT)).encode(),
        cgats("LAB_L", 116 * np.cbrt(LIGHT) - 16).encode("utf-16"),
    ],
    ids=range(10),
)
def test_spreadsheet_forms_read_alike(tmp_path, data):
    (tmp_path / "wedge.csv").write_bytes(data)
    [wedge] = ht.printer.read_measurements(tmp_path / "wedge.csv")
    assert list(wedge.nominal) == [0, 0.25, 0.5, 1] and wedge.printed == pytest.approx(PRINTED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no heading"),
        (CSV.split("\n", 1)[1], "no heading"),
        (CSV.replace(".", ","), "line 2 has more columns.*decimal commas"),
        (CSV.replace("0.3", "n/a"), "line 3.*'n/a'"),
        (CSV.replace("0.3", ""), "line 3"),
        (CSV.replace("0.3", "30"), "density must be"),
        (CSV.replace("0.3", "1.3"), "slip"),
        (CSV.replace("100,", "90,"), "solid"),
        (CSV.replace("density", "reflectance"), "darker"),
        ("coverage,density,L*\n0,0,90\n", "--quantity"),
        (cgats("D_VIS", LIGHT)[:-10], "END_DATA"),
    ],
)
def test_ambiguity_is_named(tmp_path, text, message):
    (tmp_path / "wedge.csv").write_text(text)
    with pytest.raises(ValueError, match=f"wedge.csv: .*{message}"):
        ht.printer.read_measurements(tmp_path / "wedge.csv")


@pytest.mark.parametrize("fit", ["curve", "rho"])
def test_from_wedge_to_corrected_print(cli, fit):
    """With a simulated printer and densitometer."""

    def printed(name):
        with Image.open(name) as image:
            return drawn_coverage(~np.asarray(image), 1.3, 16)

    cli("wedge", "wedge.png", "--method", "blue-noise", "--dpi", 200, "--steps", 11)
    page = printed("wedge.png")
    patches = ndimage.find_objects(
        ndimage.label(
            ndimage.binary_opening(ndimage.binary_fill_holes(page > 0.5), np.ones((30, 30)))
        )[0]
    )
    densities = [-np.log10(0.9 - 0.85 * page[patch][6:-6, 6:-6].mean()) for patch in patches]
    heading, *rows = Path("wedge.csv").read_text().splitlines()
    Path("wedge.csv").write_text("\n".join([heading, *map("{}{}".format, rows, densities)]))
    cli(
        "calibrate",
        "wedge.csv",
        "printer.json",
        "--fit",
        fit,
        *["--method", "blue-noise"] * (fit == "rho"),
    )
    if fit == "rho":
        assert ht.printer.load("printer.json").rho == pytest.approx(1.3, abs=0.015)
    Image.new("L", (256, 256), 188).save("half.png")
    cli("render", "half.png", "out.png", "--method", "blue-noise", "--printer", "printer.json")
    assert printed("out.png").mean() == pytest.approx(0.497, abs=0.01)
    assert "left as it is" in cli("wedge", "wedge.png")


def test_each_ink_gets_its_own_curve(tmp_path):
    rows = (
        f"{ink},{s},{v}"
        for ink, mid in (("Y", 40), ("cyan", 20), ("m", 30))
        for s, v in ((0, 100), (50, mid), (100, 0))
    )
    (tmp_path / "wedge.csv").write_text("ink,coverage,reflectance\n" + "\n".join(rows))
    curve = ht.printer.fit_curve(ht.printer.read_measurements(tmp_path / "wedge.csv"))
    assert [curve.printed(0.5, ink) for ink in range(3)] == pytest.approx([0.8, 0.7, 0.6])
