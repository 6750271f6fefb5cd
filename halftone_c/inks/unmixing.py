"""The coverages that make a colour, by Gauss-Newton steps within bounds."""

from typing import NamedTuple

import numpy as np

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.inks.mixing import Mixing

# Stray light, as any print is seen in. Without it Oklab would be infinitely steep at black.
_FLARE = 0.002
_LIMIT_WEIGHT = 4.0  # of the square of the ink that is over the limit
_STEP_LENGTHS = (1, 0.3)  # that are tried, as the model is not linear
_BATCH = 2048  # colours at a time, to keep the arrays in the cache


def seen(light: Floats) -> Floats:
    """The Oklab in which colours are compared."""
    return color.linear_to_oklab(light + _FLARE)


class Goals(NamedTuple):
    """For each of many colours, the costs to minimise: error, price and distance from the usual."""

    color: Floats
    """(count, 3) as `seen` gives it."""
    weights: Floats
    """(count, 3, 3): the error is multiplied by this matrix, and then squared."""
    prices: Floats
    """(count, planes): what a solid of each plane costs."""
    usual: Floats
    """(count, planes): coverages to stay near."""
    stiffness: Floats
    """(count, 1): the weight of the squared distance from those."""
    least: Floats
    most: Floats
    """(count, planes): the bounds of each coverage."""


class Limit(NamedTuple):
    """On the total of the first planes."""

    total: float
    planes: int


def improve(mixing: Mixing, coverage: Floats, goals: Goals, limit: Limit) -> Floats:
    """One step for each of (count, planes) coverages."""
    improved = np.empty_like(coverage)
    for start in range(0, len(coverage), _BATCH):
        batch = slice(start, start + _BATCH)
        some_goals = Goals(*(field[batch] for field in goals))
        improved[batch] = _Problem(mixing, some_goals, limit).step(coverage[batch])
    return improved


class _Problem(NamedTuple):
    mixing: Mixing
    goals: Goals
    limit: Limit

    def step(self, coverage: Floats) -> Floats:
        """The best of a long step, a short one and none."""
        coverage = np.clip(coverage, self.goals.least, self.goals.most)
        gradient, curvature, least_cost = self._quadratic(coverage)
        room = self.goals.least - coverage, self.goals.most - coverage
        direction = _bounded_step(gradient, curvature, *room)
        best = coverage.copy()
        for length in _STEP_LENGTHS:
            trial = coverage + length * direction
            cost = self._cost(trial, self._error(self.mixing.mix(trial)))
            is_better = cost < least_cost
            best[is_better], least_cost[is_better] = trial[is_better], cost[is_better]
        return best

    def _error(self, light: Floats) -> Floats:
        error: Floats = np.einsum("nij,nj->ni", self.goals.weights, seen(light) - self.goals.color)
        return error

    def _excess(self, coverage: Floats) -> Floats:
        inks = coverage[:, : self.limit.planes]
        excess: Floats = np.maximum(np.einsum("ni->n", inks) - self.limit.total, 0)
        return excess

    def _cost(self, coverage: Floats, error: Floats) -> Floats:
        goals, away = self.goals, coverage - self.goals.usual
        of_planes = goals.prices * coverage + goals.stiffness * away**2
        cost: Floats = np.einsum("ni,ni->n", error, error) + np.einsum("ni->n", of_planes)
        return cost + _LIMIT_WEIGHT * self._excess(coverage) ** 2

    def _quadratic(self, coverage: Floats) -> tuple[Floats, Floats, Floats]:
        """Half of the cost's gradient and of its second derivatives, and the cost itself."""
        goals, inks = self.goals, self.limit.planes
        light = self.mixing.mix(coverage)
        error = self._error(light)
        lab_slopes = color.oklab_slopes(light + _FLARE, self.mixing.slopes(coverage))
        slopes = lab_slopes @ goals.weights.transpose(0, 2, 1)

        gradient = np.einsum("npi,ni->np", slopes, error)
        gradient += goals.prices / 2 + goals.stiffness * (coverage - goals.usual)
        curvature = slopes @ slopes.transpose(0, 2, 1)
        curvature += goals.stiffness[..., None] * np.eye(coverage.shape[1])

        excess = self._excess(coverage)
        gradient[:, :inks] += _LIMIT_WEIGHT * excess[:, None]
        curvature[excess > 0, :inks, :inks] += _LIMIT_WEIGHT
        return gradient, curvature, self._cost(coverage, error)


def _bounded_step(gradient: Floats, curvature: Floats, least: Floats, most: Floats) -> Floats:
    """Newton's step. A plane whose step would pass one of its bounds is held there instead."""
    is_held = ((least >= 0) & (gradient > 0)) | ((most <= 0) & (gradient < 0))
    step = np.zeros_like(gradient)
    identity = np.eye(gradient.shape[1])
    rows = np.arange(len(gradient))
    while len(rows):  # each round holds at least one more plane of each row that is left
        held = is_held[rows]
        matrix = np.where(held[..., None], identity, curvature[rows])
        right_side = np.where(held, step[rows], -gradient[rows])
        wanted = np.where(held, right_side, np.linalg.solve(matrix, right_side[..., None])[..., 0])
        step[rows] = bounded = np.clip(wanted, least[rows], most[rows])
        is_outside = bounded != wanted
        is_held[rows] |= is_outside
        rows = rows[is_outside.any(axis=1)]
    return step
