"""A contact sheet of the stages."""

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from halftone_c.content_screening._inputs import Lab, Labels
from halftone_c.content_screening.pipeline import Screening
from halftone_c.reading.pillow_pixels import lab_to_rgb

_PANEL = 480  # pixels along a panel's longer side
_CAPTION_HEIGHT, _CAPTION_WIDTH = 18, 240
_GOLDEN_ANGLE = 137  # degrees; steps of it keep any number of hues apart


def draw_stages(result: Screening) -> Image.Image:
    """Six captioned panels, from the picture to the regions."""
    ways = ", ".join("".join(str(screen + 1) for screen in way) for way in result.assignments)
    panels = {
        "picture": _picture(result.lab),
        f"{result.clusters.max() + 1} clusters": _false_color(result.clusters),
        "bilateral filter": _picture(result.filtered),
        "edges": Image.fromarray(~result.edges).convert("RGB"),
        "merged map": _false_color(result.merged),
        f"regions, with screens {ways}": _false_color(result.regions),
    }
    scale = _PANEL / max(result.edges.shape)
    height, width = (max(1, round(side * scale)) for side in result.edges.shape)
    across, down = max(width, _CAPTION_WIDTH) + 4, height + _CAPTION_HEIGHT
    sheet = Image.new("RGB", (3 * across, 2 * down), "white")
    for n, (caption, panel) in enumerate(panels.items()):
        left, top = n % 3 * across, n // 3 * down
        sheet.paste(
            panel.resize((width, height), Image.Resampling.BOX), (left, top + _CAPTION_HEIGHT)
        )
        ImageDraw.Draw(sheet).text((left + 2, top + 3), caption, "black")
    return sheet


def _picture(lab: Lab) -> Image.Image:
    # Pillow's LAB has L* from 0 to 255, and a* and b* as signed bytes.
    stored = np.clip(np.rint(lab * [2.55, 1, 1]), [0, -128, -128], [255, 127, 127]).astype(np.int16)
    return lab_to_rgb(Image.frombytes("LAB", lab.shape[1::-1], stored.astype(np.uint8).tobytes()))


def _false_color(labels: Labels) -> Image.Image:
    hues = [n * _GOLDEN_ANGLE % 360 for n in range(int(labels.max()) + 1)]
    colors = [ImageColor.getrgb(f"hsv({hue},55%,90%)") for hue in hues]
    return Image.fromarray(np.array(colors, np.uint8)[labels])
