"""The cross-entropy method: a random search that learns in which directions to look."""

from collections.abc import Callable

import numpy as np

CANDIDATES, KEPT = 20, 8
LEARNING_RATE = 0.12  # of the covariance; more would let one noisy round collapse it


class Search:
    """A normal distribution that moves toward the candidates of least cost."""

    def __init__(self, start: np.ndarray, spread: np.ndarray, rng: np.random.Generator) -> None:
        self.centre = start.astype(float)
        self._covariance = np.diag(spread**2)
        self._rng = rng

    def step(self, cost: Callable[[np.ndarray], float], rate: float = 1) -> None:
        """One round. Its candidates come in mirrored pairs, which halves the noise."""
        normal = self._rng.standard_normal((CANDIDATES // 2, len(self.centre)))
        moves = normal @ np.linalg.cholesky(self._covariance).T
        moves = np.vstack([moves, -moves])
        best = moves[np.argsort([cost(self.centre + move) for move in moves])[:KEPT]]
        weights = np.log(KEPT + 0.5) - np.log(np.arange(1, KEPT + 1))
        weights /= weights.sum()
        self.centre += rate * weights @ best
        self._covariance += LEARNING_RATE * ((best.T * weights) @ best - self._covariance)
