"""A table from sRGB to the coverage of any inks.

Each node is solved on its own, but is also drawn toward its neighbours. That keeps the plates
smooth where several mixtures give one colour, and where none does. The table starts coarse and is
refined, so that neighbours agree from the start.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from halftone_c.color import Floats
from halftone_c.inks import intents, lattice
from halftone_c.inks.mixing import WHITE, Mixing, Press, light_of
from halftone_c.inks.unmixing import Goals, Limit, Problem, Rows, Spring, seen

Bounds: TypeAlias = tuple[Floats, Floats]

# For each size of table: its points along a side, the steps that choose among the mixtures, and the
# steps that then only correct the colour. The last is refined once more, with no steps.
_STAGES = ((4, 8, 0), (7, 8, 1), (13, 4, 1), (25, 0, 2))
_FIRST_GUESS = 0.25
_SETTLED = 0.02  # a node whose coverage was corrected by less is left alone

# The costs, beside the square of the error in Oklab.
_PRICE = 4e-4  # of a solid ink, for each unit of distance between its colour and the one wanted
_HUE_IN_PRICES = np.array([0.7, 3, 3])  # so that grays are made of black, not of three colours
_CHOOSING_STIFFNESS = 1e-3
_CORRECTING_STIFFNESS = 1e-4
_STIFFNESS_BY_ERROR = 0.1  # where no mixture matches, the nearest one may jump from node to node

# The 8-bit steps from a solid in which a plate may go from bare to solid. From black the perceptual
# intent takes longer, to cover JPEG's noise in text.
_WAY_TO_A_SOLID, _WAY_TO_BLACK = 24, 48

# How far a solid's own mixture is preferred, in the sRGB cube; and the same in the finished table.
_SOLID_REACH, _LAST_SOLID_REACH = 0.35, 0.08


def separation(press: Press, mixing: Mixing, is_perceptual: bool, limit: float) -> Floats:
    """(points, points, points, planes) of coverage, for red, green and blue.

    `mixing` is the press itself, unless dots do not fall independently. `limit` is on the total of
    the inks.
    """
    solids = intents.solids_of(press, is_perceptual, limit)
    if is_perceptual:
        solver = _Solver(press, mixing, limit, solids, _WAY_TO_BLACK)
        table = solver.solve(intents.Perceptual(press, limit))
    else:
        table = _Solver(press, mixing, limit, solids, _WAY_TO_A_SOLID).solve(intents.absolute)
    table = lattice.refined(table.astype(np.float32))
    for solid in reversed(solids):
        _ease_toward(table, solid)
    for solid in reversed(solids):  # every node that its colour reads
        corners = lattice.corners(np.array([solid.srgb]) / 255, len(table))
        table.reshape(-1, press.planes)[corners.nodes[corners.shares > 1e-9]] = solid.coverage
    return table


class _Solver(NamedTuple):
    press: Press
    mixing: Mixing
    limit: float
    solids: Sequence[intents.Solid]
    way_to_black: float

    def solve(self, intent: intents.Intent) -> Floats:
        table: Floats = np.full((*(_STAGES[0][0],) * 3, self.press.planes), _FIRST_GUESS)
        for points, choosing_steps, correcting_steps in _STAGES:
            table = table if len(table) == points else lattice.refined(table)
            srgb = lattice.nodes(points)
            colors, weights = intent(srgb)
            # Where errors count for less, so must prices, or they would dull the colour.
            prices = self._prices(srgb, colors) * np.linalg.det(weights)[:, None]
            bounds = _bounds(srgb, self.solids, self.press.planes, self.way_to_black)
            goals = Goals(colors, weights, prices, *bounds)
            rows = np.arange(len(srgb))
            for _ in range(choosing_steps):
                table = self._step(self._drawn_to_solids(table, srgb), goals, rows, True)
            for _ in range(correcting_steps):
                before, table = table, self._step(table, goals, rows, False)
                rows = np.flatnonzero(abs(table - before).max(axis=-1) > _SETTLED)
        return table

    def _prices(self, srgb: Floats, colors: Floats) -> Floats:
        """An ink is cheap for colours like its own: then few inks mix, and their dots show least.

        Near a solid the choice is already made, and its own inks are free.
        """
        press = self.press
        own_colors = seen(np.array([light_of(ink) for ink in (*press.inks, WHITE)]))
        offsets = (colors[:, None] - own_colors[: press.planes]) * _HUE_IN_PRICES
        prices: Floats = _PRICE * np.sqrt(np.einsum("npi,npi->np", offsets, offsets))
        for solid in self.solids:
            prices[:, solid.coverage > 0] *= 1 - _nearness(srgb, solid, _SOLID_REACH)[:, None]
        return prices

    def _drawn_to_solids(self, table: Floats, srgb: Floats) -> Floats:
        """Where the table makes a solid's colour from other inks, it turns to the solid's own."""
        for solid in reversed(self.solids):
            shift = solid.coverage - lattice.look_up(table, np.array([solid.srgb]) / 255)
            moved = _nearness(srgb, solid, _SOLID_REACH)[:, None] * shift
            table = np.clip(table + moved.reshape(table.shape), 0, 1)
        return table

    def _step(self, table: Floats, goals: Goals, rows: Rows, is_choosing: bool) -> Floats:
        coverage = table.reshape(-1, self.press.planes)
        neighbours = lattice.smoothed(table).reshape(coverage.shape)
        miss = seen(self.mixing.mix(coverage)) - goals.color
        error = np.linalg.norm(np.einsum("nij,nj->ni", goals.weights, miss), axis=1, keepdims=True)
        fineness = (len(table) / _STAGES[-1][0]) ** 2  # nearer neighbours should agree better
        by_error = _STIFFNESS_BY_ERROR * fineness * error
        if is_choosing:
            spring = Spring(neighbours, _CHOOSING_STIFFNESS + by_error)
        else:
            share = by_error / (by_error + _CHOOSING_STIFFNESS)
            rest = coverage + share * (neighbours - coverage)
            spring = Spring(rest, _CORRECTING_STIFFNESS + by_error)
            # Prices now only keep unused inks out.
            goals = goals._replace(prices=np.where(coverage > 0, 0, goals.prices))
        problem = Problem(self.mixing, goals, spring, Limit(self.limit, len(self.press.inks)))
        return problem.improved(coverage, rows).reshape(table.shape)


def _bounds(
    srgb: Floats, solids: Sequence[intents.Solid], planes: int, way_to_black: float
) -> Bounds:
    """The least and most coverage at each node, so that every plate eases into every solid.

    Near black, for one, a trace of colour would otherwise call for solid inks under the black one.
    """
    least, most = np.zeros((len(srgb), planes)), np.ones((len(srgb), planes))
    for solid in solids:
        way = np.full(planes, way_to_black if not any(solid.srgb) else _WAY_TO_A_SOLID, float)
        for other in solids:  # a pale ink, for one, lies close to white
            apart = max(abs(np.subtract(solid.srgb, other.srgb)))
            way = np.where(solid.coverage != other.coverage, np.minimum(way, apart / 2), way)
        distance = abs(255 * srgb - solid.srgb).max(axis=1, keepdims=True)
        share = np.minimum(distance / way, 1)
        leeway = share * share * (3 - 2 * share)
        np.maximum(least, solid.coverage - leeway, out=least)
        np.minimum(most, solid.coverage + leeway, out=most)
    return least, most


def _nearness(srgb: Floats, solid: intents.Solid, reach: float) -> Floats:
    """1 at the solid's colour, falling smoothly to 0 at `reach`."""
    offsets = (srgb - np.array(solid.srgb) / 255) / reach
    nearness: Floats = np.maximum(1 - np.einsum("...i,...i->...", offsets, offsets), 0) ** 2
    return nearness


def _ease_toward(table: Floats, solid: intents.Solid) -> None:
    """Spreads what the table still misses at a solid over the nodes near it."""
    points, place = len(table), np.array(solid.srgb) / 255
    axis = np.arange(points) / (points - 1)
    near = [np.flatnonzero(abs(axis - value) < _LAST_SOLID_REACH) for value in place]
    srgb = np.stack(np.meshgrid(*(axis[each] for each in near), indexing="ij"), axis=-1)
    shift = solid.coverage - lattice.look_up(table, place[None])[0]
    moved = _nearness(srgb, solid, _LAST_SOLID_REACH)[..., None] * shift
    table[np.ix_(*near)] = np.clip(table[np.ix_(*near)] + moved, 0, 1)
