"""What is declared about an option, and the checks that follow from its type."""

import math
from collections.abc import Callable
from typing import Any, ForwardRef, Literal, NamedTuple, TypeAlias, get_args, get_origin

from halftone_c import _checks

Stage: TypeAlias = Literal["reading", "geometry", "tone", "method", "settings"]
"""Who receives an option: `ReadOptions`, `Geometry`, `Tone`, the method, or `Settings` itself."""


class Section(NamedTuple):
    """Options that stand together in the help, and go to the same stage."""

    title: str
    stage: Stage


class Option(NamedTuple):
    """One option.

    A bool, int, float or Literal gets its check and its flag's parser from that type. Any other
    type is quoted, and brings its own `check` and `parse` where it needs them.
    """

    section: Section
    help: str
    """For the flag, the docstring and the manual. ``{name}`` stands for another option."""
    details: str = ""
    """Further sentences, for the docstring and the manual."""
    default: Any = None
    """None where the option is off, or depends on the job. The help then says how."""
    within: tuple[float, float] = (-math.inf, math.inf)
    """The limits of an int or a float."""
    check: Callable[[str, Any], Any] | None = None
    """Takes the name and a value, and gives the value as the stage wants it."""

    has_flag: bool = True
    metavar: str | tuple[str, ...] | None = None
    """The flag's value in the help. A tuple makes the flag take that many words."""
    example: str = ""
    """Of the flag's value."""
    parse: Callable[[str], Any] | None = None
    """From one of the flag's words to its value."""
    off_flag: tuple[str, str] | None = None
    """For a bool that is on by default: the flag that turns it off, and that flag's help."""

    name: str = ""
    type: Any = None
    """These two are filled in from the annotation."""

    @property
    def flag(self) -> str:
        """Its spelling on the command line."""
        return self.off_flag[0] if self.off_flag else "--" + self.name.replace("_", "-")

    @property
    def choices(self) -> tuple[Any, ...]:
        """The values of a Literal, and none for any other type."""
        return get_args(self.type) if get_origin(self.type) is Literal else ()

    def checked(self, value: object) -> Any:
        """The value as the stage wants it. One with no check here is checked by its stage."""
        if self.check:
            return self.check(self.name, value)
        if self.choices:
            return _checks.choice(self.name, value, self.choices)
        if self.type is bool:
            return _checks.flag(self.name, value)
        if self.type is int:
            return _checks.integer(self.name, value, *self.within)
        if self.type is float:
            return _checks.number(self.name, value, *self.within)
        return value


def declared_in(typed_dict: type) -> dict[str, Option]:
    """The options of a TypedDict whose items are ``Annotated[type | None, Option(...)]``."""
    options = {}
    for name, annotation in typed_dict.__annotations__.items():
        optional, option = get_args(annotation)
        options[name] = option._replace(name=name, type=_without_none(optional))
    return options


def _without_none(optional: Any) -> Any:
    """A quoted type stays text, as the classes that it names are slow to import."""
    if isinstance(optional, ForwardRef):
        return optional.__forward_arg__.removesuffix(" | None")
    [kind] = [member for member in get_args(optional) if member is not type(None)]
    return kind
