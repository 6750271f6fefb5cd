from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from skimage.color import xyz2lab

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
        ("coverage,density,L*\n0,0,90\n", "choose with quantity"),
        (cgats("D_VIS", LIGHT)[:-10], "END_DATA"),
    ],
)
def test_ambiguity_is_named(tmp_path, text, message):
    (tmp_path / "wedge.csv").write_text(text)
    with pytest.raises(ValueError, match=f"wedge.csv: .*{message}"):
        ht.printer.read_measurements(tmp_path / "wedge.csv")


def test_the_command_names_its_flag_for_an_ambiguous_file(cli):
    Path("wedge.csv").write_text("coverage,density,L*\n0,0,90\n")
    assert "choose with --quantity" in cli("calibrate", "wedge.csv", "out.json", fails=True)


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


def test_repeated_patches_are_averaged(tmp_path):
    (tmp_path / "wedge.csv").write_text("tint,r\n0,91\n50,33\n100,9\n0,89\n50,27\n100,11\n")
    [wedge] = ht.printer.read_measurements(tmp_path / "wedge.csv")
    assert wedge.printed == pytest.approx([0, 0.75, 1])


def test_each_ink_gets_its_own_curve(tmp_path):
    rows = (
        f"{ink},{s},{v}"
        for ink, mid in (("Y", 40), ("cyan", 20), ("m", 30))
        for s, v in ((0, 100), (50, mid), (100, 0))
    )
    (tmp_path / "wedge.csv").write_text("ink,coverage,reflectance\n" + "\n".join(rows))
    curve = ht.printer.fit_curve(ht.printer.read_measurements(tmp_path / "wedge.csv"))
    assert [curve.printed(0.5, ink) for ink in range(3)] == pytest.approx([0.8, 0.7, 0.6])


def test_a_curve_is_fitted_through_noisy_measurements():
    """Steps that measure out of order are pooled at their mean, and not raised to the darker."""
    nominal = np.array([0, 16, 32, 96, 128, 192, 224, 256]) / 256
    measured = np.array([0, -0.01, 0.2, 0.62, 0.56, 0.9, 1.02, 1])
    curve = ht.printer.fit_curve([ht.printer.Measurements(nominal, measured)])
    assert curve.printed(nominal) == pytest.approx([0, 0, 0.2, 0.59, 0.59, 0.9, 1, 1], abs=1e-6)


def test_each_ink_gets_its_own_rho_from_noisy_measurements(rng):
    nominal, rhos = np.array([0, 0.15, 0.4, 0.7, 1]), (1.1, 1.35)
    patches = [ht.diffuse(np.full((60, 90), tone)) for tone in nominal]
    wedges = []
    for rho in rhos:
        printed = np.array([drawn_coverage(dots, rho, 16).mean() for dots in patches])
        wedges.append(ht.printer.Measurements(nominal, printed + rng.normal(0, 0.004, 5)))
    printer, miss = ht.printer.fit_rho(wedges)
    assert printer.rho == pytest.approx(rhos, abs=0.015) and 0.001 < miss < 0.008
    assert ht.printer.fit_rho(wedges, ht.diffuse) == (printer, miss)


def chart(fields, rows):
    data = "\n".join(" ".join(f"{value:g}" for value in row) for row in rows)
    return f"BEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nBEGIN_DATA\n{data}\nEND_DATA\n"


def half_tones(tmp_path, text):
    (tmp_path / "chart.txt").write_text(text)
    return [wedge.printed[1] for wedge in ht.printer.read_measurements(tmp_path / "chart.txt")]


SOLIDS = np.array([[15.0, 22.9, 52.9], [33.0, 16.8, 15.0], [69.2, 74.2, 7.0]])  # XYZ of C, M, Y
PAPER = np.array([84.5, 87.6, 74.6])


def patches(measure):
    """Each of CMY at 0, 50 and 100%, where half covers 60, 63 and 66%."""
    for ink, share in enumerate((0.6, 0.63, 0.66)):
        for step, area in (0, 0), (50, share), (100, 1):
            yield step * np.eye(3)[ink], measure(ink, area)


def lab_of(ink, area):
    return xyz2lab((PAPER + area * (SOLIDS[ink] - PAPER)) / 100, "D50")


def test_cielab_goes_through_xyz(tmp_path):
    rows = [(*cmy, *lab) for cmy, lab in patches(lab_of)]
    found = half_tones(tmp_path, chart("CMY_C CMY_M CMY_Y LAB_L LAB_A LAB_B", rows))
    assert found == pytest.approx([0.6, 0.63, 0.66], abs=1e-3)
    table = "".join(f"y,{row[2]},{row[3]},{row[4]},{row[5]}\n" for row in rows[6:])
    assert half_tones(tmp_path, "ink,coverage,L*,a*,b*\n" + table) == pytest.approx([0.66])
    with pytest.raises(ValueError, match="hardly sees yellow"):
        half_tones(tmp_path, chart("CMY_C CMY_M CMY_Y LAB_L", [row[:4] for row in rows]))


@pytest.mark.parametrize("name", ["SPECTRAL_NM{}", "SPECTRAL_{}", "SPEC_{}", "nm{}"])
def test_spectra_are_read_where_each_ink_absorbs(tmp_path, name):
    nm = np.arange(380, 731, 10)
    absorbs = [nm > 570, (nm > 500) & (nm < 600), nm < 510]

    def spectrum(ink, area):  # far from its band an ink does something else entirely
        elsewhere = 0.1 * (0 < area < 1) * (nm < 420, nm > 690, nm > 600)[ink]
        return 0.9 - 0.8 * area * absorbs[ink] - elsewhere

    fields = "CMY_C CMY_M CMY_Y " + " ".join(map(name.format, nm))
    rows = [(*cmy, *values) for cmy, values in patches(spectrum)]
    assert half_tones(tmp_path, chart(fields, rows)) == pytest.approx([0.6, 0.63, 0.66], abs=0.003)


@pytest.mark.parametrize("white", [100, 255])
def test_wedges_for_a_driver_that_takes_rgb(tmp_path, white):
    fields = "RGB_R RGB_G RGB_B LAB_L LAB_A LAB_B"
    rows = [(*white * (1 - cmy / 100), *lab) for cmy, lab in patches(lab_of)]
    assert half_tones(tmp_path, chart(fields, rows)) == pytest.approx([0.6, 0.63, 0.66], abs=1e-3)
    grays = [(value, value, value, y) for value, y in ((white, 90), (white / 2, 20), (0, 2.5))]
    assert half_tones(tmp_path, chart("RGB_R RGB_G RGB_B XYZ_Y", grays)) == pytest.approx([0.8])


def test_bad_json_gets_its_line(tmp_path):
    (tmp_path / "printer.json").write_text('{\n"format": 1,\n"rho" 1.2}')
    with pytest.raises(ValueError, match="line 3, column 7"):
        ht.printer.load(tmp_path / "printer.json")
