"""The search for inks: each alone, or all together as the light that they leave."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _checks, _progress, color
from halftone_c._arrays import Dots, Samples
from halftone_c._checks import Progress
from halftone_c._levels import Levels, LevelsLike
from halftone_c._native import search as native
from halftone_c._wording import phrase
from halftone_c.color import Floats
from halftone_c.diffusion.diffuser import diffuse
from halftone_c.inks.ink_set import InkSet
from halftone_c.printer.models import Printer, split_printer
from halftone_c.searching import blocks, eye, moves
from halftone_c.searching.annealing import Schedule
from halftone_c.searching.blocks import Axis, Block
from halftone_c.searching.eye import Blur, Singles
from halftone_c.searching.ink_planes import RoundDots, SquareDots, Style

_DARKEST_PAPER = 0.01  # in linear light: an underbase's transmittance is divided by it

# The styles were found by trial.
_PAIRS = moves.SQUARE + moves.SLANTED_PAIRS + moves.WIDE_PAIRS
_ROUND_MOVES = moves.STRAIGHT_SWAPS + moves.SQUARE
# Among others an ink's own error still counts a little. Else dots that black hides would clump, and
# show when the plates are out of register.
_AMONG_OTHERS = (Blur(1.5, 0.03, native.SHORT_REACH),)

ALONE = Style(moves.STRAIGHT_SWAPS + _PAIRS, Schedule(6, 0.04, 0.02), eye.ONE_INK)
TOGETHER = Style(
    moves.STRAIGHT_SWAPS + moves.DIAGONAL_SWAPS + moves.SQUARE,
    Schedule(6, 0.12, 0.03),
    _AMONG_OTHERS,
)
ROUND_ALONE = Style(_ROUND_MOVES, Schedule(6, 0.06, 0.02), eye.ONE_INK)
ROUND_TOGETHER = Style(_ROUND_MOVES, Schedule(6, 0.1, 0.03), _AMONG_OTHERS)


def light_of_inks(ink_set: InkSet) -> tuple[Floats, Floats]:
    """The `transmittances` and `paper` of `search_inks`."""
    transmittances = color.srgb_to_linear(np.array([ink.color for ink in ink_set.planes]) / 255)
    paper = np.maximum(color.srgb_to_linear(np.array(ink_set.paper) / 255), _DARKEST_PAPER)
    if ink_set.underbase:
        transmittances[0] = 1 / paper
    return transmittances, paper


def search_inks(
    coverage: NDArray[Any],
    *,
    levels: LevelsLike | Levels = 2,
    printer: Printer | None = None,
    transmittances: Floats | None = None,
    paper: Floats | None = None,
    independent_inks: bool = False,
    seed: int = 0,
    annealing: int | None = None,
    threads: int = 1,
    progress: Progress = _progress.silent,
) -> Dots:
    """`dbs` for checked coverage.

    `transmittances` is (inks, 3): what each solid ink multiplies the paper's linear RGB by. For an
    opaque white that is laid first, it is ``1 / paper``.
    """
    count = _arrays.with_inks(coverage).shape[2]
    rhos, curve = split_printer(printer, count)
    if _checks.flag("independent_inks", independent_inks) and count == 1:
        raise ValueError(phrase("{independent_inks} applies only to several inks"))
    if transmittances is None and count in (3, 4):
        transmittances = color.ink_colors(count)
    if independent_inks or count == 1:
        transmittances = None
    if rhos[0]:
        style = ROUND_ALONE if transmittances is None else ROUND_TOGETHER
    else:
        style = ALONE if transmittances is None else TOGETHER
    style = style._replace(schedule=style.schedule.given(annealing))
    threads = _checks.integer("threads", threads, 1)

    wanted = _arrays.with_inks(curve.correct(coverage) if curve else _arrays.to_samples(coverage))
    dots = diffuse(
        wanted,
        "fine",
        levels=cast(LevelsLike, levels),
        printer=None if curve else printer,
        seed=seed,
        independent_inks=count > 1 and transmittances is None,
    )
    search = _InkSearch(wanted, dots, Levels.parse(levels), rhos, style, seed)
    if transmittances is None:
        for ink, ink_progress in _progress.each(progress, range(count)):
            blocks.search_each(partial(search.alone, ink), dots.shape, threads, ink_progress)
    else:
        together = partial(search.together, transmittances, np.ones(3) if paper is None else paper)
        blocks.search_each(together, dots.shape, threads, progress)
    return dots.reshape(coverage.shape)


class _InkSearch(NamedTuple):
    """A page's search. `wanted` and `dots` are (height, width, inks), and `dots` is improved."""

    wanted: Samples
    dots: Dots
    levels: Levels
    rhos: Sequence[float | None]
    style: Style
    seed: int

    def alone(self, number: int, block: Block, progress: Progress) -> None:
        """Searches one ink of a block."""
        ink = self._ink(number, block)
        if ink.is_free:
            rng = block.generator(self.seed, number)
            self.style.schedule.run(ink.search(self.style).sweep, block, rng, progress)
            ink.write()

    def together(
        self, transmittances: Floats, paper: Floats, block: Block, progress: Progress
    ) -> None:
        """Searches all inks of a block. Their (inks, 3) colours multiply the paper's."""
        inks = [self._ink(number, block) for number in range(len(transmittances))]
        free = [number for number, ink in enumerate(inks) if ink.is_free]
        if not free:
            return
        absorptances = (1 - transmittances).astype(np.float32)
        to_axes = (paper[:, None] * eye.COLOUR_AXES).astype(np.float32)
        printed = block.zeros(len(inks))
        for ink, plane in zip(inks, printed, strict=True):
            plane[...] = ink.printed
            ink.printed = plane

        # The wanted light is that of independent dots, which is what a separation expects.
        on_page, light, wanted_light = block.plane(1), block.zeros(3), block.zeros(3)
        wanted = np.array([ink.wanted for ink in inks])
        native.overprint(printed, absorptances, to_axes, on_page, light)
        native.overprint(wanted, absorptances, to_axes, on_page, wanted_light)
        errors = light - wanted_light
        block.tether_lone_dots(errors[0], eye.COLOUR[0][-1])  # luminance
        steps = block.zeros(3)
        factors = block.zeros(3) if self.rhos[0] else None
        colour_axes = [
            Axis(
                eye.tables(blurs, self.style.moves),
                block.field(errors[axis], blurs),
                steps=steps[axis],
                factors=None if factors is None else factors[axis],
            )
            for axis, blurs in enumerate(eye.COLOUR)
        ]
        searches = {number: inks[number].search(self.style, colour_axes) for number in free}

        def sweep(limits: Singles, seed: int) -> int:
            made = 0
            for number, search in searches.items():
                # A step of this ink takes its share of the light that the others leave.
                others = absorptances.copy()
                others[number] = 0
                taken = -absorptances[number, :, None] * to_axes
                native.overprint(printed, others, taken, inks[number].steps, steps)
                if factors is not None:
                    native.overprint(printed, others, taken, on_page, factors)
                made += search.sweep(limits, seed ^ number)
            return made

        self.style.schedule.run(sweep, block, block.generator(self.seed), progress)
        for number in free:
            inks[number].write()

    def _ink(self, number: int, block: Block) -> SquareDots | RoundDots:
        wanted, dots, rho = self.wanted[..., number], self.dots[..., number], self.rhos[number]
        if rho:
            return RoundDots(block, wanted, dots, rho)
        return SquareDots(block, wanted, dots, self.levels)
