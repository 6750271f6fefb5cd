"""Where each colour of a picture goes, among those that a palette can mix.

Pictures are (count, 3) sRGB from 0 to 1, and results are on the palette's adapted scale.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.palettes.hull import Hull
from halftone_c.palettes.mixtures import simplices
from halftone_c.palettes.palette import Palette

_KNEE = 0.88  # of the way to the gamut's edge; colours within it are left alone
_HALVINGS = 6
_MOST_SHIFT = 0.3  # of Oklab lightness
_HUES = 72
_VIVID = 0.25  # between a colour's highest and lowest channel, in sRGB
_RED, _YELLOW = (1, 0, 0), (1, 1, 0)
_SAME_LIGHTNESS = 0.1
_PRIMARIES = (_RED, _YELLOW, (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1))
_SAME_HUE, _SAME_NAME = 13.0, 30.0  # degrees; only red and yellow are ever vivid enough to stray
_PRIMARY_REACH = 0.4
_FULL_HUE, _FADED_HUE, _BRIDGED_HUES = 10, 55, 135  # degrees round the RGB hexagon


def perceptual(srgb: Floats, palette: Palette) -> Floats:
    """Black and white become the palette's, hues are kept, and shades stay apart."""
    hull = palette.hull
    if hull is not None and _surrounds_gray(palette, hull):
        fitted = _compress(srgb, palette, hull)
    else:
        fitted = _tint(palette.decode(srgb), palette)
        if hull is not None and palette.has_grays:
            fitted = _pull_inside(palette.decode(srgb), fitted, hull)
    return _snap_primaries(fitted, srgb, palette)


def absolute(srgb: Floats, palette: Palette) -> Floats:
    """What the palette can mix stays, and the rest goes to the nearest that it can.

    A gray out of its reach goes to the palette's own grays, so that text has no fringes.
    """
    channels = palette.decode(srgb)
    wanted = palette.adapt(channels)
    fitted = _nearest_mixtures(wanted, palette)
    grays = np.flatnonzero(np.ptp(srgb, axis=1) == 0)
    missed = grays[abs(fitted[grays] - wanted[grays]).max(axis=1) > 1e-4]
    black, white = palette.ends @ palette.weights
    shade = ((channels[missed, :1] - black) / max(white - black, 1e-9)).clip(0, 1)
    fitted[missed] = np.hstack([1 - shade, shade]) @ palette.adapt(palette.ends)
    return fitted


def _surrounds_gray(palette: Palette, hull: Hull) -> bool:
    """Whether it has some of every hue."""
    grays = np.array([[0.1], [0.3], [0.5]]) * np.ones(3)
    return palette.has_grays and bool((grays @ hull.normals.T - hull.offsets).max() < -1e-3)


def _compress(srgb: Floats, palette: Palette, hull: Hull) -> Floats:
    """Moves each colour in a straight line in Oklab, at its own hue, toward a gray."""
    srgb = srgb.astype(np.float32)
    lab = color.linear_to_oklab(color.srgb_to_linear(srgb))
    most, least = (end(end(srgb[:, 0], srgb[:, 1]), srgb[:, 2]) for end in (np.maximum, np.minimum))
    # How far it lies from gray toward sRGB's own edge.
    vividness = (most - least) / np.maximum(np.minimum(most, 1 - least), 1e-6)
    # Pale and dull colours keep their lightness. Vivid ones give up some of it for chroma.
    cusp = _most_vivid_lightness(palette, hull)[_hue_bins(lab)]
    gray = np.zeros_like(lab)
    gray[:, 0] = lab[:, 0] + (cusp - lab[:, 0]).clip(-_MOST_SHIFT, _MOST_SHIFT) * (most - least)

    def along(share: Floats) -> Floats:
        return palette.from_light(color.oklab_to_linear(gray + share[:, None] * (lab - gray)))

    normals, offsets = hull.normals.astype(np.float32), hull.offsets.astype(np.float32)[:, None]
    edge, step = np.zeros(len(lab), np.float32), np.float32(1 / _KNEE)
    for _ in range(_HALVINGS):
        step /= 2
        edge += step * ((normals @ along(edge + step).T - offsets).max(axis=0) < 1e-4)
    edge += step * np.float32(0.99)
    # Past the knee, what sRGB has left is squeezed into what the palette has left.
    past = np.maximum(1 / edge - _KNEE, 0) / (1 - _KNEE)
    most_past = np.maximum((1 / edge / np.maximum(vividness, 1e-6) - _KNEE) / (1 - _KNEE), 1)
    eased = _KNEE + (1 - _KNEE) * past / (1 + past * (1 - 1 / most_past))
    share = np.where(past > 0, eased * edge, 1).astype(np.float32)
    fitted = _pull_inside(along(share), along(0 * share).clip(0, 1), hull)
    return np.where((most == least)[:, None], palette.decode(srgb), fitted)


