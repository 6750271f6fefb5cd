"""Prints what the tests need, with each of the package's dependencies at its declared minimum."""

import tomllib
from pathlib import Path

TOOLS = ("halftone-c", "clang-format", "cython-lint", "mypy", "ruff", "scipy-stubs", "types-tqdm")

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
for_tests = [name for name in extras.pop("dev") if not name.startswith(TOOLS)]
for_users = [name for group in (project["dependencies"], *extras.values()) for name in group]
print(*(name.replace(">=", "==") for name in for_users), *for_tests, sep="\n")
