"""halftone-c setup: a job's flags to a set-up, for C."""

import argparse
import sys
from pathlib import Path

from halftone_c.cli import render_options
from halftone_c.cli.console import remark
from halftone_c.pipeline import methods
from halftone_c.pipeline.compiling import LEFT_TO_THE_RUN, compile_setup
from halftone_c.setups.coarsening import USUAL_POINTS
from halftone_c.writing.files import FORMATS

_PICTURE_SUFFIXES = {*FORMATS, "jpg", "jpeg", "pdf", "gif", "webp", "heic", "avif"} - {"h", "raw"}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.usage = "halftone-c setup FILE [--method NAME] [options]"
    parser.add_argument(
        "output",
        metavar="FILE",
        help="to write, such as label.hts; label.h is a C array, and - is standard output",
    )
    parser.add_argument(
        "--coarse",
        nargs="?",
        type=int,
        const=True,
        default=False,
        metavar="POINTS",
        help="smaller tables, for little flash: curves of 256 points, and colour tables of at "
        f"most so many a side ({USUAL_POINTS})",
    )
    render_options.add_to(parser, hiding=LEFT_TO_THE_RUN)


def run(arguments: argparse.Namespace) -> int:
    """Compile the set-up, and write it."""
    name = arguments.output
    if Path(name).suffix.lower().removeprefix(".") in _PICTURE_SUFFIXES:
        raise ValueError(f"{name} is a picture's name, and a set-up takes none: write FILE.hts")
    if name == "-" and sys.stdout.isatty():
        raise ValueError("standard output is a terminal: redirect it, or name a file")
    method = arguments.method or methods.DEFAULT
    setup = compile_setup(method, coarse=arguments.coarse, **render_options.options_in(arguments))
    if name == "-":
        sys.stdout.buffer.write(bytes(setup))
    else:
        setup.save(name)
    if setup.dpi and arguments.dpi is None:
        remark(f"{name}: its screen is for {setup.dpi[0]:g} dpi: for another, give --dpi")
    return 0
