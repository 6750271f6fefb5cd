"""What coarse tables save in a set-up, and what they cost in colour."""

import numpy as np
from PIL import Image

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.measures import light
from bench.pages import PANEL

PATCH = 64  # pixels a side
COLUMNS = 20


def colours() -> np.ndarray:
    """400 of them: half from all over the sRGB cube, and half from the photographs."""
    rng = np.random.default_rng(0)
    pixels = np.vstack([photograph(name, "RGB", (64, 64)).reshape(-1, 3) for name in PHOTOGRAPHS])
    return np.uint8([*rng.integers(0, 256, (200, 3)), *rng.choice(pixels, 200)])


def shown_lab(setup: ht.Setup, patches: np.ndarray) -> np.ndarray:
    """The mean colour of each patch on the panel, with the panel's white taken for white."""
    grid = patches.reshape(-1, COLUMNS, 3)
    chart = Image.fromarray(grid.repeat(PATCH, axis=0).repeat(PATCH, axis=1))
    shown = light(np.array(PANEL))[np.asarray(ht.halftone(chart, setup=setup))]
    inner = shown.reshape(len(grid), PATCH, COLUMNS, PATCH, 3)[:, 16:, :, 8:-8]
    means = inner.mean(axis=(1, 3)).reshape(-1, 3) / light(np.array(PANEL[1]))
    return ht.color.xyz_to_lab(ht.color.linear_to_xyz(means))


def panel() -> None:
    patches, rows = colours(), []
    for method in ("fine", "bayer"):
        options = {"palette": PANEL, "linear": True}
        full = ht.compile_setup(method, **options)
        wanted = shown_lab(full, patches)
        rows.append([method, "no", len(bytes(full)), "", "", ""])
        for points in (13, 9, 5):
            coarse = ht.compile_setup(method, coarse=points, **options)
            errors = np.linalg.norm(shown_lab(coarse, patches) - wanted, axis=1)
            spread = errors.mean(), np.percentile(errors, 95), errors.max()
            rows.append([method, points, len(bytes(coarse)), *spread])
    table(
        "Spectra 6: delta E from the full tables, over 400 flat colours",
        ["method", "coarse", "bytes", "mean", "95% are within", "most"],
        rows,
    )


def other_jobs() -> None:
    jobs = {
        "fine, rho 1.25": ("fine", {"printer": ht.DotOverlap(1.25)}),
        "fine, a tone curve": ("fine", {"printer": ht.ToneCurve.from_dot_gain(20)}),
        "blue-noise": ("blue-noise", {}),
        "fine, three spot inks": ("fine", {"inks": "blue=0078bf,pink=ff48b0,yellow=ffe800"}),
    }

    def size(method: str, options: dict, coarse: bool) -> int:
        return len(bytes(ht.compile_setup(method, coarse=coarse, **options)))

    rows = ([name, size(*job, False), size(*job, True)] for name, job in jobs.items())
    table("Bytes of other set-ups", ["job", "full", "coarse"], rows)


def main() -> None:
    panel()
    other_jobs()
