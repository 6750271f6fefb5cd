"""Adapts Sphinx's autodoc to this package, and checks that the reference is complete."""

import ast
import contextlib
import inspect
import io
import re
import textwrap
from typing import Any

from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from halftone_c.cli.main import COMMANDS, build_parser
from halftone_c.options import OPTIONS
from tests.released.record import public_objects

NAPOLEON_PRIORITY = 500


def signature_as_written(
    _app: Sphinx, _kind: str, _name: str, documented: Any, *_: Any
) -> tuple[str, str] | None:
    """Types as in the source. Python expands an alias such as ArrayLike to several lines."""
    is_class = inspect.isclass(documented)
    function = documented.__init__ if is_class else documented
    try:
        source = textwrap.dedent(inspect.getsource(inspect.unwrap(function).__code__))
    except (AttributeError, OSError):  # not a function, or a generated one
        return None
    definition = ast.parse(source).body[0]
    arguments = definition.args
    if arguments.args and arguments.args[0].arg in ("self", "cls"):
        del arguments.args[0]
    for argument in (*arguments.args, *arguments.kwonlyargs):
        argument.annotation = ast.Name(_unquoted(argument.annotation))

    # A default is shown by its value, as the constant that names it may be private.
    function = inspect.unwrap(function)
    arguments.defaults = [_spelled(value) for value in function.__defaults__ or ()]
    keywords = function.__kwdefaults__ or {}
    arguments.kw_defaults = [
        _spelled(keywords[each.arg]) if each.arg in keywords else None
        for each in arguments.kwonlyargs
    ]
    returns = "" if is_class else _unquoted(definition.returns)
    return f"({ast.unparse(arguments)})", returns


def _unquoted(annotation: ast.expr) -> str:
    return ast.unparse(annotation).strip("'")


def _spelled(default: Any) -> ast.Name:
    return ast.Name(default.__name__ if inspect.isfunction(default) else repr(default))


def list_options_once(
    _app: Sphinx, _kind: str, name: str, _documented: Any, _options: Any, lines: list[str]
) -> None:
    """Several docstrings list all of the options. On one page, those of `halftone` will do."""
    first, second, *_ = OPTIONS
    whole_list = re.compile(rf"^{first} : .*\n(    .*\n)+{second} : .*\n(.+\n)+", re.MULTILINE)
    if name != "halftone_c.halftone":
        text = whole_list.sub("**options\n    Those of `halftone`.\n", "\n".join(lines) + "\n")
        lines[:] = text.splitlines()


def keep_colons(
    _app: Sphinx, kind: str, _name: str, _documented: Any, _options: Any, lines: list[str]
) -> None:
    """Napoleon takes an attribute's text up to a colon for its type, so give it an empty one."""
    if kind in ("attribute", "property") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def add_help_of_commands(_app: Sphinx, name: str, source: list[str]) -> None:
    if name != "docs/reference/flags":
        return
    for command in COMMANDS:
        with contextlib.redirect_stdout(io.StringIO()) as shown, contextlib.suppress(SystemExit):
            build_parser(command).parse_args([command, "--help"])
        block = textwrap.indent(shown.getvalue(), "    ")
        source[0] += f"\n{command}\n{'-' * len(command)}\n\n::\n\n{block}"


def check_every_name(_app: Sphinx, environment: BuildEnvironment) -> None:
    """The public names are those that a release promises to keep."""
    listed = {name.removeprefix("halftone_c.") for name in environment.domains["py"].objects}
    public = dict(public_objects())
    # A class or function that two packages export needs only one entry.
    described = [value for name, value in public.items() if name in listed and callable(value)]
    for name, value in public.items():
        owner = name.rpartition(".")[0]
        is_second_name = any(value is each for each in described)
        is_member_of_second_name = owner not in listed and inspect.isclass(public.get(owner))
        is_of_tuple = value is tuple.count or value is tuple.index  # a NamedTuple has those
        if not (name in listed or is_second_name or is_member_of_second_name or is_of_tuple):
            advice = "give it a docstring, and list it in docs/reference/"
            logging.getLogger(__name__).warning(f"halftone_c.{name} is missing: {advice}")


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", signature_as_written)
    app.connect("autodoc-process-docstring", list_options_once, NAPOLEON_PRIORITY - 1)
    app.connect("autodoc-process-docstring", keep_colons, NAPOLEON_PRIORITY - 1)
    app.connect("source-read", add_help_of_commands)
    app.connect("env-check-consistency", check_every_name)
