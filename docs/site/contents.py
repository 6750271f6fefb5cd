"""Makes the site's sidebar from the pages' own links, so that they stay plain Markdown."""

import re

from sphinx.application import Sphinx


def sidebar_section(pages: list[str], caption: str = "") -> str:
    settings = [":hidden:", f":caption: {caption}"] if caption else [":hidden:"]
    return "\n".join(["", "```{toctree}", *settings, "", *pages, "```", ""])


def add_sidebar(_app: Sphinx, name: str, source: list[str]) -> None:
    """Each table under the README's heading Manual is a section. A page in none is an error."""
    if name == "README":
        manual = source[0].partition("\n## Manual\n")[2]
        for section in manual.split("\n### ")[1:]:
            caption, _, table = section.partition("\n")
            source[0] += sidebar_section(re.findall(r"\]\((docs/[^)]+)\.md\)", table), caption)
    elif name == "docs/reference":
        source[0] += sidebar_section(re.findall(r"\]\((reference/[^)]+)\.rst\)", source[0]))


def setup(app: Sphinx) -> None:
    app.connect("source-read", add_sidebar)
