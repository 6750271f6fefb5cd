"""Imports point one way, between modules and between subpackages."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name

import pytest

from tests.places import ROOT


def modules_in(folder):
    """Each module's source by its dotted name. A lazy package's imports are those of its stub."""
    modules = defaultdict(str)
    for path in [*folder.rglob("*.py"), *folder.rglob("__init__.pyi")]:
        modules[".".join(path.relative_to(folder.parent).with_suffix("").parts)] += path.read_text()
    return modules


def imports_of(name, modules):
    """The modules that one imports anywhere: inside functions, and for type checking too."""
    for node in ast.walk(ast.parse(modules[name])):
        if isinstance(node, ast.Import):
            wanted = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), name.rpartition(".")[0])
            wanted = [f"{source}.{alias.name}" for alias in node.names]
        else:
            continue
        for each in wanted:
            owner = each.rpartition(".")[0]  # if it is a name within a module
            candidates = each, f"{each}.__init__", owner, f"{owner}.__init__"
            found = next((module for module in candidates if module in modules), name)
            if found != name:
                yield found


def circle_in(folder):
    """A circle among the children of any one package, each with all that is under it; or None."""
    modules = modules_in(folder)
    graph = defaultdict(set)
    for name in modules:
        for other in imports_of(name, modules):
            here, there = name.split("."), other.split(".")
            depth = next(n for n, part in enumerate(here, 1) if part != there[n - 1])
            graph[".".join(here[:depth])].add(".".join(there[:depth]))
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return None


def test_the_package_has_no_circle_of_imports():
    assert circle_in(ROOT / "halftone_c") is None


@pytest.mark.parametrize(
    ("files", "circle"),
    [
        ({"a.py": "import p.b", "b.py": "def f():\n    from p.a import g"}, {"p.a", "p.b"}),
        ({"s/a.py": "from . import b", "s/b.py": "from .a import g"}, {"p.s.a", "p.s.b"}),
        (
            {"s/a.py": "from p.t import a", "s/b.py": "", "t/a.py": "", "t/b.py": "import p.s.b"},
            {"p.s", "p.t"},
        ),
        ({"__init__.pyi": "from .a import f", "a.py": "from p import f"}, {"p.__init__", "p.a"}),
        ({"a.py": "from p import b, c", "b.py": "import p.c, os", "c.py": ""}, set()),
    ],
    ids=["in a function", "relative", "between subpackages", "through a stub", "none"],
)
def test_circles_are_found(tmp_path, files, circle):
    for name, source in files.items():
        path = tmp_path / "p" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source)
    assert set(circle_in(tmp_path / "p") or ()) == circle
