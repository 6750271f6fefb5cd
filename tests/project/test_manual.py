"""The manual's examples give what it says, its links lead somewhere, and its lists are complete."""

import contextlib
import io
import re
import shutil

import numpy as np
import pytest
from PIL import Image

import halftone_c as ht
from bench.examples import DOCS, SAMPLE, blocks, run_commands
from halftone_c.cli.main import COMMANDS, build_parser
from tests.places import ROOT
from tests.project import option_tables
from tests.project.example_results import CHECKS

PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
FULL_SIZE_PAGES = ("README.md", "tutorial.md")  # the others get a small copy of the sample
NUMBER = re.compile(r"-?\d+\.\d+")


def write_inputs(page, folder):
    if page.name in FULL_SIZE_PAGES:
        shutil.copy(SAMPLE, folder)
    else:
        with Image.open(SAMPLE) as sample:
            sample.resize((160, 120)).save(folder / SAMPLE.name, quality=95)
    (folder / "document.ps").write_text("%!\n0.5 setgray 9 9 99 99 rectfill showpage showpage\n")
    (folder / "measured.csv").write_text("".join(blocks(page, "csv")))


def run_python(page):
    """What the page's Python prints, and the variables that it leaves."""
    variables = {}
    if page.name == "drivers.md":  # tests/drivers/test_recipes.py runs and checks its Python
        return "", variables
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        exec("".join(blocks(page, "python")), variables)
    return printed.getvalue(), variables


def run_c(page, tool, folder):
    printed = ""
    for source in blocks(page, "c"):
        (folder / "example.c").write_text(source)
        library = f"-I{ht.get_include()}", f"-L{ht.get_library_dir()}", "-lhalftone", "-lm"
        tool("cc", "example.c", *library)
        printed += tool(folder / "a.out").decode()
    return printed


def reads_as(line, shown):
    """The same words. Measurements may differ a little, as JPEG decoders and FFTs do."""
    if NUMBER.sub("#", line) != NUMBER.sub("#", shown):
        return False
    numbers, expected = ([float(n) for n in NUMBER.findall(text)] for text in (line, shown))
    return numbers == pytest.approx(expected, rel=0.02, abs=0.001)


def assert_prints_what_is_shown(page, printed):
    """A `text` block holds lines that the examples print, in their order."""
    lines = iter(printed.splitlines())
    for shown in "".join(blocks(page, "text")).splitlines():
        assert any(reads_as(line, shown) for line in lines), f"{shown!r} is not in:\n{printed}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "(?:sh|python|c)")], ids=lambda page: page.name
)
def test_examples_give_what_the_page_says(page, tool, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_inputs(page, tmp_path)
    if "gs " in "".join(blocks(page, "sh")):
        tool("gs", "--version")
    printed_by_commands = run_commands(page, tmp_path)
    printed_by_python, variables = run_python(page)
    printed = printed_by_commands + printed_by_python + run_c(page, tool, tmp_path)
    assert_prints_what_is_shown(page, printed)
    assert page.name in CHECKS, "say what its examples must give, in example_results.py"
    CHECKS[page.name](printed, variables)


def anchors_of(page):
    """As a repository viewer makes them from the headings."""
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors_of(target), f"{name}#{anchor}"


def test_the_pages_name_every_function_command_and_flag(capsys):
    """`make docs` goes further, and looks for every method and attribute too."""
    reference = (DOCS / "reference.md").read_text()
    names = {*ht.__all__, *ht.masks.__all__, *ht.metrics.__all__, *ht.printer.__all__}
    assert [name for name in names if not re.search(rf"[`.]{name}[`.]", reference)] == []

    commands = (DOCS / "command.md").read_text()
    assert [name for name in COMMANDS if f"`{name}`" not in commands] == []

    with pytest.raises(SystemExit):
        build_parser("render").parse_args(["render", "--help"])
    flags = set(re.findall(r"--[a-z-]+[a-z]", capsys.readouterr().out))
    manual = commands + (DOCS / "options.md").read_text()
    assert [flag for flag in flags if flag not in manual] == []


def test_the_table_of_methods_is_up_to_date():
    page = option_tables.METHODS_PAGE.read_text()
    assert page == option_tables.with_methods_table(page), (
        "run python -m tests.project.option_tables"
    )


def test_methods_take_just_what_their_table_says():
    """Each row's first method runs with each column's option, or refuses it."""
    values = {"levels": 4, "palette": "black,white,red", "printer": ht.DotOverlap(1.25), "seed": 1}
    needs = {"diffusion": {"kernel": "stucki"}, "mask": {"mask": "bayer"}}
    page = option_tables.METHODS_PAGE.read_text()
    rows = re.findall(r"^\| `([\w-]+)`[^|]*\|((?: (?:yes|no) \|){4})", page, re.MULTILINE)
    assert len(rows) > 5
    picture = np.full((8, 8, 3), 128, np.uint8)
    for method, cells in rows:
        for name, cell in zip(option_tables.COLUMNS, re.findall(r"\w+", cells), strict=True):
            refusal = pytest.raises(ValueError, match=f"{name} does not apply")
            with contextlib.nullcontext() if cell == "yes" else refusal:
                ht.halftone(picture, method, **{name: values[name]}, **needs.get(method, {}))