def _pull_inside(channels: Floats, inner: Floats, hull: Hull) -> Floats:
    """Moves what lies outside straight toward a colour within, until it can be mixed."""
    normals, offsets = hull.normals.astype(np.float32), hull.offsets.astype(np.float32)[:, None]
    room = np.maximum(offsets - normals @ inner.T, 1e-5)
    excess = np.maximum((normals @ (channels - inner).T / room).max(axis=0), 1)
    inside: Floats = inner + (channels - inner) / excess[:, None]
    return inside


def _hue_bins(lab: Floats, count: int = 8 * _HUES) -> NDArray[np.intp]:
    turns = np.arctan2(lab[..., 2], lab[..., 1]) / (2 * np.pi) + 0.5
    bins: NDArray[np.intp] = np.minimum(turns * count, count - 1).astype(np.intp)
    return bins


def _most_vivid_lightness(palette: Palette, hull: Hull) -> Floats:
    """For each of `_hue_bins`. It is smoothed, as the most vivid mixture can jump."""
    ends = palette.adapted[hull.faces], palette.adapted[np.roll(hull.faces, 1, axis=1)]
    shares = np.linspace(0, 1, 48)[:, None, None, None]
    mixtures = (shares * ends[0] + (1 - shares) * ends[1]).reshape(-1, 3)
    lab = color.linear_to_oklab(palette.to_light(mixtures))
    lab = lab[np.argsort(np.hypot(lab[:, 1], lab[:, 2]))]
    vivid = np.zeros((_HUES, 3))
    vivid[_hue_bins(lab, _HUES)] = lab  # the last one stays
    apart = (
        np.arange(8 * _HUES)[:, None] / 8 - np.arange(_HUES) - 0.5 + _HUES / 2
    ) % _HUES - _HUES / 2
    weights = np.exp(-(apart**2) / 12) * (np.hypot(vivid[:, 1], vivid[:, 2]) ** 2 + 1e-12)
    lightness: Floats = (weights @ vivid[:, 0] / weights.sum(axis=1)).astype(np.float32)
    return lightness.clip(0.2, 0.95)


def _hexagon_hue(channels: Floats) -> Floats:
    """HSV's hue in degrees, along which mixtures of neighbouring primaries are even."""
    red, green, blue = channels.T
    most = np.maximum(np.maximum(red, green), blue)
    chroma = np.maximum(most - np.minimum(np.minimum(red, green), blue), 1e-9)
    sixths = np.where(
        most == red,
        (green - blue) / chroma,
        np.where(most == green, 2 + (blue - red) / chroma, 4 + (red - green) / chroma),
    )
    hue: Floats = sixths % 6 * 60
    return hue


def _pure(channels: Floats) -> Floats:
    least = channels.min(axis=1, keepdims=True)
    pure: Floats = (channels - least) / np.ptp(channels, axis=1, keepdims=True)
    return pure


def _tint(channels: Floats, palette: Palette) -> Floats:
    """For a palette that lacks some hues: keeps luminance, and uses a colour for hues near its own.

    Each colour stands in for the pure one of its hue, and black and white make up the rest.
    """
    black, white = palette.adapt(palette.ends)
    luminance = channels @ palette.weights
    inks = _spot_colours(palette)
    if not len(inks):
        shades: Floats = black + np.outer(luminance, white - black)
        return shades
    hues, hue = _hexagon_hue(inks), _hexagon_hue(channels)
    knots = []  # (hue, ink, strength)
    for ink, (here, after) in enumerate(zip(hues, np.r_[hues[1:], hues[0] + 360], strict=True)):
        knots.append((here, ink, 1))
        if after - here > _BRIDGED_HUES:
            following = (ink + 1) % len(inks)
            knots += [(here + _FULL_HUE, ink, 1), (here + _FADED_HUE, ink, 0)]
            knots += [(after - _FADED_HUE, following, 0), (after - _FULL_HUE, following, 1)]
    places, which, strengths = np.array(knots).T
    by_knot = np.column_stack([inks, _pure(inks) @ palette.weights])[which.astype(int)]
    strength, *mixed, stood_for = (
        np.interp(hue, places, values, period=360) for values in (strengths, *by_knot.T)
    )
    chroma = np.maximum.reduce(channels.T) - np.minimum.reduce(channels.T)
    amount = np.minimum.reduce(
        [strength * chroma, luminance / stood_for, (1 - luminance) / (1 - stood_for)]
    ).clip(0)
    paper = luminance - amount * stood_for
    tinted: Floats = (
        (amount * np.array(mixed)).T + np.outer(paper, white) + np.outer(1 - amount - paper, black)
    )
    return tinted


