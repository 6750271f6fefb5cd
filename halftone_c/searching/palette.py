"""The search over a palette's colours."""

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks, _progress
from halftone_c._arrays import Dots
from halftone_c._checks import Progress
from halftone_c._native import search as native
from halftone_c._native.diffusion import Engine
from halftone_c.color import Floats
from halftone_c.diffusion import recipe
from halftone_c.printer.models import DotOverlap, Printer
from halftone_c.searching import blocks, eye, moves
from halftone_c.searching.annealing import LEAST_CHANGE, Schedule
from halftone_c.searching.blocks import Axis, Block
from halftone_c.searching.eye import Singles
from halftone_c.searching.round_dots import dot_grays

if TYPE_CHECKING:
    from halftone_c.palettes.tables import PaletteJob

# These were found by trial.
_ROUND_MOVES = moves.STRAIGHT_SWAPS + moves.SQUARE
_MOVES = moves.CHANGE + _ROUND_MOVES + moves.DIAGONAL_SWAPS
_SCHEDULE = Schedule(14, 0.07, 0.025)
# Of a tile's drift on each axis, over that of the same error in one pixel. Luminance hardly drifts.
_DRIFT_WEIGHTS = np.array([0, 0.8, 0.8])

_SAME = 8  # on the 16-bit scale: a colour that a table has rounded is still that colour


def search_palette(
    wanted: NDArray[np.uint16],
    job: "PaletteJob",
    *,
    printer: Printer | None = None,
    seed: int = 0,
    annealing: int | None = None,
    threads: int = 1,
    progress: Progress = _progress.silent,
) -> Dots:
    """(height, width, 1) indices of `job.colors`, for (height, width, 3) colours on their scale.

    A tone curve is already in the wanted colours, so only a DotOverlap has work to do here.
    """
    schedule = _SCHEDULE.given(annealing)
    threads = _checks.integer("threads", threads, 1)
    overlap = printer if isinstance(printer, DotOverlap) else None
    options = recipe.to_palette(
        job.colors,
        "fine",
        keep_grays=job.keeps_grays,
        cache=job.caches_choices,
        printer=overlap,
        seed=seed,
    )
    indices = np.empty((*wanted.shape[:2], 1), np.uint8)
    Engine(options, wanted.shape[1], False).process(wanted, indices)

    search = _PaletteSearch(wanted, indices[..., 0], job, overlap)
    blocks.search_each(partial(search.improve, schedule, seed), wanted.shape, threads, progress)
    return indices


