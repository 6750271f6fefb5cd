"""A plain NumPy reading of the search's cost, and of its moves."""

import numpy as np

from halftone_c.searching import eye

SWAPS = [[(0, 0), (0, 1)], [(0, 0), (1, 0)]]
SQUARE = [[(0, 0), (0, 1), (1, 1), (1, 0)]]
DIAGONALS = [[(0, 0), (1, 1)], [(0, 1), (1, 0)]]


def line_matrix(length, sigma, reach):
    """The correlation of each two places along a line: a Gaussian less its tangent at the end."""

    def bell(apart):
        squared, last = apart**2 / (4 * sigma**2), (reach + 0.5) ** 2 / (4 * sigma**2)
        return np.where(squared < last, np.exp(-squared) - np.exp(-last) * (1 + last - squared), 0)

    places = np.arange(length)
    return bell(places - places[:, None]) / bell(np.arange(-10, 11)).sum()


def seen(errors, blurs):
    """The cost of each of (..., height, width) errors."""
    height, width = errors.shape[-2:]
    total = 0
    for sigma, weight, reach in blurs:
        blurred = line_matrix(height, sigma, reach) @ errors @ line_matrix(width, sigma, reach)
        total += weight * (errors * blurred).sum(axis=(-1, -2))
    return total


def seen_in_colour(errors):
    """The same for (..., height, width, 3) errors in RGB."""
    axes = np.moveaxis(errors @ eye.COLOUR_AXES, -1, 0)
    return sum(seen(axis, blurs) for axis, blurs in zip(axes, eye.COLOUR, strict=True))


def placed(moves, shape):
    """The index of the cells of each move, at each place on a page."""
    for move in moves:
        rows, columns = np.transpose(move)
        for y, x in np.ndindex(shape[0] - rows.max(), shape[1] - columns.max()):
            yield y + rows, x + columns


def stepped(dots, directions, moves):
    """Every halftone that one move gives, where cells rise and fall by a level in turn."""
    results = []
    for cells in placed(moves, dots.shape):
        steps = directions[cells]
        if (steps[1:] * steps[:-1] < 0).all():
            results.append(dots.astype(int))
            results[-1][cells] += steps
    return np.array(results)


def swapped(indices, moves):
    """Every halftone that one move gives, where cells swap in pairs."""
    results = []
    for cells in placed(moves, indices.shape):
        results.append(indices.copy())
        results[-1][cells] = indices[cells].reshape(-1, 2)[:, ::-1].ravel()
    return np.array(results)
