"""A command's flags, as its error messages name them."""

import argparse

from halftone_c import _wording
from halftone_c.options.other_names import OTHER_NAMES


class Parser(argparse.ArgumentParser):
    """Suggests the nearest choice or subcommand, as argparse itself can only from Python 3.14."""

    def _check_value(self, action: argparse.Action, value: object) -> None:
        try:
            super()._check_value(action, value)
        except argparse.ArgumentError as error:
            if close := _wording.nearest(value, [str(each) for each in action.choices or ()]):
                error.message += f": did you mean {close!r}?"
            raise


def by_argument(parser: argparse.ArgumentParser, arguments: argparse.Namespace) -> dict[str, str]:
    """The flag for each argument's name. Where several flags set it, the one that was given."""
    flags = {}
    for action in parser._actions:
        if isinstance(action, argparse.BooleanOptionalAction):
            on, off = action.option_strings
            flags[action.dest] = off if getattr(arguments, action.dest) is False else on
        elif action.option_strings:
            flags[action.dest] = action.option_strings[-1]
    for model in ("rho", "dot_gain"):
        if getattr(arguments, model, None) is not None:
            flags["printer"] = flags[model]
    return flags


def refuse_unknown(parser: argparse.ArgumentParser, words: list[str]) -> None:
    """Exit if any words were left unparsed, and name the nearest flag to a misspelt one."""
    if not words:
        return
    # By name without the dashes, which would make every flag look alike. An argument's name in
    # Python leads to its flag too.
    flags = {}
    for action in parser._actions:
        for flag in action.option_strings:
            flags[flag.lstrip("-")] = flag
            flags.setdefault(action.dest, flag)
    typed = [word.lstrip("-").partition("=")[0] for word in words if word.startswith("-")]
    hint = next(filter(None, (_hint(each, flags) for each in typed)), "")
    parser.error(f"unrecognized arguments: {' '.join(words)}{hint}")


def _hint(typed: str, flags: dict[str, str]) -> str:
    if typed in ("palette", "device-palette"):  # so this command is not render
        return " (to preview a panel, use render with its measured --palette and --linear)"
    meant = [name for name in OTHER_NAMES.get(typed, ()) if name in flags]
    if not meant and (close := _wording.nearest(typed, flags)):
        meant = [close]
    return f" (did you mean {' and '.join(flags[name] for name in meant)}?)" if meant else ""
