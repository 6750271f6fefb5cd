"""Gamut compression, for a palette that has some of every hue.

This is hue-preserving compression toward the gray axis with a soft knee. Like the cusp-directed
methods of gamut mapping, it aims vivid colours at the lightness where the gamut is widest.
"""

import numpy as np
from numpy.typing import NDArray

from halftone_c import color
from halftone_c.color import Floats
from halftone_c.palettes.hull import Hull
from halftone_c.palettes.palette import Palette

_KNEE = 0.88  # of the way to the gamut's edge; colours within it are left alone
_BISECTIONS = 6
_MOST_SHIFT = 0.3  # of Oklab lightness, toward the cusp
_CUSP_HUES = 72  # the cusp is found for every 5 degrees of hue
_STEPS_A_HUE = 8  # and interpolated to this many steps within each
_CUSP_SMOOTHING = 12  # twice a Gaussian's variance, in those hues: sigma is about 12 degrees
_CUSP_RANGE = (0.2, 0.95)  # of Oklab lightness: at black and white there is no room for chroma
_SAMPLES_AN_EDGE = 48


def surrounds_gray(palette: Palette, hull: Hull) -> bool:
    """Whether dark and middle grays lie well inside the hull, so that it has some of every hue."""
    grays = np.array([[0.1], [0.3], [0.5]]) * np.ones(3)
    beyond_faces = grays @ hull.normals.T - hull.offsets
    return palette.has_grays and bool(beyond_faces.max() < -1e-3)


def compress(srgb: Floats, palette: Palette, hull: Hull) -> Floats:
    """Moves each colour in a straight line in Oklab, at its own hue, toward a gray."""
    srgb = srgb.astype(np.float32)
    lab = color.linear_to_oklab(color.srgb_to_linear(srgb))
    highest, lowest = highest_channel(srgb), lowest_channel(srgb)
    chroma = highest - lowest
    # From 0 at gray to 1 at the edge of sRGB.
    vividness = chroma / np.maximum(np.minimum(highest, 1 - lowest), 1e-6)

    lines = _Lines(_target_grays(lab, chroma, palette, hull), lab, palette)
    share = _soft_knee(lines.exit_from(hull), vividness)
    # The bisection is coarse, so a colour may still lie just outside.
    fitted = pull_inside(lines.at(share), lines.at(np.zeros_like(share)).clip(0, 1), hull)
    is_gray = chroma == 0
    return np.where(is_gray[:, None], palette.decode(srgb), fitted)


def pull_inside(channels: Floats, inner: Floats, hull: Hull) -> Floats:
    """Moves what lies outside straight toward a colour within, until it can be mixed."""
    normals, offsets = _planes(hull)
    room = np.maximum(offsets - normals @ inner.T, 1e-5)  # from the inner colour to each face
    overshoot = np.maximum((normals @ (channels - inner).T / room).max(axis=0), 1)
    inside: Floats = inner + (channels - inner) / overshoot[:, None]
    return inside


def highest_channel(colors: Floats) -> Floats:
    """Of (count, 3) colours. NumPy's own max is slow along so short an axis."""
    highest: Floats = np.maximum(np.maximum(colors[:, 0], colors[:, 1]), colors[:, 2])
    return highest


def lowest_channel(colors: Floats) -> Floats:
    """The counterpart of `highest_channel`."""
    lowest: Floats = np.minimum(np.minimum(colors[:, 0], colors[:, 1]), colors[:, 2])
    return lowest


class _Lines:
    """For each colour, the line in Oklab from its gray, at share 0, to itself, at share 1."""

    def __init__(self, grays: Floats, colors: Floats, palette: Palette) -> None:
        self._grays, self._spans, self._palette = grays, colors - grays, palette

    def at(self, share: Floats) -> Floats:
        """A point of each line, in the palette's channels."""
        lab = self._grays + share[:, None] * self._spans
        return self._palette.from_light(color.oklab_to_linear(lab))

    def exit_from(self, hull: Hull) -> Floats:
        """The share at which each line leaves the hull, by bisection.

        Past 1 / _KNEE the colour is within the knee, and the exact share does not matter.
        """
        normals, offsets = _planes(hull)
        inside = np.zeros(len(self._grays), np.float32)
        step = np.float32(1 / _KNEE)
        for _ in range(_BISECTIONS):
            step /= 2
            beyond_faces = normals @ self.at(inside + step).T - offsets
            inside += step * (beyond_faces.max(axis=0) < 1e-4)
        return inside + step * np.float32(0.99)  # nearly the last interval's far end


