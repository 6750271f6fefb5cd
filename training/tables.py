"""Trains one table: a row of settings for each class of tone."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

import halftone_c as ht
from training import kernel
from training.cost import Texture, outline
from training.kernel import AHEAD, AREA_SHARE, NOISE, OFFSET, SLOPE, STRAIGHT_BELOW, UNIT, WEIGHTS
from training.search import Search

ROUNDS = 48
ROUNDS_A_SURVEY = 8

# Class 0 is not trained. It was chosen so that rules of 18 to 50% keep their ink at any angle.
THIN_MARKS = (64, 0, 0, 22, 30, 12, 0, 0, 0, 0, 0, 0, 54, 0, 36, 0)
FIRST_GUESS = (64, 4, 10, 54, 50, -12, -9, -6, -22, -5, -2, 2, 64, 0, 12, 48)
ROWS_DOWN = np.repeat([0, 1, 2], [2, 5, 5])

# With more along the row, the vector scan's segments would be slow to rejoin.
MOST_AHEAD = 80
# The error must move down the page, in rows a step. With less it lingers, and rings after an edge.
LEAST_DESCENT = 0.2
LEAST_NOISE = 4
MOST_PEAK, MOST_STREAKS = 90, 1.1
# Simple fractions lock into lattices, and output levels make them exactly.
FRACTIONS = (1 / 8, 1 / 6, 1 / 5, 1 / 4, 1 / 3, 3 / 8, 2 / 5, 1 / 2)


class Use(NamedTuple):
    """The jobs that a table is for. A pair is the range from which each patch's value is drawn."""

    name: str
    comment: str
    rho: tuple[float, float] = (0, 0)
    hysteresis: tuple[float, float] = (0, 0)
    serpentine: bool = True


# table_for in csrc/src/diffusion/fine.c chooses among these.
_SERPENTINE_USES = (
    Use("PLAIN", "The usual one."),
    Use("CLUSTERED", "Hysteresis.", hysteresis=(0.75, 1.8)),
    Use("SMALL_DOTS", "A printer model, with rho up to 1.15.", rho=(1, 1.15)),
    Use("MEDIUM_DOTS", "With rho from 1.15 to 1.3.", rho=(1.15, 1.3)),
    Use("LARGE_DOTS", "With rho above 1.3.", rho=(1.3, 1.4142)),
)
# Weights that are stable when rows alternate can grow waves when they all run one way.
_RASTER_USES = (
    use._replace(
        name=f"RASTER_{use.name}",
        comment=f"As {use.name}, with every row scanned from the left.",
        serpentine=False,
    )
    for use in _SERPENTINE_USES
)
USES = (*_SERPENTINE_USES, *_RASTER_USES)


def _as_row(settings: np.ndarray) -> np.ndarray:
    """Whole numbers within their limits, with weights that sum to 1."""
    row = np.rint(settings).clip(1 - UNIT, UNIT - 1).astype(int)
    row[AHEAD] = min(row[AHEAD], MOST_AHEAD)
    row[NOISE] = max(row[NOISE], LEAST_NOISE)
    row[STRAIGHT_BELOW] += UNIT - row[WEIGHTS].sum()
    return row


def _table_of(row: np.ndarray) -> np.ndarray:
    """The same row in every class of tone."""
    return np.array([THIN_MARKS, *[row] * (kernel.CLASSES - 1)])


def _diffuse(settings: np.ndarray, patch: kernel.Patch) -> kernel.Result:
    return kernel.diffuse(_table_of(_as_row(settings)), patch)


def _texture(settings: np.ndarray, patch: kernel.Patch) -> Texture:
    return Texture.of(_diffuse(settings, patch), patch)


@lru_cache(maxsize=4)
def _usual_outline(patch: kernel.Patch) -> float:
    flat = np.full((patch.height, patch.width), patch.tone)
    return outline(ht.diffuse(flat, "balanced", hysteresis=patch.hysteresis))


def _cost(settings: np.ndarray, patch: kernel.Patch, neighbour: np.ndarray) -> float:
    row, result = _as_row(settings), _diffuse(settings, patch)
    texture = Texture.of(result, patch)
    cost = texture.log_error + texture.penalty
    cost += 3 * max(LEAST_DESCENT - row[WEIGHTS] @ ROWS_DOWN / UNIT, 0)
    # The search would drift where a limit makes the cost flat.
    cost += 0.005 * (max(settings[AHEAD] - MOST_AHEAD, 0) + max(LEAST_NOISE - settings[NOISE], 0))
    # A filter that is like its neighbour's leaves no contour in a gradient.
    cost += 0.3 * np.sum(((row - neighbour)[WEIGHTS] / UNIT) ** 2)
    # The least error would come from undoing the hysteresis, so clusters must keep their size.
    if patch.hysteresis:
        cost += 10 * max(outline(result.dots) / _usual_outline(patch) - 1.05, 0)
    return float(cost)


