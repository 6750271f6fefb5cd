"""Writes the tables of docs/options.md, and the one of methods' options in docs/methods.md.

After changing a declaration: python -m tests.project.option_tables
"""

import re

from halftone_c.options import OPTIONS
from halftone_c.pipeline.describing import meaning
from halftone_c.pipeline.methods import METHODS
from tests.places import ROOT

PAGE = ROOT / "docs/options.md"
HEAD = "| option | flag | default | meaning |\n| --- | --- | --- | --- |\n"

METHODS_PAGE = ROOT / "docs/methods.md"
METHODS_HEADING = "## Which method takes which options\n\n"
COLUMNS = ("levels", "palette", "printer", "seed")
LEFT_TO_THE_PROSE = ("threads", "device_palette")


def flag_of(option):
    if option.name == "printer":
        return "`--rho R`, `--dot-gain PERCENT`, `--printer FILE`"
    if not option.has_flag:
        return ""
    if option.type is bool and option.default is None:
        return f"`{option.flag}`, `--no-{option.flag[2:]}`"
    if option.type is bool:
        return f"`{option.flag}`" + " turns it off" * option.default
    words = option.metavar or option.name.upper()
    return f"`{option.flag} {words if isinstance(words, str) else ' '.join(words)}`"


def row_of(option):
    default = "" if option.default is None else f"`{option.default}`"
    text = meaning(option)
    if option.choices:
        text += " One of " + ", ".join(f"`{choice}`" for choice in option.choices) + "."
    return f"| `{option.name}` | {flag_of(option)} | {default} | {text} |\n"


def updated(page):
    """The page with a new table under each section's heading. The prose stays."""
    for section in dict.fromkeys(option.section for option in OPTIONS.values()):
        rows = "".join(row_of(option) for option in OPTIONS.values() if option.section == section)
        page = with_table(page, f"## {section.title.capitalize()}\n\n", HEAD + rows)
    return page


def with_table(page, heading, table):
    before, found, after = page.partition(heading)
    assert found, f"the page needs the heading {heading!r}"
    return before + heading + table + re.sub(r"\A(\|.*\n)*", "", after)


def in_code(names):
    return ", ".join(f"`{name}`" for name in names)


def cells_of(method):
    marks = [*(name in method.options for name in COLUMNS), method.streams]
    own = [name for name in method.options if name not in (*COLUMNS, *LEFT_TO_THE_PROSE)]
    return (*("yes" if mark else "no" for mark in marks), in_code(own))


def with_methods_table(page):
    """Methods that take the same options share a row."""
    names_by_cells = {}
    for name, method in METHODS.items():
        names_by_cells.setdefault(cells_of(method), []).append(name)
    heading = ["method", *(f"`{name}`" for name in COLUMNS), "streams", "its other options"]
    rows = [heading, ["---"] * len(heading)]
    rows += [[in_code(names), *cells] for cells, names in names_by_cells.items()]
    table = "".join(f"| {' | '.join(row)} |\n" for row in rows)
    return with_table(page, METHODS_HEADING, table)


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text()))
    METHODS_PAGE.write_text(with_methods_table(METHODS_PAGE.read_text()))