class _PaletteSearch:
    """A page's search, which improves `indices`."""

    def __init__(
        self,
        wanted: NDArray[np.uint16],
        indices: Dots,
        job: "PaletteJob",
        overlap: DotOverlap | None,
    ) -> None:
        self._wanted, self._indices, self._job, self._overlap = wanted, indices, job, overlap
        self._to_axes = _to_real_colours(job) @ eye.COLOUR_AXES
        self._colours = (job.colors @ self._to_axes).astype(np.float32)
        is_gray = np.ptp(job.colors, axis=1) == 0
        forbidden_by = np.where(is_gray, native.LOCKED, native.LOCKED | native.ONLY_GRAYS)
        self._forbidden_by = forbidden_by.astype(np.uint8)
        self._moves = _ROUND_MOVES if overlap else _MOVES
        self._eyes = [eye.tables(blurs, self._moves) for blurs in eye.COLOUR]
        self._changes = _changes(self._colours, self._eyes)

    def improve(self, schedule: Schedule, seed: int, block: Block, progress: Progress) -> None:
        """Searches one block."""
        rules = self._rules(block)
        if (rules & native.LOCKED).all():
            return
        cells = block.bytes(len(self._colours) - 1)  # paper lies beyond the page
        cells[block.seen_in_plane] = block.seen(self._indices)
        axes = self._axes(block, cells)
        search = native.Search(block.shape, axes, moves.as_table(self._moves), LEAST_CHANGE)
        search.use_cells(cells, self._colours)
        search.use_rules(rules, self._forbidden_by)
        if self._overlap:
            search.use_round_dots(dot_grays(self._overlap.rho_of(0)))
        else:
            search.use_changes(*self._changes)
        schedule.run(search.sweep, block, block.generator(seed), progress)
        self._indices[block.in_page] = cells[block.in_plane]

    def _axes(self, block: Block, cells: Dots) -> list[Axis]:
        values = block.zeros(3)
        self._colours.T.take(cells, axis=1, out=values, mode="clip")  # "raise" would copy `out`
        printed = self._round_print(block, cells, self._overlap) if self._overlap else values
        red, green, blue = np.moveaxis(block.seen(self._wanted), 2, 0).astype(np.float32, order="C")
        on_page = block.plane(1)  # ink that spills off the page does not count
        axes = []
        for axis, blurs in enumerate(eye.COLOUR):
            # A matrix product would round differently from one BLAS to another.
            of_red, of_green, of_blue = self._to_axes[:, axis].tolist()
            wanted = of_red * red + of_green * green + of_blue * blue
            errors = block.plane(printed[axis][block.seen_in_plane] - wanted)
            if axis == 0:  # luminance
                block.tether_lone_dots(errors, blurs[-1])
            field = block.field(errors, blurs)
            axes.append(Axis(self._eyes[axis], field, values=values[axis], factors=on_page))
        return axes

    def _rules(self, block: Block) -> Dots:
        """A pixel that has just its wanted colour keeps it, and a gray one takes only grays."""
        wanted = np.moveaxis(self._wanted[block.in_page], 2, 0)
        indices = self._indices[block.in_page].astype(np.intp)
        is_exact = np.ones(block.shape, bool)
        for channel, colours in zip(wanted, self._job.colors.T, strict=True):
            is_exact &= abs(colours.astype(np.int32).take(indices) - channel) <= _SAME
        is_gray = (wanted[0] == wanted[1]) & (wanted[0] == wanted[2]) & self._job.keeps_grays
        rules = block.bytes(native.LOCKED)
        rules[block.in_plane] = is_exact * np.uint8(native.LOCKED)
        rules[block.in_plane] |= is_gray * np.uint8(native.ONLY_GRAYS)
        return rules

    def _round_print(self, block: Block, cells: Dots, overlap: DotOverlap) -> Singles:
        """A plane for each axis. From the paper up, each layer of dots darkens the last."""
        planes: Singles = block.zeros(3)
        planes += self._colours[-1, :, None, None]
        for layer, darkening in enumerate(self._colours[:-1] - self._colours[1:]):
            planes += darkening[:, None, None] * overlap.simulate(cells <= layer)
        return planes


def _changes(colours: Singles, eyes: list[eye.Tables]) -> tuple[Dots, Singles, Floats]:
    """The alternatives, changes and drift weights of ``ht_search``.

    Each colour can change to those that are nearest to it.
    """
    count = len(colours)
    own_costs = np.array([each.own_cost for each in eyes])
    swap_costs = np.array([each.swap_cost for each in eyes])
    distances = (colours - colours[:, None]) ** 2 @ own_costs
    np.fill_diagonal(distances, np.inf)
    nearest = distances.argsort(axis=1, kind="stable")[:, : min(count - 1, native.ALTERNATIVES)]
    alternatives = np.arange(count, dtype=np.uint8)[:, None].repeat(native.ALTERNATIVES, axis=1)
    alternatives[:, : nearest.shape[1]] = nearest

    amounts = colours[alternatives] - colours[:, None]
    costs = amounts**2 @ (own_costs * (1 + _DRIFT_WEIGHTS))
    changes = np.stack([*np.moveaxis(amounts, 2, 0), costs, amounts**2 @ swap_costs], axis=1)
    return alternatives, np.ascontiguousarray(changes, np.float32), 2 * _DRIFT_WEIGHTS * own_costs


def _to_real_colours(job: "PaletteJob") -> Floats:
    """(3, 3): from a difference of colours as they are diffused, to one as they mix."""
    diffused = job.colors - job.colors.mean(axis=0)
    real = job.channels - job.channels.mean(axis=0)
    # Colours that lie in a plane leave it only by rounding, which says nothing.
    to_real: Floats = np.linalg.lstsq(diffused, real, rcond=1e-3)[0]
    return to_real
