"""The coverages that make a colour, by Gauss-Newton steps within bounds."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.inks.mixing import Mixing

Rows: TypeAlias = NDArray[np.intp]

# Stray light, as any print is seen in. Without it Oklab would be infinitely steep at black.
_FLARE = 0.002
_LIMIT_WEIGHT = 4.0  # of the square of the ink that is over the limit
_STEP_LENGTHS = (1, 0.3)  # that are tried, as the model is not linear
_BATCH = 2048  # colours at a time, to keep the arrays in the cache


def seen(light: Floats) -> Floats:
    """The Oklab in which colours are compared."""
    return color.linear_to_oklab(light + _FLARE)


class Goals(NamedTuple):
    """For each of many colours, what to aim at, at what price, and within what bounds."""

    color: Floats
    """(count, 3) as `seen` gives it."""
    weights: Floats
    """(count, 3, 3): the error is multiplied by this symmetric matrix, and then squared."""
    prices: Floats
    """(count, planes): what a solid of each plane costs."""
    least: Floats
    most: Floats
    """(count, planes): the bounds of each coverage."""


class Spring(NamedTuple):
    """Draws each colour's coverage toward a usual one."""

    rest: Floats
    """(count, planes)."""
    stiffness: Floats
    """(count, 1): the weight of the squared distance from there."""


class Limit(NamedTuple):
    """On the total of the first planes."""

    total: float
    planes: int


class Problem(NamedTuple):
    """The cost is the sum of the squared error, the prices, the spring, and ink over the limit."""

    mixing: Mixing
    goals: Goals
    spring: Spring
    limit: Limit

    def improved(self, coverage: Floats, rows: Rows) -> Floats:
        """After one step for those rows of (count, planes) coverage."""
        improved = coverage.copy()
        for start in range(0, len(rows), _BATCH):
            batch = rows[start : start + _BATCH]
            improved[batch] = self._of(batch)._step(coverage[batch])
        return improved

    def _of(self, rows: Rows) -> "Problem":
        goals = Goals(*(field.take(rows, axis=0) for field in self.goals))
        spring = Spring(*(field.take(rows, axis=0) for field in self.spring))
        return self._replace(goals=goals, spring=spring)

    def _step(self, coverage: Floats) -> Floats:
        """The longest step that lowers the cost, if any does."""
        coverage = np.clip(coverage, self.goals.least, self.goals.most)
        gradient, curvature, cost = self._quadratic(coverage)
        room = self.goals.least - coverage, self.goals.most - coverage
        direction = _bounded_step(gradient, curvature, *room)
        rows = np.flatnonzero(direction.any(axis=1))
        for length in _STEP_LENGTHS:
            trial, left = coverage[rows] + length * direction[rows], self._of(rows)
            is_better = left._cost(trial, left._error(self.mixing.mix(trial))) < cost[rows]
            coverage[rows[is_better]] = trial[is_better]
            rows = rows[~is_better]
        return coverage

    def _error(self, light: Floats) -> Floats:
        error: Floats = np.einsum("nij,nj->ni", self.goals.weights, seen(light) - self.goals.color)
        return error

    def _excess(self, coverage: Floats) -> Floats:
        inks = coverage[:, : self.limit.planes]
        excess: Floats = np.maximum(np.einsum("ni->n", inks) - self.limit.total, 0)
        return excess

    def _cost(self, coverage: Floats, error: Floats) -> Floats:
        goals, away = self.goals, coverage - self.spring.rest
        of_planes = goals.prices * coverage + self.spring.stiffness * away**2
        cost: Floats = np.einsum("ni,ni->n", error, error) + np.einsum("ni->n", of_planes)
        return cost + _LIMIT_WEIGHT * self._excess(coverage) ** 2

    def _quadratic(self, coverage: Floats) -> tuple[Floats, Floats, Floats]:
        """Half of the cost's gradient and of its second derivatives, and the cost itself."""
        goals, inks = self.goals, self.limit.planes
        light = self.mixing.mix(coverage)
        error = self._error(light)
        lab_slopes = color.oklab_slopes(light + _FLARE, self.mixing.slopes(coverage))
        slopes = lab_slopes @ goals.weights

        gradient = np.einsum("npi,ni->np", slopes, error)
        gradient += goals.prices / 2 + self.spring.stiffness * (coverage - self.spring.rest)
        curvature = slopes @ slopes.transpose(0, 2, 1).copy()
        curvature += self.spring.stiffness[..., None] * np.eye(coverage.shape[1])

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
