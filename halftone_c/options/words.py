"""Values from the words of a command line. Each raises ValueError with what it expected."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from halftone_c.diffusion.kernels import Kernel

Number = TypeVar("Number", int, float)


def dpi(text: str) -> tuple[float, float]:
    """(x, y) from 600 or 600x300."""
    return _across_and_down(text, float, "600 or 600x300")


def size(text: str) -> tuple[int, int]:
    """(height, width) from 64, or from WIDTHxHEIGHT as pictures' sizes are written."""
    width, height = _across_and_down(text, int, "64 or WIDTHxHEIGHT")
    return height, width


def numbers(text: str) -> float | list[float]:
    """One number, or several with commas between."""
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(f"expected numbers such as 2 or 2,12, got {text!r}") from None
    return values[0] if len(values) == 1 else values


def levels(text: str) -> int | list[float]:
    """A count, or each level's coverage."""
    try:
        return [float(part) for part in text.strip("[]").split(",")] if "," in text else int(text)
    except ValueError:
        raise ValueError(
            f"expected a count such as 4, or coverages such as 0,0.15,0.5,1, got {text!r}"
        ) from None


def area(text: str) -> int:
    """A count of pixels."""
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"expected an area in pixels, such as 9 for 3x3, got {text!r}") from None


def rotation(text: str) -> int | str:
    """Degrees clockwise, in which -90 is 270; or a word."""
    return int(text) % 360 if text.removeprefix("-").isdecimal() else text


def number_or_json(text: str) -> Any:
    """A number, a JSON array or object, or the content of the JSON file that the text names."""
    import json

    from halftone_c.storage.text import read_lines

    try:
        return float(text)
    except ValueError:
        pass
    is_inline = text.lstrip()[:1] in "[{"
    try:
        return json.loads(text if is_inline else "\n".join(read_lines(text)))
    except (ValueError, OSError, RecursionError) as error:
        raise ValueError(
            f"expected a number, JSON such as [[1,0],[0,1]], or a JSON file: {error}"
        ) from None


def kernel(text: str) -> "Kernel":
    """From JSON of the weights, or of the arguments of `Kernel`."""
    from halftone_c.diffusion.kernels import Kernel

    value = number_or_json(text)
    return Kernel(**value) if isinstance(value, dict) else Kernel(value)


def _across_and_down(
    text: str, convert: Callable[[str], Number], expected: str
) -> tuple[Number, Number]:
    across, cross, down = text.lower().partition("x")
    try:
        return convert(across), convert(down if cross else across)
    except ValueError:
        raise ValueError(f"expected {expected}, got {text!r}") from None
