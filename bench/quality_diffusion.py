"""Generalized error diffusion at 1/8 coverage, on 512x512 patches."""

import numpy as np

import halftone_c as ht
from bench.harness import table
from bench.measures import cluster_size, overlap


def main() -> None:
    flat = np.full((512, 512, 4), 1 / 8)
    table(
        "One ink, Levien's kernel",
        ["h", "pixels a cluster"],
        [
            [h, cluster_size(ht.diffuse(flat[..., 0], "levien", hysteresis=h))]
            for h in (0.5, 1.0, 1.5, 2.0)
        ],
    )
    patches = {
        s: ht.diffuse(flat, "levien", hysteresis=1.5, interference=s) for s in (-0.2, 0.0, 0.2)
    }
    table(
        "Four inks, h = 1.5",
        ["S", "overlap", "worst tone error, in 255ths"],
        [
            [s, overlap(dots), abs(dots.mean(axis=(0, 1)) - 1 / 8).max() * 255]
            for s, dots in patches.items()
        ],
    )
