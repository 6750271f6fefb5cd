"""Tone, colour and visible error on simulated prints, drawn disc by disc."""

from functools import cache

import numpy as np
from scipy import stats

import halftone_c as ht
from bench import measures
from bench.harness import table

RHOS = (1.0, 1.25, 1.4)


@cache
def compensated(printer: ht.DotOverlap) -> ht.Mask:
    return ht.masks.shipped("blue-noise").compensated(printer)


METHODS = {
    "ordered dither, uncorrected": lambda flat, _: ht.threshold(flat, "bayer"),
    "error diffusion, uncorrected": lambda flat, _: ht.diffuse(flat),
    "blue-noise mask, uncorrected": lambda flat, _: ht.threshold(flat, "blue-noise"),
    "compensated mask": lambda flat, printer: ht.threshold(flat, compensated(printer)),
    "model-based diffusion": lambda flat, printer: ht.diffuse(flat, printer=printer),
    "model-based DBS": lambda flat, printer: ht.dbs(flat, printer=printer),
    "dot patterns": lambda flat, printer: ht.dot_patterns(flat[::4, ::4], printer=printer),
    "dot patterns, no carry": lambda flat, printer: ht.dot_patterns(
        flat[::4, ::4], printer=printer, carry=False
    ),
    "dot patterns, random": lambda flat, printer: ht.dot_patterns(
        flat[::4, ::4], printer=printer, selection="random"
    ),
}


def printed(method: str, tone: float, rho: float) -> np.ndarray:
    return measures.drawn_coverage(
        METHODS[method](np.full((256, 256), tone), ht.DotOverlap(rho)), rho
    )


def main() -> None:
    tones = np.linspace(0.05, 0.95, 10)
    light = ht.color.srgb_to_linear(measures.COLOR_CHECKER / 255)
    rows = []
    for method in METHODS:
        errors = {rho: [printed(method, tone, rho) - tone for tone in tones] for rho in RHOS}
        found = 1 - np.array(
            [printed(method, 1 - each, 1.25).mean() for each in light.flat]
        ).reshape(-1, 3)
        wanted_lab, found_lab = (
            measures.lab(each @ measures.RGB_TO_XYZ.T) for each in (light, found)
        )
        rows.append(
            [
                method,
                *(f"{abs(np.mean(errors[rho], axis=(1, 2))).mean():.4f}" for rho in RHOS),
                np.linalg.norm(wanted_lab - found_lab, axis=1).mean(),
                1e4
                * stats.gmean([measures.seen_error(error) for error in errors[1.25]], axis=None),
            ]
        )
    table(
        "Flat patches",
        ["method", *(f"tone error, rho {rho:g}" for rho in RHOS), "delta E", "seen error"],
        rows,
    )
