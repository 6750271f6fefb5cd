"""Sphinx's settings for `make docs`. The source folder is the repository's root."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx

HERE = Path(__file__).parent
sys.path[:0] = [str(HERE), str(HERE.parent.parent)]

project = html_title = "halftone-c"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "contents", "reference"]
root_doc = "README"
include_patterns = ["README.md", "docs/**"]
exclude_patterns = ["build", ".venv"]

myst_heading_anchors = 3  # the same anchors as a repository viewer makes
highlight_language = "none"
smartquotes_action = "D"  # dashes only: a quoted name must stay as Python takes it

default_role = "py:obj"
autodoc_default_options = {"members": True, "member-order": "bysource"}
maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"
napoleon_google_docstring = False
# Types stay text. Otherwise the words of a shape, such as (height, width), would become links.
napoleon_use_param = napoleon_use_rtype = False

html_theme = "furo"  # it uses the system's fonts, and loads nothing from other hosts
html_extra_path = ["index.html"]
html_static_path = html_css_files = ["wide.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser does not let a local page fetch another


def setup(app: Sphinx) -> None:
    app.add_lexer("csv", TextLexer)
