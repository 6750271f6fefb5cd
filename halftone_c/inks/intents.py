"""The colour that each of a picture's colours should print as."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from halftone_c import color
from halftone_c._arrays import every_overprint
from halftone_c.color import Floats
from halftone_c.inks.mixing import WHITE, Press, Rgb, light_of
from halftone_c.inks.unmixing import seen

Intent: TypeAlias = Callable[[Floats], tuple[Floats, Floats]]
"""From (count, 3) sRGB, 0 to 1, to the colours and weights of `unmixing.Goals`."""

_BLACK: Rgb = (0, 0, 0)
_WORTH_AN_INK = 0.02  # the Oklab lightness by which one more ink must darken the black
_DARK, _PALE_PAPER = 0.35, 0.88  # in Oklab lightness; as grays, 58 and 215
# Black is lifted in this power of light. At 1 shadows would merge, and at 1/3 mid-tones would fade.
_LIFTING_POWER = 0.75
# A settled colour draws the colours round it along: by half at this distance in the sRGB cube, and
# not at all from the second.
_HALF_PULL, _NO_PULL = 0.2, 0.6
_COLOURED = 0.1  # the range of its channels, above which a colour is no gray
_ALONG = np.linspace(0, 1, 17)  # where a ramp is sampled
_SHOULDER = 0.7  # the share of the curve that is bent; the rest keeps highlights apart
_DARKEST_SHOULDER = 0.2  # on darker paper it would bend too sharply
# Of lightness, hue and chroma. A vivid colour may be far out of reach, and must keep its hue before
# its chroma. It gives up a little lightness instead, or a bright green would print nearly gray.
_GRAY_WEIGHTS, _VIVID_WEIGHTS = (1, 0.9, 0.6), (0.55, 1, 0.17)
_MOST_VIVID = 0.25  # in Oklab chroma
_NEARLY_BLACK_STOCK = 0.06  # the chroma of a midnight blue shirt; on a brighter one, black shows
_NEARLY_GRAY = 0.03  # the Oklab chroma below which a colour has little hue to keep


class Solid(NamedTuple):
    """A colour of the picture that prints with no halftone."""

    srgb: Rgb
    coverage: Floats


def solids_of(press: Press, is_perceptual: bool, limit: float) -> list[Solid]:
    """White, the paper, each ink alone and black, as far as each is fixed; by falling priority."""
    nothing = np.zeros(press.planes)
    on_white = nothing.copy()
    on_white[len(press.inks) :] = 1
    solids = [Solid(WHITE, on_white)]
    # The perceptual intent fits white to the paper. If that is dark, its own colour in a picture is
    # a mid-tone, and leaving it bare would make a hole.
    if press.underbase or not is_perceptual or lightness_of(press.paper) > _PALE_PAPER:
        solids.append(Solid(press.paper, nothing))
    black = _darkest(press, limit)
    if not black.any():
        solids.append(Solid(_BLACK, black))
    for ink, alone in zip(press.inks, np.eye(press.planes), strict=False):
        # A black ink needs no white under it.
        solids.append(Solid(ink, alone if is_black(ink) else alone + on_white))
    if is_perceptual:
        solids.append(Solid(_BLACK, black))
    first_of_each: dict[Rgb, Solid] = {}
    for solid in solids:
        first_of_each.setdefault(solid.srgb, solid)
    return list(first_of_each.values())


def lightness_of(srgb: Rgb) -> float:
    """In Oklab."""
    return float(color.linear_to_oklab(light_of(srgb))[0])


def is_black(srgb: Rgb, most_chroma: float = _NEARLY_GRAY) -> bool:
    """Whether it is dark and neutral enough to stand for the picture's black."""
    lightness, *tint = color.linear_to_oklab(light_of(srgb))
    return bool(lightness < _DARK and np.hypot(*tint) < most_chroma)


def _darkest(press: Press, limit: float) -> Floats:
    """The darkest overprint within the limit, without the inks that would add little to it."""
    if press.underbase and is_black(press.paper, _NEARLY_BLACK_STOCK):
        return np.zeros(press.planes)
    choices = every_overprint(press.planes).astype(float)
    if limit < len(press.inks):  # the last ink that fits may be a tint
        room = np.clip(limit - choices.sum(axis=1, keepdims=True), 0, 1)
        with_a_tint = [np.maximum(choices, room * ink) for ink in np.eye(press.planes)]
        choices = np.concatenate([choices, *with_a_tint])
        choices = choices[choices.sum(axis=1) <= limit + 1e-9]
    costs = seen(press.mix(choices))[:, 0] + _WORTH_AN_INK * choices.sum(axis=1)
    darkest: Floats = choices[costs.argmin()]
    return darkest


def absolute(srgb: Floats) -> tuple[Floats, Floats]:
    """The colours themselves, with the weights of a plain distance."""
    return seen(color.srgb_to_linear(srgb)), np.tile(np.eye(3), (len(srgb), 1, 1))


