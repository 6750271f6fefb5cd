"""A command's flags, as its error messages name them."""

import argparse

from halftone_c import _wording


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
    # Without the dashes, which would make every flag look alike.
    known = [flag.lstrip("-") for action in parser._actions for flag in action.option_strings]
    typed = [word.lstrip("-").partition("=")[0] for word in words if word.startswith("-")]
    close = _wording.nearest(typed[0], [name for name in known if len(name) > 1]) if typed else None
    hint = f" (did you mean --{close}?)" if close else ""
    parser.error(f"unrecognized arguments: {' '.join(words)}{hint}")
