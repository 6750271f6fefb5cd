"""Chooses the subcommand, and turns its failures into one line and an exit status."""

import argparse
import importlib
import logging
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

import halftone_c
from halftone_c import _wording
from halftone_c.cli import flag_names
from halftone_c.cli.console import USER_ERRORS, report
from halftone_c.storage.atomic import protecting

# Each is a module of this package with configure(parser) and run(arguments) -> exit status.
COMMANDS = {
    "render": "halftone pictures and pages",
    "setup": "compile a job's tables and method into a file, for C",
    "mask": "design, convert or export a threshold mask",
    "inspect": "draw a mask's patterns, spectra and pair correlation",
    "compare": "measure a halftone against its original",
    "proof": "draw a simulated print of a halftone",
    "wedge": "make a step wedge to print and measure",
    "calibrate": "fit a printer model to a measured wedge",
    "demo": "halftone a built-in test chart",
}
# The arguments, of any command, that name a file to read. No output may replace one.
_INPUTS = (
    *("input", "original", "halftone", "mask", "source", "printer", "profile"),
    *("palette", "device_palette", "setup"),
)
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


def build_parser(command: str | None) -> argparse.ArgumentParser:
    """The parser, with the options of one command: the others' modules are slow to load."""
    parser = flag_names.Parser(prog="halftone-c", description="Turn tone into dots.")
    parser.add_argument("--version", action="version", version=halftone_c.__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # The others are needed only for the list in the help, or in an error.
    for name in [command] if command in COMMANDS else COMMANDS:
        summary = COMMANDS[name]
        subparser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == command:
            module = importlib.import_module(f"halftone_c.cli.{name}")
            module.configure(subparser)
            subparser.set_defaults(run=module.run, parser=subparser)
    return parser


def _input_names(arguments: argparse.Namespace) -> list[str]:
    values = [getattr(arguments, name, None) for name in _INPUTS]
    return [*getattr(arguments, "inputs", ()), *(value for value in values if value)]


def _stop(_number: int, _frame: object) -> None:
    """Unwinds as Ctrl-C does, which removes the partial files."""
    # A terminal that closes may send SIGHUP twice, and the second must not cut that short.
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


@contextmanager
def _owning_the_process() -> Iterator[None]:
    """Quiets the decoders, so that a damaged file gets our one line, and handles signals."""
    with ExitStack() as undo:
        undo.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="PIL")
        undo.callback(logging.disable, logging.root.manager.disable)
        logging.disable(logging.CRITICAL)
        with suppress(ValueError):  # only the main thread may
            for number in _STOP_SIGNALS:
                before = signal.getsignal(number)
                if before != signal.SIG_IGN:  # as under nohup
                    signal.signal(number, _stop)
                undo.callback(signal.signal, number, before or signal.SIG_DFL)
        yield


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    words = sys.argv[1:] if argv is None else list(argv)
    try:
        arguments, unknown = build_parser(words[0] if words else None).parse_known_args(words)
        flag_names.refuse_unknown(arguments.parser, unknown)
        with (
            _owning_the_process(),
            protecting(_input_names(arguments)),
            _wording.using_flags(flag_names.by_argument(arguments.parser, arguments)),
        ):
            status: int = arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes standard output at exit, and would complain once more.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except USER_ERRORS as error:
        report(error)
        return 1
    return status
