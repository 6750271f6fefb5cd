"""Grain of blue-noise masks, and colour error of jointly-blue ones."""

import numpy as np

import halftone_c as ht
from bench.harness import table
from bench.measures import checker_error, grain, periodicity
from halftone_c.masks.blue.design import METHODS

SEEDS = range(5)


def main() -> None:
    masks = {name: ht.masks.blue_noise(256, method=name).ranks for name in METHODS}
    table(
        "256x256, seed 0",
        ["method", "grain", "worst level", "periodicity"],
        [[name, *grain(ranks), periodicity(ranks)] for name, ranks in masks.items()],
    )
    rows = []
    for g in (0.06, 0.25, 0.4, 0.87):
        frequency, power = ht.metrics.radial_spectrum(masks["mitsa-parker"] < g * 65536, tile=128)
        rows.append([g, frequency[np.argmax(power > 0.5)], (min(g, 1 - g) / 2) ** 0.5])
    table("Mitsa and Parker's cut-off", ["g", "half power at", "equation 4"], rows)

    def from_one_plane(scheme: str, sigma: float) -> list[ht.Mask]:
        planes = (
            ht.masks.blue_noise(64, method="void-and-cluster", sigma=sigma, seed=seed)
            for seed in SEEDS
        )
        return [getattr(ht.masks, scheme)(plane) for plane in planes]

    sets = {
        name: [ht.masks.jointly_blue(64, method=name, seed=seed) for seed in SEEDS]
        for name in ("perceptual", "mjbnm", "jbnm")
    }
    sets |= {name: from_one_plane(name, 1.9) for name in ("shifted", "inverted", "dot_on_dot")}
    sets["shifted, sigma 1.5"] = from_one_plane("shifted", 1.5)
    errors = {
        name: np.mean([checker_error(mask.ranks) for mask in each]) for name, each in sets.items()
    }
    table(
        "64x64 CMY on the ColorChecker, 40 samples a degree, five seeds",
        ["masks", "S-CIELAB", "over shifted", "over jbnm", "worst plane's grain"],
        [
            [
                name,
                error,
                error / errors["shifted"],
                error / errors["jbnm"],
                max(grain(mask.ranks[..., ink])[0] for mask in sets[name] for ink in range(3)),
            ]
            for name, error in errors.items()
        ],
    )
