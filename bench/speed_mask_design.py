"""Mask design beside one NumPy FFT convolution for each cell and ink, and S-CIELAB."""

from functools import partial

import numpy as np

import halftone_c as ht
from bench.harness import race, table
from bench.measures import direct_scielab


def baseline(side: int, inks: int = 1) -> float:
    """Seconds, scaled up from 200 convolutions."""
    pattern = np.random.default_rng(0).random((side, side))
    response = np.fft.rfft2(pattern)
    timed = race(
        {
            "": lambda: [
                np.fft.irfft2(np.fft.rfft2(pattern) * response).argmin() for _ in range(200)
            ]
        },
        3,
    )
    return timed[""] / 200 * pattern.size * inks


def main() -> None:
    blue, joint = ht.masks.blue_noise, ht.masks.jointly_blue
    designs = {
        "multiscale, 256": (partial(blue, 256), 256, 1),
        "void-and-cluster, 256": (partial(blue, 256, method="void-and-cluster"), 256, 1),
        "mitsa-parker, 256": (partial(blue, 256, method="mitsa-parker"), 256, 1),
        "green noise, 128, CMYK": (partial(ht.masks.green_noise, 128, inks=4), 128, 4),
        "perceptual, 64": (partial(joint, 64), 64, 1),
        "mjbnm, 64": (partial(joint, 64, method="mjbnm"), 64, 1),
        "mjbnm, 128": (partial(joint, 128, method="mjbnm"), 128, 1),
    }
    large = {name: partial(blue, 1024, method=name) for name in ("multiscale", "void-and-cluster")}
    seconds = race({name: job for name, (job, *_) in designs.items()} | large, 1)
    baselines = {name: baseline(side, inks) for name, (_, side, inks) in designs.items()}
    table(
        "Mask design",
        ["mask", "s", "baseline s", "times as fast"],
        [[name, seconds[name], base, base / seconds[name]] for name, base in baselines.items()],
    )
    table(
        "At 1024x1024",
        ["mask", "s", "over 256x256"],
        [[name, seconds[name], seconds[name] / seconds[f"{name}, 256"]] for name in large],
    )

    a, b = np.random.default_rng(0).random((2, 2000, 2000, 3))
    rows = []
    for per_degree in (23, 60):
        seconds = race(
            {
                "ours": partial(
                    ht.metrics.scielab, a, b, samples_per_degree=per_degree, space="xyz"
                ),
                "direct": partial(direct_scielab, a, b, per_degree),
            },
            1,
        )
        rows.append(
            [per_degree, seconds["ours"], seconds["direct"], seconds["direct"] / seconds["ours"]]
        )
    table(
        "S-CIELAB on 4 megapixels",
        ["samples a degree", "s", "direct convolution s", "times as fast"],
        rows,
    )
