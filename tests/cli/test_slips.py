"""Slips that newcomers make, and the advice that they get."""

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from halftone_c.cli.main import main


@pytest.fixture
def said(tmp_path, monkeypatch, capsys):
    """Runs a command beside in.png, and gives its status and its standard error."""
    monkeypatch.chdir(tmp_path)
    Image.linear_gradient("L").resize((60, 40)).save("in.png")

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, capsys.readouterr().err

    return run


def test_a_negative_turn_goes_anticlockwise(said):
    assert said("render in.png out.png --rotate -90") == (0, "")
    np.testing.assert_array_equal(Image.open("out.png"), ht.halftone("in.png", rotate=270))


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("render in.png out.png --threshold 100", "did you mean --cutoff?"),
        ("render in.png out.png --brightness 1.2", "did you mean --gamma?"),
        ("render in.png out.png --size 800x480", "did you mean --width and --height?"),
        ("proof in.png out.png --palette black,red", "to preview a panel, use render"),
    ],
)
def test_another_programs_flag_leads_to_ours(said, line, advice):
    status, message = said(line)
    assert status == 2 and advice in message


@pytest.mark.parametrize(
    ("name", "advice"), [("threshold", "did you mean 'cutoff'"), ("packed", "use a Pipeline")]
)
def test_another_programs_keyword_leads_to_ours(name, advice):
    with pytest.raises(ValueError, match=advice):
        ht.halftone(np.zeros((2, 2)), **{name: 1})


@pytest.mark.parametrize(
    ("flags", "status", "advice", "advised"),
    [
        ("--rho 1,25", 1, "write 1.25", "--rho 1.25"),
        ("--dot-gain 0.2", 0, "for 20%, write 20", "--dot-gain 20"),
        ("--width 48 --dpi 203", 0, "write 48mm or 48in", "--width 48mm --dpi 203"),
        ("--width 4 --height 6 --dpi 203", 0, "--height 6 counts", "--height 6px --dpi 203"),
    ],
)
def test_a_slip_of_units_gets_advice_that_works(said, flags, status, advice, advised):
    found, message = said(f"render in.png out.png {flags}")
    assert found == status and advice in message
    assert said(f"render in.png out.png {advised}") == (0, "")


def test_a_folder_of_pictures_is_named_before_any_fault_of_the_output(said, tmp_path):
    (tmp_path / "photos").mkdir()
    assert said("render photos out")[1].endswith("name its pictures, as photos/*\n")


@pytest.mark.parametrize(
    ("flags", "is_remarked"), [("--rotate 90", True), ("--width 1in --dpi 200x100", False)]
)
def test_compare_remarks_on_pictures_of_two_shapes(said, flags, is_remarked):
    said(f"render in.png out.png {flags}")
    status, message = said("compare in.png out.png")
    assert status == 0 and ("differ in shape" in message) == is_remarked


def test_proof_remarks_on_a_plate_that_it_leaves_out(said):
    shirt = "--inks red=e03c31 --paper black --underbase"
    said(f"render in.png s-{{ink}}.png {shirt}")
    assert "not in the proof: s-white.png" in said("proof s-{ink}.png out.png --inks red=e03c31")[1]
    assert said(f"proof s-{{ink}}.png out.png {shirt}") == (0, "")


@pytest.mark.parametrize(
    ("flags", "advice"),
    [
        ("--underbase --choke 0.3", "like 3, 3px, 0.3mm"),
        ("--method clustered-dot --min-dot 0.2mm", "an area in pixels"),
        ("--method clustered-dot --lpi 50", "600 dpi is assumed"),
        ("--xyzzy --miror", "did you mean --mirror?"),
    ],
)
def test_a_screen_printers_slips(said, flags, advice):
    assert advice in said(f"render in.png out.png {flags}")[1]


def test_compare_reads_an_original_from_a_pipe(said, command, tmp_path):
    said("render in.png out.png")
    done = command("compare", "/dev/stdin", "out.png", input=(tmp_path / "in.png").read_bytes())
    assert (done.returncode, done.stderr) == (0, b"") and b"scielab mean" in done.stdout
