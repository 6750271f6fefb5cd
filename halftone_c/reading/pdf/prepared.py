"""A PDF after its preflight, and what that found."""

from dataclasses import dataclass, field


@dataclass
class Prepared:
    """A document that is ready for PDFium."""

    data: bytes
    user_units: dict[int, float] = field(default_factory=dict)
    """The size of a page's unit in points, by the page's index. It is usually 1."""
    has_coloured_inks: bool = False
    """Whether it names amounts of any ink but black."""
    has_black_tints: bool = False
    """Whether it may name an amount of black ink that is less than solid."""
    remarks: list[str] = field(default_factory=list)
    may_hide_colours: bool = True
    """Whether a mark may print in other colours than PDFium reports for it."""
