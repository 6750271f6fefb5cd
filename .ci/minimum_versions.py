"""Prints what the tests need, with each of the package's dependencies at its declared minimum."""

import tomllib
from pathlib import Path

project = tomllib.loads(Path("pyproject.toml").read_text())["project"]
extras = project["optional-dependencies"]
del extras["dev"]
for_tests = [name for name in extras.pop("test") if not name.startswith("halftone-c")]
for_users = [name for group in (project["dependencies"], *extras.values()) for name in group]
print(*(name.replace(">=", "==") for name in for_users), *for_tests, sep="\n")