def _spot_colours(palette: Palette) -> Floats:
    """The most vivid colour of each hue that has one, in order of hue."""
    inks = palette.adapted[np.ptp(palette.srgb, axis=1) > _VIVID * 255]
    inks = inks[np.ptp(inks, axis=1) > 0.02]
    hues, chroma = _hexagon_hue(inks), np.ptp(inks, axis=1)
    kept: list[int] = []
    for ink in np.argsort(-chroma, kind="stable"):
        if (abs((hues[kept] - hues[ink] + 180) % 360 - 180) > 2 * _FULL_HUE).all():
            kept.append(ink)
    in_order: Floats = inks[sorted(kept, key=lambda ink: hues[ink])]
    return in_order


def _snap_primaries(fitted: Floats, srgb: Floats, palette: Palette) -> Floats:
    """Pure red becomes the palette's red, and takes the reds near it part of the way."""
    for corner in _PRIMARIES:
        stand_in = _stand_in(corner, palette)
        if stand_in is None:
            continue
        steps = srgb - np.array(corner, np.float32)
        nearness = 1 - np.einsum("nc,nc->n", steps, steps) / _PRIMARY_REACH**2
        # Much darker than the colours round it, it would be a hole in a gradient.
        ends = color.linear_to_oklab(
            palette.to_light(np.array([stand_in, fitted[nearness.argmax()]]))
        )
        if corner not in (_RED, _YELLOW) and np.ptp(ends[:, 0]) > _SAME_LIGHTNESS:
            continue
        near = np.flatnonzero(nearness > 0)
        fitted[near] += nearness[near, None] ** 2 * (stand_in - fitted[near])
    return fitted


def _stand_in(primary: tuple[int, int, int], palette: Palette) -> Floats | None:
    """The palette's own colour for one of sRGB's corners, if it has one of that hue."""
    _, a, b = color.linear_to_oklab(primary)

    def tint(channels: Floats) -> NDArray[np.complexfloating]:
        lab = color.linear_to_oklab(palette.to_light(channels))
        return (lab[..., 1] + 1j * lab[..., 2]) / complex(a, b)

    tints = tint(palette.adapted)
    apart = abs(np.angle(tints, deg=True))
    limit = _SAME_NAME if primary in (_RED, _YELLOW) else _SAME_HUE
    merit = abs(tints) * (1 - apart / 60) * (apart < limit)
    if merit.max() < 0.2:
        return None
    own: Floats = palette.adapted[merit.argmax()]
    if palette.hull is None or not _surrounds_gray(palette, palette.hull):
        return own
    # Beside a bluish black, a red looks orange. A trace of another colour puts that right.
    traces = own + (np.linspace(0, 0.6, 201) ** 2)[:, None, None] * (palette.adapted - own)
    right = abs(np.angle(tint(traces), deg=True)) < _SAME_HUE
    shows = np.where(
        right, abs((traces - own) @ palette.weights) + 0.02 * abs(traces - own).sum(axis=2), np.inf
    )
    least_seen: Floats = traces.reshape(-1, 3)[shows.argmin()]
    return least_seen


def _nearest_mixtures(points: Floats, palette: Palette) -> Floats:
    """The nearest point of the hull, which lies inside one of its corners, edges or faces."""
    colors, hull = palette.adapted, palette.hull
    if hull is None:
        faces = simplices(colors)[0]
        outside = np.ones(len(points), bool)
    else:
        faces = hull.faces
        outside = (hull.normals @ points.T - hull.offsets[:, None]).max(axis=0) > 1e-6
    parts = {
        part
        for face in faces.tolist()
        for size in (2, 3)
        for part in itertools.combinations(sorted(face), size)
    }
    wanted = np.vstack([points[outside].T, np.ones(outside.sum())]).astype(np.float32)
    nearest, least = wanted[:3].copy(), np.full(wanted.shape[1], np.inf, np.float32)
    for first, *others in sorted(parts):
        sides = colors[others] - colors[first]
        inverse = np.linalg.pinv(sides).T
        shares = np.float32(np.column_stack([inverse, -inverse @ colors[first]])) @ wanted
        if len(others) == 1:  # an edge takes in its corners
            shares = shares.clip(0, 1)
        mixed = np.float32(sides.T) @ shares + colors[first, :, None].astype(np.float32)
        miss = mixed - wanted[:3]
        distance = np.einsum("cn,cn->n", miss, miss)
        better = (distance < least) & (shares.min(axis=0) >= 0) & (shares.sum(axis=0) <= 1)
        np.copyto(nearest, mixed, where=better)
        np.copyto(least, distance, where=better)
    moved = points.copy()
    moved[outside] = nearest.T
    return moved