class ClassTrainer:
    """Trains the row of one class, starting from its neighbour's."""

    def __init__(self, use: Use, number: int, neighbour: np.ndarray) -> None:
        self._use, self._neighbour = use, neighbour
        self._rng = np.random.default_rng(number)
        self._modelled = modelled = any(use.rho)
        # Without a printer model, a class also serves the negatives of its tones.
        tones = np.arange(1, 255) / 255 if modelled else [*np.arange(1, 128) / 255, *FRACTIONS]
        self._tones = [tone for tone in tones if kernel.class_of(tone, modelled) == number]

        spread = np.full(kernel.SETTINGS, 4.0)
        spread[AREA_SHARE] = 8 if modelled else 1e-6
        spread[[STRAIGHT_BELOW, SLOPE, OFFSET]] = 1e-6  # these follow from the others
        self._search = Search(neighbour, spread, self._rng)

    def train(self, rounds: int) -> np.ndarray:
        for _ in range(4):
            self._centre_error(2)
        for number in range(rounds):
            if number % ROUNDS_A_SURVEY == 0:
                survey = self._survey()
                worst = sorted(survey, key=lambda patch: survey[patch].penalty)[-2:]
            # Every other round goes to one of the patches that do worst.
            if number % 2:
                patch = worst[number // 2 % 2]._replace(seed=self._rng.integers(2**31))
            else:
                patch = self._patch(self._rng.choice(self._tones))
            rate = min(1, 3 * (1 - number / rounds))  # smaller steps at the end average out noise
            self._search.step(partial(_cost, patch=patch, neighbour=self._neighbour), rate)
            self._centre_error(2)
        self._remove_last_stripes()
        self._break_last_lattices()
        for _ in range(2):
            self._centre_error(16)
        return _as_row(self._search.centre)

    def _draw(self, low: float, high: float) -> float:
        """Half of the values are the range's ends, where faults are likeliest."""
        return float(low + (high - low) * np.clip(self._rng.uniform(-0.5, 1.5), 0, 1))

    def _patch(self, tone: float) -> kernel.Patch:
        rho, hysteresis = self._draw(*self._use.rho), self._draw(*self._use.hysteresis)
        return kernel.Patch(tone, rho, hysteresis, self._use.serpentine, self._rng.integers(2**31))

    def _survey(self) -> dict[kernel.Patch, Texture]:
        """Every tone of the class, under the settings so far."""
        patches = map(self._patch, self._tones)
        return {patch: _texture(self._search.centre, patch) for patch in patches}

    def _remove_last_stripes(self) -> None:
        """The search lowers the mean cost, and may leave one tone striped. Give that more."""
        for _ in range(6):
            survey = self._survey()
            worst = max(survey, key=lambda patch: survey[patch].streaks)
            if survey[worst].streaks <= MOST_STREAKS:
                return
            for patch in (worst, self._patch(self._rng.choice(self._tones)), worst):
                self._search.step(partial(_cost, patch=patch, neighbour=self._neighbour))
            self._centre_error(4)

    def _break_last_lattices(self) -> None:
        """It may also leave one locked in a lattice. More noise frees that."""
        settings = self._search.centre
        for _ in range(16):
            surveys = (self._survey() for _ in range(5))
            if all(each.peak <= MOST_PEAK for survey in surveys for each in survey.values()):
                return
            settings[NOISE] = _as_row(settings)[NOISE] + 2

    def _centre_error(self, samples: int) -> None:
        """Move the threshold so that the mean error is 0. Raising one raises the other as much."""
        settings = self._search.centre
        tones = self._rng.choice(self._tones, samples)
        errors = np.clip([_diffuse(settings, self._patch(t)).mean_error for t in tones], -0.2, 0.2)
        if self._modelled:
            which, effects = OFFSET, np.ones(samples)
        else:
            which, effects = SLOPE, tones - 0.5
        # Least squares, damped where the tones are too near 1/2 to tell the slope.
        change = -(effects @ errors) / (effects @ effects + 1e-3)
        settings[which] = np.clip(settings[which] + 0.8 * UNIT * change, 1 - UNIT, UNIT - 1)


def train(use: Use) -> np.ndarray:
    """From the middle tones outward."""
    middle = kernel.class_of(0.5, any(use.rho))
    table = _table_of(np.array(FIRST_GUESS))
    for number in [*range(middle, 0, -1), *range(middle + 1, kernel.CLASSES)]:
        neighbour = table[number + np.sign(middle - number)]
        # The middle class starts from a guess, and the palest has few dots to learn from.
        rounds = ROUNDS * {middle: 2, 1: 3}.get(number, 1)
        table[number] = ClassTrainer(use, number, neighbour).train(rounds)
    return table
