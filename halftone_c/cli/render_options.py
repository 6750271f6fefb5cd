"""The flags of `render` that are options of `halftone`, made from the options' declarations."""

import argparse
import textwrap
from collections.abc import Collection, Mapping
from typing import Any

from halftone_c.cli.console import add_printer_flags, argument_type, chosen_printer, remark
from halftone_c.options import OPTIONS
from halftone_c.options.option import Option
from halftone_c.pipeline import methods
from halftone_c.pipeline.settings import Settings

_FLAGS = {name: option.flag for name, option in OPTIONS.items() if option.has_flag}
_SMALLEST_LIKELY_INCHES = 0.25


def add_to(parser: argparse.ArgumentParser, hiding: Collection[str] = ()) -> None:
    """Add the flags, and list the methods under them. The help leaves out the hidden options."""
    parser.add_argument("--method", metavar="NAME", help=f"see below ({methods.DEFAULT})")
    groups = {}
    for name in _FLAGS:
        if name in hiding:  # it is still parsed, so that its error can say where it belongs
            add_flag(parser, name).help = argparse.SUPPRESS
            continue
        title = OPTIONS[name].section.title
        if title not in groups:
            groups[title] = parser.add_argument_group(title)
        add_flag(groups[title], name)
    add_printer_flags(parser)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    lines = [f"{name:22}{method.summary}" for name, method in methods.METHODS.items()]
    parser.epilog = "methods:\n" + textwrap.indent("\n".join(lines), "  ")


def add_flag(group: argparse._ActionsContainer, name: str) -> argparse.Action:
    """Add one option's flag. Where the flag is not given, its value is None."""
    option = OPTIONS[name]
    how = _as_switch(option) if option.type is bool else _with_value(option)
    help_text = _help(option).replace("%", "%%")  # argparse formats it
    return group.add_argument(option.flag, dest=name, help=help_text, **how)


def options_in(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags' values as keywords of `halftone`."""
    options = {name: getattr(arguments, name, None) for name in _FLAGS}
    if arguments.method:  # a mask, kernel or set-up replaces the default only if nobody named it
        own = {name: options[name] for name in ("mask", "kernel") if options[name] is not None}
        methods.check_options(arguments.method, own)
        if options["setup"] is not None:
            raise ValueError("--method does not apply with a --setup, which has its own")
    _remark_on_missing_unit(options)
    return {**options, "printer": chosen_printer(arguments)}


def settings(arguments: argparse.Namespace) -> Settings:
    """What the flags ask for, checked."""
    return Settings.parse(arguments.method or methods.DEFAULT, options_in(arguments))


def _remark_on_missing_unit(options: Mapping[str, Any]) -> None:
    """A bare number is pixels, but beside --dpi a small one was likely meant as a length."""
    sides = {name: options[name] for name in ("width", "height") if options[name]}
    if not (options["dpi"] and sides and all(side.isdecimal() for side in sides.values())):
        return
    name = max(sides, key=lambda each: int(sides[each]))
    pixels = int(sides[name])
    if 0 < pixels < _SMALLEST_LIKELY_INCHES * min(options["dpi"]):
        remark(
            f"--{name} {pixels} counts pixels, so the print is tiny: write {pixels}mm or "
            f"{pixels}in for a length, or {pixels}px"
        )


def _as_switch(option: Option) -> dict[str, Any]:
    if option.default is None:  # it depends on the job, so the user may want either
        return {"action": argparse.BooleanOptionalAction}
    return {"action": "store_const", "const": not option.default}


def _with_value(option: Option) -> dict[str, Any]:
    own_type = option.type if option.type in (int, float) else str
    return {
        "type": argument_type(option.parse) if option.parse else own_type,
        "choices": option.choices or None,
        "metavar": option.metavar,
        "nargs": len(option.metavar) if isinstance(option.metavar, tuple) else None,
    }


def _help(option: Option) -> str:
    if option.off_flag:
        return option.off_flag[1]
    text = option.help.format_map(_FLAGS)
    if option.example:
        text += f", such as {option.example}"
    has_own_default = option.name == "threads"  # which its help gives
    if option.default is not None and option.type is not bool and not has_own_default:
        words = option.default if isinstance(option.default, tuple) else [option.default]
        text += f" ({' '.join(map(str, words))})"
    return text
