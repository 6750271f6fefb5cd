"""Writes the tables of docs/options.md from the options' declarations.

After changing a declaration: python -m tests.project.option_tables
"""

import re

from halftone_c.options import OPTIONS
from halftone_c.pipeline.describing import meaning
from tests.places import ROOT

PAGE = ROOT / "docs/options.md"
HEAD = "| option | flag | default | meaning |\n| --- | --- | --- | --- |\n"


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
        heading = f"## {section.title.capitalize()}\n\n"
        before, found, after = page.partition(heading)
        assert found, f"{PAGE} needs the heading {heading!r}"
        page = before + heading + HEAD + rows + re.sub(r"\A(\|.*\n)*", "", after)
    return page


if __name__ == "__main__":
    PAGE.write_text(updated(PAGE.read_text()))
