"""Tables as C source."""

from collections.abc import Mapping

import numpy as np

from training.kernel import UNIT
from training.tables import Use

HEADING = """\
/* Written by `make fine-tables`. A row is a class of tone, and fine.h explains its columns:
 *    ahead       below                     far below                  slope offset noise area */
"""
GROUP_STARTS = (2, 7, 12)
PLACES = [(1, 0), (2, 0), *((dx, dy) for dy in (1, 2) for dx in range(-2, 3))]


def _row(settings: np.ndarray) -> str:
    groups = (
        ",".join(f"{value:4}" for value in group) for group in np.split(settings, GROUP_STARTS)
    )
    return "    {" + ",  ".join(groups) + "},\n"


def _table(use: Use, table: np.ndarray) -> str:
    rows = "".join(map(_row, table))
    return f"\n/* {use.comment} */\nstatic const ht_fine_table {use.name} = {{{{\n{rows}}}}};\n"


def _palette_taps(weights: np.ndarray) -> str:
    taps = "".join(
        f"    {{{dx}, {dy}, {weight} / {UNIT}.f}},\n"
        for (dx, dy), weight in zip(PLACES, weights, strict=True)
    )
    return f"\nconst ht_tap ht_fine_palette_taps[] = {{\n{taps}}};\n"


def as_c(tables: Mapping[Use, np.ndarray], palette_weights: np.ndarray) -> str:
    """The tables, then the fixed taps for a palette."""
    listed = "".join(_table(use, table) for use, table in tables.items())
    return HEADING + listed + _palette_taps(palette_weights)
