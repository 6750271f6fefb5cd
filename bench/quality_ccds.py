"""CCDS beside single assignments, on whole rendered pages 2048 pixels wide."""

import itertools

import numpy as np

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.speed_printing import cmyk_page


def scielab(page: np.ndarray, dots: np.ndarray) -> float:
    a, b = (
        (1 - ink[..., :3]) * (1 - ink[..., 3:])
        for ink in (page / np.float32(255), dots.astype(np.float32))
    )
    return float(
        ht.metrics.scielab(
            a, b, samples_per_degree=ht.metrics.samples_per_degree(600, 16), space="linear"
        ).mean()
    )


def main() -> None:
    stages, rows = ht.content_screening, []
    for name in PHOTOGRAPHS:
        height, width = photograph(name).shape
        page = cmyk_page((2048, 2048 * height // width), name)
        result = ht.ccds(page)
        singles = [
            stages.render_regions(page, 0 * result.regions, [way], stages.default_screens())
            for way in itertools.permutations(range(4))
        ]
        errors = [ht.metrics.perceived_error(page, dots) for dots in singles]
        ours, papers = (
            ht.metrics.perceived_error(page, dots)
            for dots in (result.dots, ht.ccds(page, refine=False).dots)
        )
        opinion, best, conventional = (
            scielab(page, dots) for dots in (result.dots, singles[np.argmin(errors)], singles[0])
        )
        rows.append(
            [
                name,
                len(result.assignments),
                ours / min(errors),
                ours / errors[0],
                papers / min(errors),
                opinion / best,
                opinion / conventional,
            ]
        )
    rows.append(["mean", "", *np.mean([row[2:] for row in rows], axis=0)])
    table(
        "Error of CCDS over that of one assignment",
        [
            "photograph",
            "regions",
            "over best",
            "over conventional",
            "unrefined, over best",
            "S-CIELAB, over best",
            "over conventional",
        ],
        [[*row[:2], *(f"{value:.3f}" for value in row[2:])] for row in rows],
    )
