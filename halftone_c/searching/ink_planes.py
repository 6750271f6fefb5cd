"""One ink in one block: the planes that C searches, and the way back to the page's dots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from halftone_c._arrays import Dots, Samples
from halftone_c._levels import Levels
from halftone_c._native import search as native
from halftone_c.printer.models import DotOverlap
from halftone_c.searching import eye, moves
from halftone_c.searching.annealing import LEAST_CHANGE, Schedule
from halftone_c.searching.blocks import TETHER, Axis, Block
from halftone_c.searching.eye import Singles
from halftone_c.searching.round_dots import dot_grays

_SOLID = 65535
_LONE_TONE = 0.013  # of the step between two levels: in a paler tone the dots are out of reach


class Style(NamedTuple):
    """How one kind of job is searched."""

    moves: moves.Moves
    schedule: Schedule
    own_blurs: eye.Blurs
    """Through which each ink's own error is seen."""


class SquareDots:
    """An ink whose cells each take one of the two levels around their coverage."""

    def __init__(self, block: Block, wanted: Samples, dots: Dots, levels: Levels) -> None:
        self._block, self._dots, self._levels = block, dots, levels
        self.printed = self._printed_plane()
        self.wanted = _wanted_plane(block, wanted)
        own_wanted, own_printed = self.wanted[block.in_plane], self.printed[block.in_plane]
        # To each cell's other level. A cell that is just at a level stays there.
        self._directions = (own_wanted > own_printed).astype(np.int8) - (own_wanted < own_printed)
        self.is_free = bool(self._directions.any())
        self.steps = block.zeros()

    def search(self, style: Style, colour_axes: Sequence[Axis] = ()) -> native.Search:
        """Its search, in which it may share axes of colour with other inks."""
        block, own = self._block, self._block.in_plane
        tables, table_of_moves = (
            eye.tables(style.own_blurs, style.moves),
            moves.as_table(style.moves),
        )
        errors = self.printed - self.wanted
        if colour_axes or self._levels.array is not None:
            other_levels = self._dots[block.in_page] + self._directions
            self.steps[own] = _coverages(self._levels).take(other_levels) - self.printed[own]
            _tether_lone_dots(errors[own], abs(self.steps[own]))
            field = block.field(errors, style.own_blurs)
            axis = Axis(tables, field, steps=self.steps, printed=self.printed)
            return native.Search(block.shape, [axis, *colour_axes], table_of_moves, LEAST_CHANGE)

        # Even levels are counted in steps, for which C has a quicker way.
        self.steps[own] = self._directions
        _tether_lone_dots(errors[own], 1 / (self._levels.number - 1))
        mark = 2 * tables.own_cost
        field = np.multiply(self.steps, -mark, out=block.zeros())
        block.add_blurred(field, errors, style.own_blurs, gain=self._levels.number - 1)
        axis = Axis(tables, field, steps=self.steps)
        return native.Search(block.shape, [axis], table_of_moves, LEAST_CHANGE, mark)

    def write(self) -> None:
        """Puts the block's dots on the page."""
        has_moved = (self.steps[self._block.in_plane] > 0) != (self._directions > 0)
        changes = has_moved * self._directions
        self._dots[self._block.in_page] += changes.view(np.uint8)  # in which -1 wraps round

    def _printed_plane(self) -> Singles:
        dots = self._block.seen(self._dots)
        is_binary = self._levels.number == 2
        return self._block.plane(dots if is_binary else _coverages(self._levels).take(dots))


class RoundDots:
    """An ink whose dots spill onto their neighbours. To C it is two colours: ink, then paper."""

    def __init__(self, block: Block, wanted: Samples, dots: Dots, rho: float) -> None:
        self._block, self._dots, self._rho = block, dots, rho
        self.printed = block.plane(DotOverlap(rho).simulate(block.seen(dots)))
        self.wanted = _wanted_plane(block, wanted)
        own = self.wanted[block.in_plane]
        is_free = (own > 0) & (own < 1)
        self.is_free = bool(is_free.any())
        self._cells = 1 - block.plane(block.seen(dots), np.uint8)
        self.steps = block.zeros()
        self.steps[block.in_plane] = is_free * (1 - 2 * dots[block.in_page].view(np.int8))

    def search(self, style: Style, colour_axes: Sequence[Axis] = ()) -> native.Search:
        """Its search, in which it may share axes of colour with other inks."""
        block = self._block
        own_axis = Axis(
            eye.tables(style.own_blurs, style.moves),
            block.field(self.printed - self.wanted, style.own_blurs),
            steps=self.steps,
            printed=self.printed,
            factors=block.plane(1),  # ink that spills off the page does not count
        )
        axes = [own_axis, *colour_axes]
        search = native.Search(block.shape, axes, moves.as_table(style.moves), LEAST_CHANGE)
        ink_and_paper = np.array([[1] * len(axes), [0] * len(axes)], np.float32)
        search.use_cells(self._cells, ink_and_paper)
        search.use_round_dots(dot_grays(self._rho))
        return search

    def write(self) -> None:
        """Puts the block's dots on the page."""
        self._dots[self._block.in_page] = 1 - self._cells[self._block.in_plane]


def _tether_lone_dots(errors: Singles, steps: Singles | float) -> None:
    """As `Block.tether_lone_dots` does, but quicker: an ink's tone tells which dots are lone."""
    errors[abs(errors) > (1 - _LONE_TONE) * steps] *= 1 - TETHER


def _coverages(levels: Levels) -> Singles:
    """Rounded as the wanted coverage is, so that a tone at a level is exactly that level."""
    samples = levels.coverages or np.rint(np.linspace(0, _SOLID, levels.number))
    coverages: Singles = np.divide(samples, _SOLID, dtype=np.float32)
    return coverages


def _wanted_plane(block: Block, wanted: Samples) -> Singles:
    solid = np.iinfo(wanted.dtype).max
    plane = block.plane(block.seen(wanted))
    plane /= solid
    return plane
