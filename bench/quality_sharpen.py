"""What `sharpen` gains in structure and costs in error, beside Pillow's dither."""

import numpy as np
from PIL import Image
from scipy import stats
from skimage.metrics import structural_similarity

import halftone_c as ht
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.measures import picture_error

AMOUNTS = (0, 1, 2, 3, 4, 16)


def ssim(dots: np.ndarray, picture: np.ndarray) -> float:
    """With the Gaussian window of Wang, Bovik, Sheikh and Simoncelli (2004)."""
    return float(
        structural_similarity(
            dots, picture, data_range=1, gaussian_weights=True, use_sample_covariance=False
        )
    )


def over_pillow(name: str, method: str, amount: float) -> tuple[float, float]:
    """A photograph's seen error and SSIM, each over that of Pillow's dither."""
    image = Image.fromarray(photograph(name))
    picture = np.asarray(image) / 255
    ours = np.asarray(ht.halftone(image, method, sharpen=amount), float)
    pillows = np.asarray(image.convert("1"), float)
    return (
        stats.gmean(picture_error(ours - picture) / picture_error(pillows - picture)),
        ssim(ours, picture) / ssim(pillows, picture),
    )


def main() -> None:
    rows = []
    for amount in AMOUNTS:
        errors, ssims = np.transpose([over_pillow(name, "fine", amount) for name in PHOTOGRAPHS])
        rows.append([amount, stats.gmean(errors), errors.max(), stats.gmean(ssims), ssims.min()])
    table(
        f"fine over Pillow's dither: the geometric mean of {len(PHOTOGRAPHS)} photographs",
        ["sharpen", "seen error", "worst", "SSIM", "worst"],
        rows,
    )
