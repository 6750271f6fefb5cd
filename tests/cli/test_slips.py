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
