"""The manual's examples run, its links lead somewhere, and its references are complete."""

import os
import re
import sys

import pytest
from PIL import Image

import halftone_c as ht
from bench.harness import photograph
from halftone_c.cli.main import build_parser
from tests.places import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "(?:sh|python|c)")], ids=lambda p: p.name
)
def test_examples_run(page, tool, tmp_path, child_environment, command_environment):
    Image.fromarray(photograph(mode="RGB", size=(160, 120))).save(tmp_path / "photo.jpg")
    (tmp_path / "document.ps").write_text("%!\n0.5 setgray 9 9 99 99 rectfill showpage showpage\n")
    (tmp_path / "measured.csv").write_text("".join(blocks(page, "csv")))
    script = "".join(blocks(page, "sh"))
    if "gs " in script:
        tool("gs", "--version")
    prelude = f'set -eo pipefail\nhalftone-c() {{ "{sys.executable}" -m halftone_c "$@"; }}\n'
    tool("bash", "-c", prelude + script, env=command_environment)
    tool(sys.executable, "-c", "".join(blocks(page, "python")), env=child_environment)
    for source in blocks(page, "c"):
        (tmp_path / "example.c").write_text(source)
        tool(
            "cc",
            "example.c",
            f"-I{ht.get_include()}",
            f"-L{ht.get_library_dir()}",
            "-lhalftone",
            "-lm",
        )
        assert tool(tmp_path / "a.out") == b"no error\n"


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not os.path.exists(page.parent / target)] == []


def test_the_references_name_everything(capsys):
    python = (ROOT / "docs/python.md").read_text()
    names = {*ht.__all__, *ht.masks.__all__, *ht.metrics.__all__} - {"__version__"}
    assert [name for name in names if not re.search(rf"[`.]{name}[`.]", python)] == []
    with pytest.raises(SystemExit):
        build_parser("render").parse_args(["render", "--help"])
    flags = set(re.findall(r"--[a-z-]+[a-z]", capsys.readouterr().out))
    manual = (ROOT / "docs/command.md").read_text() + (ROOT / "docs/options.md").read_text()
    assert [flag for flag in flags if flag not in manual] == []
