"""Where each colour of a picture goes, among those that a palette can mix.

Pictures are (count, 3) sRGB from 0 to 1, and results are on the palette's adapted scale.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from halftone_c.color import Floats
from halftone_c.palettes import gamut
from halftone_c.palettes.mixtures import simplices
from halftone_c.palettes.palette import Palette
from halftone_c.palettes.primaries import snap_primaries
from halftone_c.palettes.tinting import tint

_OWN_REACH = 0.3  # in sRGB: colours within this of one of the palette's move with it
_IN_PLACE = 1e-3  # in any channel: a colour whose nearest point is fitted this near stays


def perceptual(srgb: Floats, palette: Palette) -> Floats:
    """Black and white become the palette's, hues are kept, and shades stay apart.

    An ideal palette's own colours stay themselves.
    """
    hull = palette.hull
    if hull is not None and gamut.surrounds_gray(palette, hull):
        fitted = gamut.compress(srgb, palette, hull)
    else:
        fitted = tint(palette.decode(srgb), palette)
        if hull is not None and palette.has_grays:  # from the tint toward the true colour
            fitted = gamut.pull_inside(palette.decode(srgb), fitted, hull)
    fitted = snap_primaries(fitted, srgb, palette)
    return _with_own_colors_kept(fitted, srgb, palette) if palette.is_ideal else fitted


def _with_own_colors_kept(fitted: Floats, srgb: Floats, palette: Palette) -> Floats:
    """Toward each of the palette's colours that the fit moves, it fades into the absolute one.

    Grays and the corners of sRGB keep their fit, so text and pure colours stay solid too.
    """
    to_own = _squared_distances(srgb, palette.srgb / 255)
    moves = abs(fitted[to_own.argmin(axis=0)] - palette.adapted).max(axis=1) > _IN_PLACE
    moves &= np.ptp(palette.srgb, axis=1) > 0
    if not moves.any():
        return fitted
    to_own = to_own[:, moves]
    to_corner = (np.minimum(srgb, 1 - srgb) ** 2).sum(axis=1)
    to_gray = 3 * srgb.var(axis=1)
    to_kept = np.minimum(to_corner, to_gray)
    # Shepard's inverse-distance weights, which are 1 at their own colour and 0 at any other.
    pulls = np.maximum(1 - to_own / _OWN_REACH**2, 0) ** 2 / (to_own + 1e-12)
    resistance = (1 / (to_kept + 1e-12)) * (to_own.min(axis=1) > 1e-12)
    near = np.flatnonzero((pulls.sum(axis=1) > 0) & (np.ptp(srgb, axis=1) > 0))
    total_pull = pulls[near].sum(axis=1, keepdims=True)
    # A nearly gray colour is diffused as a true gray, so the colours round it shift likewise.
    shifts = pulls[near] @ (palette.adapted - palette.channels)[moves] / total_pull
    in_place = _nearest_mixtures(palette.decode(srgb[near]) + shifts, palette)
    share = total_pull / (total_pull + resistance[near, None])
    fitted[near] += share * (in_place - fitted[near])
    return fitted


def _squared_distances(points: Floats, others: Floats) -> Floats:
    """(points, others)."""
    squares = np.zeros((len(points), len(others)))
    for channel in range(3):
        squares += (points[:, channel, None] - others[:, channel]) ** 2
    return squares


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
    if palette.literal:  # its colours may lie close to the other grays, and must stay in place
        missed = missed[(channels[missed, 0] <= black) | (channels[missed, 0] >= white)]
    shade = ((channels[missed, :1] - black) / max(white - black, 1e-9)).clip(0, 1)
    fitted[missed] = np.hstack([1 - shade, shade]) @ palette.adapt(palette.ends)
    return fitted


def _nearest_mixtures(points: Floats, palette: Palette) -> Floats:
    """Moves each point that lies outside the hull to the nearest point of its surface."""
    colors, hull = palette.adapted, palette.hull
    if hull is None:  # the colours lie in a plane or on a line
        faces = simplices(colors).corners
        outside = np.ones(len(points), bool)
    else:
        faces = hull.faces
        outside = (hull.normals @ points.T - hull.offsets[:, None]).max(axis=0) > 1e-6
    edges_and_triangles = {
        corners
        for face in faces.tolist()
        for count in (2, 3)
        for corners in itertools.combinations(sorted(face), count)
    }
    homogeneous = np.vstack([points[outside].T, np.ones(outside.sum())]).astype(np.float32)
    wanted = homogeneous[:3]
    nearest = wanted.copy()
    least_distance = np.full(wanted.shape[1], np.inf, np.float32)
    for corners in sorted(edges_and_triangles):
        projected, is_within = _project(homogeneous, colors[list(corners)])
        miss = projected - wanted
        distance = np.einsum("cn,cn->n", miss, miss)
        better = is_within & (distance < least_distance)
        np.copyto(nearest, projected, where=better)
        np.copyto(least_distance, distance, where=better)
    moved = points.copy()
    moved[outside] = nearest.T
    return moved


def _project(homogeneous: Floats, corners: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """Projects (4, count) points onto an edge or a triangle's plane, and says which land in it."""
    origin, sides = corners[0], corners[1:] - corners[0]
    inverse = np.linalg.pinv(sides).T
    to_shares = np.column_stack([inverse, -inverse @ origin]).astype(np.float32)
    shares = to_shares @ homogeneous  # of each side
    if len(sides) == 1:  # past an edge's end, that corner is nearest
        shares = shares.clip(0, 1)
    projected = sides.T.astype(np.float32) @ shares + origin[:, None].astype(np.float32)
    return projected, (shares.min(axis=0) >= 0) & (shares.sum(axis=0) <= 1)
