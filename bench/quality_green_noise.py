"""Cluster size and overlap of green-noise masks."""

import numpy as np

import halftone_c as ht
from bench.harness import table
from bench.measures import cluster_size, lone_pixels, mottle, overlap
from halftone_c.masks.green.design import OVERLAPS


def main() -> None:
    rows = []
    for word in OVERLAPS:
        masks = {
            size: ht.masks.green_noise(
                128, inks=4, cluster_size=size, overlap=word, seed=size
            ).ranks
            / 128**2
            for size in (2, 3, 5, 8, 12)
        }
        ratios = [
            cluster_size((ranks[..., ink] < g) ^ (g > 0.5)) / size
            for size, ranks in masks.items()
            for g in (1 / 16, 1 / 8, 1 / 4, 7 / 8, 15 / 16)
            for ink in range(4)
        ]
        dots = masks[5] < 1 / 8
        curves = np.array([ht.metrics.pair_correlation(plane, max_radius=12) for plane in dots.T])
        radius, value = curves.mean(axis=0)[:, 4:]
        rows.append([word, min(ratios), max(ratios), overlap(dots), radius[value.argmax()]])
    table(
        "128x128 CMYK masks",
        ["overlap", "least size over that asked", "most", "overlap at 5 pixels", "peak at"],
        rows,
    )
    masks = {
        "the shipped mask": ht.masks.shipped("green-noise", 4),
        **{word: ht.masks.green_noise(128, inks=4, overlap=word, seed=1) for word in OVERLAPS},
        "no feedback": ht.masks.green_noise(128, inks=4, feedback=False, seed=1),
    }
    table(
        "The default sizes; the worst of four inks",
        ["mask", "mottle", "lone pixels in 1000"],
        [
            [
                name,
                *(
                    max(map(measure, mask.ranks.transpose(2, 0, 1)))
                    for measure in (mottle, lone_pixels)
                ),
            ]
            for name, mask in masks.items()
        ],
    )
