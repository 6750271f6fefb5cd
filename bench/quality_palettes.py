"""Pictures on measured e-paper panels, beside Pillow and the package epaper-dithering."""

from collections.abc import Callable

import epaper_dithering
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

import halftone_c as ht
from bench.colour_measures import panel_noise
from bench.harness import photograph, save_figure, table
from bench.measures import light, panel_errors
from bench.pages import PANEL, PANELS

Halftoner = Callable[[Image.Image], Image.Image]


def halftoners(colors: list) -> dict[str, Halftoner]:
    """The peer has its tone and gamut compression at 1, which gave it its least hue error."""
    pillows = Image.new("P", (1, 1))
    pillows.putpalette(np.ravel(colors).tolist())
    names = ["black", "white", *(f"colour {n}" for n in range(2, len(colors)))]
    peers = epaper_dithering.ColorPalette(dict(zip(names, colors, strict=True)), names[2])
    return {
        "fine": lambda image: ht.halftone(image, "fine", palette=colors, linear=True),
        "balanced": lambda image: ht.halftone(image, "balanced", palette=colors, linear=True),
        "blue-noise": lambda image: ht.halftone(image, "blue-noise", palette=colors, linear=True),
        "Pillow": lambda image: image.quantize(palette=pillows),
        "epaper-dithering": lambda image: epaper_dithering.dither_image(
            image, peers, tone=1.0, gamut=1.0
        ),
    }


def as_seen(shown: Image.Image) -> Image.Image:
    """Blurred in linear light, with the panel's black and white taken for black and white."""
    black, white = light(np.array(PANEL[:2]))
    adapted = (light(np.asarray(shown.convert("RGB"))) - black) / (white - black)
    blurred = ndimage.gaussian_filter(adapted, (2, 2, 0))
    return Image.fromarray(np.uint8(np.rint(255 * ht.color.linear_to_srgb(blurred))))


def subjects() -> Image.Image:
    """A face, a sky, foliage and a sweep of hues."""
    hue, shade = np.meshgrid(np.linspace(0, 255, 480), np.linspace(0, 510, 200))
    sweep = np.uint8(np.dstack([hue, shade.clip(0, 255), (510 - shade).clip(0, 255)]))
    leaves = photograph("grass", size=(480, 480))[:140] / 255
    foliage = leaves[..., None] * np.linspace((90, 190, 60), (220, 230, 70), 480)
    parts = [
        photograph("astronaut", "RGB", (768, 768))[30:330, 100:580],
        photograph("rocket", "RGB", (480, 320))[80:],
        np.uint8(foliage),
        np.asarray(Image.frombytes("HSV", (480, 200), sweep.tobytes()).convert("RGB")),
    ]
    return Image.fromarray(np.vstack(parts))


def main() -> None:
    for name, colors in PANELS.items():
        table(
            name,
            [
                "method",
                "mean hue error",
                "worst",
                "lightness error",
                "chroma kept",
                "gray steps lost",
                "noise",
            ],
            [
                [method, *panel_errors(job, colors), panel_noise(job, colors)]
                for method, job in halftoners(colors).items()
            ],
        )
    original = subjects()
    jobs = {
        name: job
        for name, job in halftoners(PANEL).items()
        if name not in ("balanced", "blue-noise")
    }
    columns = {"picture": original} | {name: as_seen(job(original)) for name, job in jobs.items()}
    sheet = Image.new("RGB", (244 * len(columns), original.height // 2 + 16), "white")
    for number, (name, column) in enumerate(columns.items()):
        sheet.paste(column.reduce(2), (244 * number, 16))
        ImageDraw.Draw(sheet).text((244 * number + 2, 2), name, "black")
    save_figure(sheet, "palettes", in_palette=False)
