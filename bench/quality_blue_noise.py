"""Grain of blue-noise masks, and colour error of jointly-blue ones."""

import numpy as np

import halftone_c as ht
from bench.harness import photograph, table
from bench.measures import RGB_TO_XYZ, checker_error, direct_scielab, grain, periodicity
from halftone_c.masks.blue.design import METHODS
from halftone_c.masks.joint.design import METHODS as JOINT_METHODS

SEEDS = range(3)


def photograph_error(mask: ht.Mask) -> float:
    light = photograph("coffee", "RGB") / 255
    dots = ht.threshold(1 - light, mask)
    return float(direct_scielab(light @ RGB_TO_XYZ.T, (1 - dots) @ RGB_TO_XYZ.T, 23).mean())


def main() -> None:
    masks = {name: ht.masks.blue_noise(256, method=name).ranks for name in METHODS}
    masks["mitsa-parker, peak (1.5, 0.25)"] = ht.masks.blue_noise(
        256, method="mitsa-parker", peak=(1.5, 0.25)
    ).ranks
    table(
        "256x256, seed 0",
        ["method", "grain", "worst level", "periodicity"],
        [[name, *grain(ranks), periodicity(ranks)] for name, ranks in masks.items()],
    )

    def half_power(name: str, g: float) -> float:
        frequency, power = ht.metrics.radial_spectrum(masks[name] < g * 65536, tile=128)
        return frequency[np.argmax(power > 0.5)]

    table(
        "Mitsa and Parker's half-power frequency",
        ["g", "equation 4", "by default", "with the peak"],
        [
            [
                g,
                (min(g, 1 - g) / 2) ** 0.5,
                *(half_power(name, g) for name in masks if "mitsa" in name),
            ]
            for g in (0.06, 0.25, 0.4, 0.47, 0.87)
        ],
    )

    def from_one_plane(scheme: str, sigma: float) -> list[ht.Mask]:
        planes = (
            ht.masks.blue_noise(64, method="void-and-cluster", sigma=sigma, seed=seed)
            for seed in SEEDS
        )
        return [getattr(ht.masks, scheme)(plane) for plane in planes]

    sets = {
        name: [ht.masks.jointly_blue(64, method=name, seed=seed) for seed in SEEDS]
        for name in JOINT_METHODS
    }
    sets |= {name: from_one_plane(name, 1.9) for name in ("shifted", "inverted", "dot_on_dot")}
    sets["shifted, sigma 1.5"] = from_one_plane("shifted", 1.5)
    errors = {
        name: np.mean(
            [
                [*(checker_error(m.ranks, d) for d in (15, 23, 40)), photograph_error(m)]
                for m in each
            ],
            axis=0,
        )
        for name, each in sets.items()
    }
    table(
        "64x64 CMY, three seeds: S-CIELAB over that of jbnm, which is "
        + str(errors["jbnm"].round(2)),
        ["masks", "chart at 15", "23", "40", "photograph at 23", "worst plane's grain"],
        [
            [
                name,
                *error / errors["jbnm"],
                max(grain(mask.ranks[..., ink])[0] for mask in sets[name] for ink in range(3)),
            ]
            for name, error in errors.items()
        ],
    )
