"""The angle of each ink's clustered screen."""

from halftone_c import color
from halftone_c.inks.ink_set import InkSet
from halftone_c.inks.mixing import light_of

# From the darkest ink's angle. Screens 30 degrees apart make no moire, so the three darkest inks
# get those. The paler ones lie midway between them.
_OFFSETS = (0, 30, -30, -45, -15, 15)


def usual_angles(ink_set: InkSet, darkest: float) -> tuple[float, ...]:
    """In degrees, for each plane."""
    ranking = _darkest_first(ink_set)
    offsets = _OFFSETS if len(ranking) <= len(_OFFSETS) else _evenly_spread(len(ranking))
    angles = {plane: darkest + offset for plane, offset in zip(ranking, offsets, strict=False)}
    if ink_set.light_strength:
        # Light cyan and magenta absorb different light, so they can share a screen unseen.
        cyan, light_cyan = ink_set.letters.index("c"), ink_set.letters.index("l")
        angles[light_cyan], angles[light_cyan + 1] = angles[cyan + 1], angles[cyan]
    return tuple(angles[plane] for plane in range(len(angles)))


def _darkest_first(ink_set: InkSet) -> list[int]:
    """The planes that need a screen of their own."""
    planes, first = ink_set.planes, int(ink_set.underbase is not None)
    ranking = sorted(
        range(first, first + len(ink_set.separated)),
        key=lambda plane: float(light_of(planes[plane].color) @ color.LINEAR_TO_XYZ[1]),
    )
    ranking += range(len(planes) - len(ink_set.picture_spots), len(planes))
    if ink_set.underbase:  # on dark stock its dots show clearly, and on film it is nearly all solid
        ranking.insert(1 if ink_set.has_solved_underbase else len(ranking), 0)
    return ranking


def _evenly_spread(count: int) -> list[float]:
    """Equal steps over the 90 degrees after which a screen repeats, each far from those before."""

    def apart(one: int, other: int) -> int:
        return min((one - other) % count, (other - one) % count)

    steps = [0, count // 3]
    while len(steps) < count:
        steps.append(max(range(count), key=lambda step: min(apart(step, each) for each in steps)))
    return [(90 * step / count + 45) % 90 - 45 for step in steps]
