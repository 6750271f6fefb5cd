"""Who corrects for a printer's tone curve.

A diffuser takes the curve itself, and a mask has it in its thresholds, which is quickest. But the
pipeline must apply it if the dots have several levels for a mask to choose among, or if the curve
adds ink that the limit on the total must then hold back.
"""

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from halftone_c._native import rules
from halftone_c._tables import Values
from halftone_c._wording import option
from halftone_c.inks.ink_set import InkSet
from halftone_c.pipeline.methods import Job, Method

if TYPE_CHECKING:
    from halftone_c.printer.models import Printer


class Correction(NamedTuple):
    """The job's share of the work, and the pipeline's."""

    options: Mapping[str, Any]
    curves: Sequence[Values] = ()
    """One for each plane."""


def share_correction(method: Method, job: Job, is_limited: bool) -> Correction:
    """For a job of inks or a palette of grays, not for one of colours."""
    options = job.options
    if job.levels.number == 2 and not is_limited:  # no curve need be worked out
        return Correction(options)
    if "printer" in options:
        from halftone_c.printer.models import split_printer

        _, curve = split_printer(options["printer"], job.inks)
        curves = [curve._correction(ink) for ink in range(job.inks)] if curve else []
        moved = Correction({**options, "printer": None}, curves)
    elif "mask" in options and method.mask and (mask := method.mask(job))._has_tone_curve:
        plain, curves = mask._without_tone_curve()
        moved = Correction({**options, "mask": plain}, curves * (job.inks // len(curves)))
    else:
        return Correction(options)
    is_needed = rules.pipeline_must_correct(
        moved.curves,
        has_mask=method.mask is not None,
        levels=job.levels.number,
        has_ink_limit=is_limited,
    )
    return moved if moved.curves and is_needed else Correction(options)


def for_planes(printer: "Printer", ink_set: InkSet) -> "Printer":
    """The model of each plane of the page. Light inks may take their dark inks' from CMYK's."""
    names = ink_set.names
    if printer.inks in (None, 1, len(names)):
        return printer
    if printer.inks == 4 and ink_set.letters == "cmykll":
        from halftone_c.printer.models import select_inks

        return select_inks(printer, [0, 1, 2, 3, 0, 1])
    raise ValueError(
        f"{option('printer')} is for {printer.inks} inks, and this job has {len(names)} "
        f"({', '.join(names)}): give one value for all, or one for each in that order"
    )


def has_printer_model(options: Mapping[str, Any]) -> bool:
    """Whether a method's options hold one, as such or in a compensated mask."""
    if "mask" not in options or "printer" in options:
        return "printer" in options
    from halftone_c.masks.mask import Mask
    from halftone_c.masks.ready import find

    mask = options["mask"]
    return isinstance(mask, Mask | str | os.PathLike) and find(mask)._is_compensated