class Perceptual:
    """Fits the picture between the print's white and its black."""

    def __init__(self, press: Press, limit: float) -> None:
        self._white = light_of(WHITE if press.underbase else press.paper)
        darkest = _darkest(press, limit)
        luminance = color.LINEAR_TO_XYZ[1]
        self._black = float(press.mix(darkest) @ luminance / (self._white @ luminance))
        if not darkest.any():  # the paper is the black, and must keep its own colour
            self._black = 0
        self._ramps = [
            (srgb, seen(press.mix(coverage)) - self._lifted(srgb))
            for srgb, coverage in _settled_ramps(press, solids_of(press, True, limit))
        ]

    def __call__(self, srgb: Floats) -> tuple[Floats, Floats]:
        """As an `Intent`."""
        colors = self._lifted(srgb)
        # Shepard's interpolation, which never overshoots, between the ramps and the plain fit.
        total = np.full((len(srgb), 1), _pull(np.array(_HALF_PULL**2)))
        moved = np.zeros_like(colors)
        _, off_gray = _nearest_on_line(srgb, np.zeros(3), np.ones(3))
        for ramp, shifts in self._ramps:
            along, squared_distance = _nearest_on_line(srgb, ramp[0], ramp[-1])
            pull = _pull(squared_distance)[:, None]
            if np.ptp(ramp[-1]) > _COLOURED:  # it must not tint the grays
                pull *= (off_gray / (off_gray + squared_distance + 1e-12))[:, None]
            moved += pull * np.column_stack([np.interp(along, _ALONG, each) for each in shifts.T])
            total += pull
        colors += moved / total
        return colors, _weights_for(colors)

    def _lifted(self, srgb: Floats) -> Floats:
        light = color.srgb_to_linear(srgb)
        # On a tinted paper, highlights give up most of the light that is missing.
        shouldered = 1 - (1 - light) ** (1 / np.maximum(self._white, _DARKEST_SHOULDER))
        light += _SHOULDER * (shouldered - light)
        floor = self._black**_LIFTING_POWER
        curved = floor + (1 - floor) * light**_LIFTING_POWER
        return seen(curved ** (1 / _LIFTING_POWER) * self._white)


def _settled_ramps(press: Press, solids: list[Solid]) -> Iterator[tuple[Floats, Floats]]:
    """The sRGB and coverage along straight lines: each solid, the tints of each ink and of the
    paper, and their shades if no ink can make those darker."""
    by_color = {solid.srgb: solid for solid in solids}
    for solid in solids:
        is_ink = solid.srgb in press.inks and solid.srgb != press.paper
        is_bare_paper = solid.srgb == press.paper and not press.underbase
        yield _ramp(by_color[WHITE] if is_ink or is_bare_paper else solid, solid)
        has_shades = is_ink or solid.srgb == press.paper
        if has_shades and np.array_equal(by_color[_BLACK].coverage, solid.coverage):
            yield _ramp(solid, by_color[_BLACK])


def _ramp(start: Solid, end: Solid) -> tuple[Floats, Floats]:
    """Coverage follows luminance, as it does in a tint."""
    srgb = (start.srgb + np.outer(_ALONG, np.subtract(end.srgb, start.srgb))) / 255
    luminance = color.srgb_to_linear(srgb) @ color.LINEAR_TO_XYZ[1]
    shares = (luminance[0] - luminance) / max(luminance[0] - luminance[-1], 1e-9)
    return srgb, start.coverage + np.outer(shares, end.coverage - start.coverage)


def _nearest_on_line(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """How far along the line each point lies, from 0 to 1, and its squared distance from there."""
    offsets, line = points - start, end - start
    along = np.clip(offsets @ line / max(float(line @ line), 1e-9), 0, 1)
    offsets -= np.outer(along, line)
    return along, np.einsum("ni,ni->n", offsets, offsets)


def _weights_for(colors: Floats) -> Floats:
    """(count, 3, 3) for an error from each colour."""
    tint = colors[:, 1:]
    chroma = np.hypot(np.linalg.norm(tint, axis=1), _NEARLY_GRAY)[:, None, None]
    along_chroma = tint[:, :, None] * tint[:, None, :] / chroma**2
    vividness = np.minimum(chroma / _MOST_VIVID, 1)
    of_lightness, of_hue, of_chroma = (
        gray + vividness * (vivid - gray)
        for gray, vivid in zip(_GRAY_WEIGHTS, _VIVID_WEIGHTS, strict=True)
    )
    weights = np.zeros((len(colors), 3, 3))
    weights[:, :1, :1] = of_lightness
    weights[:, 1:, 1:] = of_hue * np.eye(2) - (of_hue - of_chroma) * along_chroma
    return weights


def _pull(squared_distance: Floats) -> Floats:
    distance = np.sqrt(squared_distance)
    return (np.maximum(_NO_PULL - distance, 0) / np.maximum(distance, 1e-6)) ** 2
