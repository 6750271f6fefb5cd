"""Reads and runs the manual's examples, for its tests and for the tutorial's pictures."""

import contextlib
import io
import os
import re
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import halftone_c
from halftone_c.cli.main import main

DOCS = Path(__file__).parent.parent / "docs"
SAMPLE = DOCS / "photo.jpg"


def blocks(page: Path, language: str) -> list[str]:
    """The page's fenced blocks in one language."""
    fence = re.compile(rf"^ *```{language}\n(.*?)^ *```", re.MULTILINE | re.DOTALL)
    return [textwrap.dedent(block) for block in fence.findall(page.read_text())]


def run_commands(page: Path, folder: Path) -> str:
    """Run the page's `sh` blocks in a folder, and return what they print."""
    script = "".join(blocks(page, "sh")).replace("\\\n", "")
    with contextlib.chdir(folder):
        return "".join(_run(line) for line in script.splitlines() if line)


def _run(line: str) -> str:
    """A plain command runs in this process, since starting Python takes longer than most jobs."""
    needs_a_shell = re.search(r"[|&<>;$*]", line) or not line.startswith("halftone-c ")
    if needs_a_shell:
        return _run_in_shell(line)
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        status = main(shlex.split(line, comments=True)[1:])
    if status:
        raise RuntimeError(f"this exits with {status}: {line}")
    return printed.getvalue()


def _run_in_shell(line: str) -> str:
    define = f'halftone-c() {{ {shlex.quote(sys.executable)} -m halftone_c "$@"; }}'
    environment = {**os.environ, "PYTHONPATH": str(Path(halftone_c.__file__).parent.parent)}
    words = ["bash", "-eo", "pipefail", "-c", f"{define}\n{line}"]
    return subprocess.check_output(words, env=environment, text=True)
