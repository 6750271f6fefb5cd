"""Pictures on measured e-paper panels, in their own colours, and on a red-and-black label.

The peers are Pillow, the package epaper-dithering, and ffmpeg and pngquant where they are found.
"""

import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import epaper_dithering
import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

import halftone_c as ht
from bench import palette_measures
from bench.colour_measures import panel_noise
from bench.harness import PHOTOGRAPHS, photograph, table
from bench.measures import drawn_coverage, light, panel_errors
from bench.pages import PANEL, PANELS
from bench.panels import save_photograph

Halftoner = Callable[[Image.Image], Image.Image]
METHODS = ("fine", "balanced", "floyd-steinberg", "blue-noise")
COUNTS = (16, 64, 256)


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


def by_programs(picture: Image.Image, colours: np.ndarray) -> Iterator[tuple[str, Image.Image]]:
    """Each program's dither in the same colours. ffmpeg takes exactly 256, so they are repeated."""
    ffmpeg = "ffmpeg -loglevel error -y -i in.png -i colours.png -lavfi paletteuse=dither="
    commands = {
        "ffmpeg, sierra2_4a": f"{ffmpeg}sierra2_4a out.png",
        "ffmpeg, bayer": f"{ffmpeg}bayer out.png",
        "pngquant": "pngquant --force --map colours.png --output out.png in.png",
    }
    with tempfile.TemporaryDirectory() as folder:
        picture.save(Path(folder, "in.png"))
        Image.fromarray(np.resize(np.uint8(colours), (16, 16, 3))).save(Path(folder, "colours.png"))
        for name, command in commands.items():
            if shutil.which(command.split()[0]):
                subprocess.run(command.split(), check=True, cwd=folder)
                with Image.open(Path(folder, "out.png")) as result:
                    yield name, result.convert("RGB")


def in_own_colours() -> None:
    errors, specks = defaultdict(list), defaultdict(list)
    for count in COUNTS:
        for name in PHOTOGRAPHS:
            picture = Image.fromarray(photograph(name, "RGB", (300, 200)))
            colours, pillows = palette_measures.own_colours(picture, count)
            results = {method: ht.halftone(picture, method, palette=colours) for method in METHODS}
            results |= {"Pillow": pillows, **dict(by_programs(picture, colours))}
            unit = palette_measures.blurred_error(pillows, picture)
            for method, result in results.items():
                errors[method].append(palette_measures.blurred_error(result, picture) / unit)
                specks[method].append(100 * palette_measures.far_share(result, picture))
    rows = []
    for method in errors:
        by_count = np.reshape(errors[method], (len(COUNTS), -1))
        ranges = [f"{each.mean():.2f} ({each.max():.2f})" for each in by_count]
        rows.append([method, *ranges, np.mean(specks[method][-len(PHOTOGRAPHS) :])])
    table(
        "In a photograph's own colours: blurred error over Pillow's, mean (worst)",
        ["method", *(f"{count} colours" for count in COUNTS), "% specks at 256"],
        rows,
    )


def largest_jump(method: str, colours: list, **options: object) -> float:
    """From each colour of a palette to its neighbour, one value nearer to mid-gray."""
    own = np.array(colours, int)
    chart = np.uint8([*own, *own + np.where(own > 127, -1, 1)])[None].repeat(128, 0).repeat(128, 1)
    shown = ht.halftone(chart, method, palette=colours, **options).convert("RGB")
    own_means, beside_means = np.split(palette_measures.tint_means(np.asarray(shown)), 2)
    return float(abs(own_means - beside_means).max())


def jumps() -> None:
    grays = [(gray,) * 3 for gray in (34, 102, 153, 187)]
    face = Image.fromarray(photograph("astronaut", "RGB", (300, 200)))
    cases = {
        "four dull grays": (grays, {}),
        "the same on a panel": (grays, {"device_palette": "#000,#555,#aaa,#fff"}),
        "Spectra 6": (PANEL, {"linear": True}),
        "black, white and #c00": ([(0, 0, 0), (255, 255, 255), (204, 0, 0)], {}),
        **{f"a photograph's {n}": (palette_measures.own_colours(face, n)[0], {}) for n in (8, 32)},
    }
    table(
        "The largest step in the mean, in sRGB values, from a palette's colour to the next value",
        ["palette", *METHODS],
        [
            [name, *(largest_jump(method, colours, **options) for method in METHODS)]
            for name, (colours, options) in cases.items()
        ],
    )


def on_a_label(rho: float = 1.25) -> None:
    colours, chart = palette_measures.LABEL, palette_measures.tint_chart(96)

    def worst_error(method: str, **options: object) -> float:
        dots = ht.halftone(
            chart, method, palette=colours, linear=True, intent="absolute", **options
        )
        spread = partial(drawn_coverage, rho=rho)
        printed = palette_measures.printed_light(np.asarray(dots), colours, spread)
        means = palette_measures.tint_means(printed)
        return float(abs(means - light(palette_measures.LABEL_TINTS)).max())

    table(
        f"Eleven tints on a simulated label at rho {rho}: the worst error in reflectance",
        ["method", "no model", "with the model"],
        [
            [method, worst_error(method), worst_error(method, printer=ht.DotOverlap(rho))]
            for method in METHODS
        ],
    )


def main() -> None:
    in_own_colours()
    jumps()
    on_a_label()
    on_panels()


def on_panels() -> None:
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
    save_photograph(sheet, "palettes")
