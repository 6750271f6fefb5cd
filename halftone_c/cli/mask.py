"""halftone-c mask: design a mask or take one that exists, then save or export it."""

import argparse
import inspect
import json
import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from halftone_c import _checks, masks
from halftone_c._wording import option
from halftone_c.cli.console import (
    add_printer_flags,
    chosen_printer,
    dpi_argument,
    numbers_argument,
    progress_bar,
    size_argument,
)
from halftone_c.masks import exporting, files
from halftone_c.masks.blue import design as blue
from halftone_c.masks.clustered import design as clustered
from halftone_c.masks.joint import design as joint
from halftone_c.reading.palettes import parse_colors
from halftone_c.storage.atomic import replacing

_EXPORT_SUFFIXES = {".h": "c", ".ps": "postscript", ".xml": "imagemagick"}


def _clustered(
    lpi: float | None = None,
    angle: float | list[float] | None = None,
    dpi: tuple[float, float] = (600, 600),
    shape: str = "round",
    lattice: str = "irregular",
    inks: int | None = None,
    min_dot: int = 1,
) -> masks.Mask:
    angles = tuple(angle) if isinstance(angle, list) else angle
    if inks is None:
        inks = len(angles) if isinstance(angles, tuple) else 1
    return clustered.screens_for(inks, dpi, lpi, angles, shape, lattice, min_dot)


_DESIGNERS: dict[str, tuple[Callable[..., masks.Mask], dict[str, Any]]] = {  # with their defaults
    "blue-noise": (masks.blue_noise, {"size": 256}),
    **{name: (partial(masks.blue_noise, method=name), {"size": 256}) for name in blue.METHODS},
    "jointly-blue": (masks.jointly_blue, {"size": 128}),
    **{name: (partial(masks.jointly_blue, method=name), {"size": 128}) for name in joint.METHODS},
    "green-noise": (masks.green_noise, {"size": 128}),
    "clustered-dot": (_clustered, {}),
    "bayer": (masks.bayer, {}),
}


def _overlap_argument(text: str) -> Any:
    try:
        return json.loads(text) if text.lstrip().startswith("[") else text
    except ValueError as error:
        raise argparse.ArgumentTypeError(f"expected a word or a JSON matrix: {error}") from None


def _yes_or_no(text: str) -> bool:
    if text not in ("yes", "no"):
        raise argparse.ArgumentTypeError(f"expected yes or no, got {text!r}")
    return text == "yes"


_FLAGS: dict[str, tuple[Callable[[str], Any], str]] = {
    "size": (size_argument, "such as 64, or WIDTHxHEIGHT"),
    "seed": (int, "(0)"),
    "inks": (int, "planes, for jointly-blue, green-noise and clustered-dot"),
    "dpi": (dpi_argument, "for clustered-dot; or unequal, as 600x300, for blue noise"),
    "k": (float, "mitsa-parker: the cut-off's scale (0.707)"),
    "peak": (numbers_argument, "mitsa-parker: an exact cut-off, and its peak's height and width"),
    "sigma": (float, "void-and-cluster: the filter's width (1.9)"),
    "samples-per-degree": (float, "jointly-blue: the viewing distance (40; 23 for mjbnm-steered)"),
    "ink-colors": (str, "jointly-blue: such as #0ae,#e08,#fe0"),
    "cluster-size": (numbers_argument, "green-noise: one, or at the extremes and at half (2,12)"),
    "overlap": (_overlap_argument, "green-noise: decreased, independent, increased, or JSON"),
    "order": (numbers_argument, "green-noise: coverages to build first"),
    "feedback": (_yes_or_no, "green-noise: no runs the printed steps alone (yes)"),
    "lpi": (float, "clustered-dot: lines an inch"),
    "angle": (numbers_argument, "clustered-dot: degrees (45), or one for each plane"),
    "min-dot": (int, "clustered-dot: the pixels of the smallest dot and hole"),
    "shape": (str, f"clustered-dot: {', '.join(clustered.SHAPES)}"),
    "lattice": (str, "clustered-dot: irregular or regular"),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "output", metavar="OUT", help="a mask (.npz, .png) or an export (.h, .ps, .xml)"
    )
    source = parser.add_mutually_exclusive_group()
    source.add_argument("--method", metavar="NAME", help=", ".join(_DESIGNERS))
    source.add_argument(
        "--from", dest="source", metavar="MASK", help="a file or a shipped mask's name"
    )
    group = parser.add_argument_group("design")
    for name, (kind, help_text) in _FLAGS.items():
        group.add_argument(f"--{name}", type=kind, help=help_text)
    add_printer_flags(parser)
    group = parser.add_argument_group("export")
    group.add_argument("--format", choices=exporting.FORMATS, help="by default OUT's suffix")
    group.add_argument("--name", help="of the exported array or map; by default OUT's")


def run(arguments: argparse.Namespace) -> int:
    """Write the mask, and say what it is."""
    output = Path(arguments.output)
    export_as = arguments.format or _EXPORT_SUFFIXES.get(output.suffix.lower())
    if arguments.name and not export_as:
        raise ValueError("--name applies only to an export")
    printer = chosen_printer(arguments)
    # Before the design, which may take minutes.
    if not os.path.isdir(output.parent):
        raise ValueError(f"{output}: its folder does not exist")
    if not export_as:
        files.check_suffix(output, compensated=printer is not None)
    mask = _obtain(arguments)
    mask = mask.compensated(printer) if printer else mask
    if export_as:
        text = masks.export(mask, export_as, arguments.name or _identifier(output.stem))
        with replacing(output) as file:
            file.write(text.encode())
    else:
        mask.save(output)
    reached = "".join(f", {key} {mask.info[key]}" for key in ("lpi", "angle") if key in mask.info)
    print(f"{output}: {mask.shape[1]}x{mask.shape[0]}, {mask.inks} ink(s){reached}")
    return 0


def _identifier(stem: str) -> str:
    name = re.sub(r"\W", "_", stem, flags=re.ASCII)
    return (name if name[:1].isalpha() else f"mask_{name}")[:63]  # what C99 must tell apart


def _obtain(arguments: argparse.Namespace) -> masks.Mask:
    names = (name.replace("-", "_") for name in _FLAGS)
    options = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    if arguments.source:
        if options:
            raise ValueError(
                f"{option(next(iter(options)))} does not apply with --from, which designs nothing"
            )
        return masks.find(arguments.source)
    method = _checks.choice("method", arguments.method or "blue-noise", _DESIGNERS)
    designer, defaults = _DESIGNERS[method]
    accepted = inspect.signature(designer).parameters
    _checks.unused(
        method, **{name: value for name, value in options.items() if name not in accepted}
    )
    if "ink_colors" in options:
        options["ink_colors"] = parse_colors(options["ink_colors"]) / 255
    if "progress" not in accepted:
        return designer(**{**defaults, **options})
    with progress_bar(method) as progress:
        return designer(**{**defaults, **options}, progress=progress)
