"""The flags of `render` that are options of `halftone`, under the same names."""

import argparse
import textwrap
from typing import Any

from halftone_c._tables import DEFAULT_INK_LIMIT
from halftone_c.cli.console import add_printer_flags, chosen_printer, dpi_argument, size_argument
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import FITS, RESAMPLINGS, ROTATIONS
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.tone import INKS, INTENTS, PURE_BLACKS
from halftone_c.reading.page import MAX_PIXELS


def _json_argument(text: str) -> Any:
    import json

    from halftone_c.storage.text import read_lines

    try:
        return float(text)
    except ValueError:
        pass
    try:
        return json.loads(text if text.lstrip()[:1] in "[{" else "\n".join(read_lines(text)))
    except (ValueError, OSError, RecursionError) as error:
        raise argparse.ArgumentTypeError(
            f"expected a number, JSON such as [[1,0],[0,1]], or a JSON file: {error}"
        ) from None


def _kernel_argument(text: str) -> Any:
    from halftone_c import Kernel

    value = _json_argument(text)
    try:
        return Kernel(**value) if isinstance(value, dict) else Kernel(value)
    except (TypeError, ValueError) as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _levels_argument(text: str) -> int | list[float]:
    try:
        return [float(part) for part in text.strip("[]").split(",")] if "," in text else int(text)
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected a count such as 4, or coverages such as 0,0.15,0.5,1, got {text!r}"
        ) from None


def _rotation_argument(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _flag(help_text: str, metavar: Any = None, kind: Any = str, **more: Any) -> dict[str, Any]:
    return {"help": help_text, "metavar": metavar, "type": kind, **more}


def _switch(help_text: str, **more: Any) -> dict[str, Any]:
    return {"help": help_text, "action": "store_const", "const": True, **more}


_GROUPS: dict[str, dict[str, dict[str, Any]]] = {
    "size": {
        "dpi": _flag("the print's resolution, such as 600 or 600x300", "DPI", dpi_argument),
        "width": _flag("the print's width, such as 384, 48mm or 4in", "WIDTH"),
        "height": _flag("likewise; given both, the output has exactly that size", "HEIGHT"),
        "fit": _flag("given both: pad with paper, crop, or distort (contain)", choices=FITS),
        "rotate": _flag(
            "clockwise; auto turns it if it then fills the page better",
            kind=_rotation_argument,
            choices=ROTATIONS,
        ),
        "resample": _flag(
            "auto is crisp for line art, and smooth for the rest", choices=RESAMPLINGS
        ),
    },
    "tone and colour": {
        "inks": _flag("by default, CMYK stays CMYK and the rest is gray", choices=INKS),
        "levels": _flag(
            "levels for each ink, such as 4 or 16; or each one's coverage: 0,0.15,0.5,1",
            "N",
            _levels_argument,
        ),
        "palette": _flag("use only these colours: black,white,#c00, or a file", "COLOURS"),
        "device-palette": _flag(
            "the colours to write in place of the palette's measured ones", "COLOURS"
        ),
        "cutoff": _flag("threshold: values below this become black (128)", "VALUE", float),
        "linear": _switch("decode sRGB to light first"),
        "gamma": _flag("above 1 lightens", "G", float),
        "invert": _switch("print the negative"),
        "white-point": _flag("the value, 0 to 255, that becomes white (255)", "VALUE", float),
        "black-point": _flag("the value that becomes black (0)", "VALUE", float),
        "profile": _flag("separate through a printer's ICC profile", "FILE"),
        "intent": _flag("for a profile (relative), or a palette (perceptual)", choices=INTENTS),
        "pure-black": _flag(
            "with a profile: black ink alone, or the profile's mixture; auto gives text and rules "
            "the first, and shadows the second",
            choices=PURE_BLACKS,
        ),
        "black-start": _flag("the gray, 0 to 0.99, at which black ink starts (0)", "GRAY", float),
        "ink-limit": _flag(f"the most ink on one spot ({DEFAULT_INK_LIMIT})", "PERCENT", float),
    },
    "error diffusion": {
        "raster": _switch("scan every row from the left", dest="serpentine", const=False),
        "hysteresis": _flag("cluster the dots: a number, or H as JSON", "H", _json_argument),
        "interference": _flag(
            "below 0 inks avoid each other: a number, or S as JSON", "S", _json_argument
        ),
        "kernel": _flag(
            'your own weights: {"weights": [[0,0,7],[3,5,1]], "divisor": 16}, or a file',
            "JSON",
            _kernel_argument,
        ),
        "edge-noise": {
            "help": "start as if the page went on past its edges",
            "action": argparse.BooleanOptionalAction,
        },
        "seed": _flag("for all that is random (0)", "N", int),
    },
    "masks": {
        "mask": _flag("a saved mask, or a gray texture", "FILE"),
        "origin": _flag("where the first pixel lies on the page", ("ROW", "COLUMN"), int, nargs=2),
    },
    "clustered dots and ccds": {
        "lpi": _flag(
            "lines an inch (106 at 600 dpi, which is assumed if none is known)", "LPI", float
        ),
        "angle": _flag("of the screen, or of a colour set's black one (45)", "DEGREES", float),
        "shape": _flag("round, elliptical, square, line or diamond", "SHAPE"),
        "lattice": _flag(
            "regular has dots all alike, and a less exact ruling", choices=("irregular", "regular")
        ),
        "stages": _flag("ccds: save a sheet of its stages", "PICTURE"),
        "no-refine": _switch(
            "ccds: the paper's assignments, unchecked", dest="refine", const=False
        ),
    },
    "dbs and dot patterns": {
        "annealing": _flag("dbs: passes that may go uphill (140, or 8 with rho)", "N", int),
        "cell": _flag("dot-patterns: dots for each pixel (4x4)", "WxH", size_argument),
        "selection": _flag("dot-patterns: (csf)", choices=("csf", "random")),
        "no-carry": _switch(
            "dot-patterns: the paper's method, with no tone carried between cells",
            dest="carry",
            const=False,
        ),
        "distance": _flag("of the viewer (20 for dot-patterns, 16 for ccds)", "INCHES", float),
    },
    "limits": {
        "threads": _flag("2 or more overlap a page's decoding, dots and encoding (1)", "N", int),
        "max-pixels": _flag(f"the largest page to accept ({MAX_PIXELS:.0e})", "N", float),
        "input-range": _flag(
            "what black and white are, in unusual files", ("BLACK", "WHITE"), float, nargs=2
        ),
    },
}


def add_to(parser: argparse.ArgumentParser) -> None:
    """Add the flags, and list the methods under them."""
    parser.add_argument("--method", metavar="NAME", help=f"see below ({methods.DEFAULT})")
    names = []
    for title, flags in _GROUPS.items():
        group = parser.add_argument_group(title)
        names += [group.add_argument(f"--{name}", **spec).dest for name, spec in flags.items()]
    add_printer_flags(parser)
    parser.set_defaults(option_names=names)
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    lines = [f"{name:22}{method.summary}" for name, method in methods.METHODS.items()]
    parser.epilog = "methods:\n" + textwrap.indent("\n".join(lines), "  ")


def settings(arguments: argparse.Namespace) -> Settings:
    """What the flags ask for, checked."""
    options = {name: getattr(arguments, name) for name in arguments.option_names}
    options["printer"] = chosen_printer(arguments)
    chosen = Settings.parse(arguments.method or methods.DEFAULT, options)
    methods.check_options(arguments.method or chosen.method, chosen.method_options)
    return chosen
