"""A separation into any inks, as the tables that C applies. Each is built once and kept."""

import math
from functools import lru_cache

import numpy as np

from halftone_c import color
from halftone_c._arrays import to_samples
from halftone_c._tables import Values, as_table
from halftone_c.color import Floats
from halftone_c.inks import lattice
from halftone_c.inks.ink_set import InkSet
from halftone_c.inks.intents import is_black, lightness_of
from halftone_c.inks.mixing import Mixing, Press
from halftone_c.inks.separation import separation

_INKS_IN_A_TABLE = 4


@lru_cache(maxsize=8)
def spot_tables(press: Press, mixing: Mixing, intent: str, ink_limit: float | None) -> list[Values]:
    """One for each four planes of the press. `ink_limit` is in percent."""
    limit = ink_limit / 100 if ink_limit else math.inf
    return _split(separation(press, mixing, intent == "perceptual", limit))


def on_an_underbase(ink_set: InkSet, printer_table: Values) -> list[Values]:
    """The tables for a printer that has a separation of its own, for white paper.

    Its ideal inks decide the underbase, and the colour that must lie on it.
    """
    press = ink_set.press
    ideal = np.concatenate(spot_tables(press, press, "perceptual", None), axis=-1)
    on_white, inks = Press(press.inks), len(ink_set.separated)
    coverage = ideal[..., : press.planes].astype(np.float32) / 65535
    for layer in coverage.reshape(len(coverage), -1, inks + 1):
        is_bare = ~layer[:, :inks].any(axis=1)  # a profile may print white as a tint
        wanted = color.linear_to_srgb(on_white.mix(layer[:, :inks]))
        layer[:, :inks] = lattice.look_up(printer_table, wanted)[:, :inks] / 65535
        layer[is_bare, :inks] = 0
    return _split(coverage)


def text_black(press: Press, tables: list[Values]) -> int | None:
    """The ink that should print black text alone, where the tables give black several."""
    black = np.concatenate([table[0, 0, 0] for table in tables])
    if np.count_nonzero(black) < 2 or press.underbase:
        return None
    darkest = min(press.inks, key=lightness_of)
    return press.inks.index(darkest) if is_black(darkest) else None


def _split(coverage: Floats) -> list[Values]:
    firsts = range(0, coverage.shape[-1], _INKS_IN_A_TABLE)
    parts = (coverage[..., first : first + _INKS_IN_A_TABLE] for first in firsts)
    return [as_table(to_samples(part).astype(np.uint16, copy=False)) for part in parts]