def _planes(hull: Hull) -> tuple[Floats, Floats]:
    """(faces, 3) normals and (faces, 1) offsets, in single precision for speed."""
    return hull.normals.astype(np.float32), hull.offsets.astype(np.float32)[:, None]


def _target_grays(lab: Floats, chroma: Floats, palette: Palette, hull: Hull) -> Floats:
    """Pale and dull colours keep their lightness. Vivid ones give up some of it for chroma."""
    lightness = lab[:, 0]
    cusp = _cusp_lightness(palette, hull)[_hue_bins(lab, _CUSP_HUES * _STEPS_A_HUE)]
    grays = np.zeros_like(lab)
    grays[:, 0] = lightness + (cusp - lightness).clip(-_MOST_SHIFT, _MOST_SHIFT) * chroma
    return grays


def _soft_knee(edge: Floats, vividness: Floats) -> Floats:
    """How far along its line each colour ends up, given where that line leaves the gamut.

    Past the knee, what sRGB has left is squeezed into what the palette has left.
    """
    reach = 1 / edge  # the colour's distance from gray, with the gamut's edge at 1
    srgb_reach = reach / np.maximum(vividness, 1e-6)  # that of sRGB's edge on the same line
    # Both again, with the knee at 0 and the gamut's edge at 1.
    past = np.maximum(reach - _KNEE, 0) / (1 - _KNEE)
    srgb_past = np.maximum((srgb_reach - _KNEE) / (1 - _KNEE), 1)
    # A hyperbola that leaves the knee with slope 1, and takes sRGB's edge to the gamut's.
    eased = _KNEE + (1 - _KNEE) * past / (1 + past * (1 - 1 / srgb_past))
    return np.where(past > 0, eased * edge, 1).astype(np.float32)


def _hue_bins(lab: Floats, count: int) -> NDArray[np.intp]:
    turns = np.arctan2(lab[..., 2], lab[..., 1]) / (2 * np.pi) + 0.5
    bins: NDArray[np.intp] = np.minimum(turns * count, count - 1).astype(np.intp)
    return bins


def _cusp_lightness(palette: Palette, hull: Hull) -> Floats:
    """For each step of hue, the lightness of the most vivid mixture.

    That can jump between neighbouring hues, so it is smoothed, with vivid hues counting most.
    """
    cusps = _cusps(palette, hull)
    steps = np.arange(_CUSP_HUES * _STEPS_A_HUE)[:, None] / _STEPS_A_HUE
    apart = steps - np.arange(_CUSP_HUES) - 0.5  # from the middle of each hue's bin
    half_turn = _CUSP_HUES / 2
    apart = (apart + half_turn) % _CUSP_HUES - half_turn  # the short way round
    chroma = np.hypot(cusps[:, 1], cusps[:, 2])
    weights = np.exp(-(apart**2) / _CUSP_SMOOTHING) * (chroma**2 + 1e-12)
    lightness: Floats = (weights @ cusps[:, 0] / weights.sum(axis=1)).astype(np.float32)
    return lightness.clip(*_CUSP_RANGE)


def _cusps(palette: Palette, hull: Hull) -> Floats:
    """(hues, 3): in Oklab, the most vivid mixture of each hue along the hull's edges."""
    starts = palette.adapted[hull.faces]
    ends = palette.adapted[np.roll(hull.faces, 1, axis=1)]
    shares = np.linspace(0, 1, _SAMPLES_AN_EDGE)[:, None, None, None]
    mixtures = (shares * starts + (1 - shares) * ends).reshape(-1, 3)
    lab = color.linear_to_oklab(palette.to_light(mixtures))
    by_chroma = lab[np.argsort(np.hypot(lab[:, 1], lab[:, 2]))]
    cusps = np.zeros((_CUSP_HUES, 3))
    cusps[_hue_bins(by_chroma, _CUSP_HUES)] = by_chroma  # the last one written to a bin stays
    return cusps
