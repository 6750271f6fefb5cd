"""halftone-c calibrate: fit a printer model to a measured wedge."""

import argparse
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays
from halftone_c._wording import option
from halftone_c.cli import wedge
from halftone_c.pipeline import methods
from halftone_c.printer import calibration, measurements
from halftone_c.printer.models import Printer

_POOR_FIT = 0.03  # in coverage


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("input", metavar="MEASUREMENTS", help="CSV or CGATS")
    parser.add_argument("output", metavar="OUT", help="the model, as JSON, for render --printer")
    parser.add_argument(
        "--fit",
        choices=("curve", "rho"),
        default="curve",
        help="a curve holds only for the wedge's method; a well-fitting rho, for others (curve)",
    )
    parser.add_argument(
        "--quantity", choices=measurements.QUANTITIES, help="if the file has several"
    )
    wedge.add_method_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    """Save the model, and say what it is."""
    wedges = measurements.read_measurements(arguments.input, arguments.quantity)
    printer: Printer
    if arguments.fit == "curve":
        if given := list(wedge.method_flags_given(arguments)):
            raise ValueError(f"{option(given[0])} does not apply to --fit curve: give --fit rho")
        printer, remark = calibration.fit_curve(wedges), ""
    else:

        def halftoner(patch: NDArray[Any]) -> _arrays.Dots:
            sheet = wedge.halftone_coverage(arguments, _arrays.to_samples(patch)[..., None])
            return np.concatenate(list(sheet.bands(False)))

        printer, miss = calibration.fit_rho(wedges, halftoner)
        remark = f", off by {miss:.3f} in coverage"
        if miss > _POOR_FIT:
            remark += "; a poor fit: check --method, or use --fit curve"
        if arguments.method is None and arguments.mask is None:
            remark += f"\nThis assumes a wedge made with {methods.DEFAULT}: if not, give --method."
    printer.save(arguments.output)
    print(f"{printer}{remark}")
    return 0
