"""A contact sheet of the stages."""

import numpy as np
from PIL import Image, ImageColor, ImageDraw

from halftone_c.content_screening._inputs import Lab, Labels
from halftone_c.content_screening.pipeline import Screening
from halftone_c.reading.pillow_pixels import lab_to_rgb

_PANEL = 480
_CAPTION = 18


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
    across, down = max(width, 240) + 4, height + _CAPTION
    sheet = Image.new("RGB", (3 * across, 2 * down), "white")
    for n, (caption, panel) in enumerate(panels.items()):
        left, top = n % 3 * across, n // 3 * down
        sheet.paste(panel.resize((width, height), Image.Resampling.BOX), (left, top + _CAPTION))
        ImageDraw.Draw(sheet).text((left + 2, top + 3), caption, "black")
    return sheet


def _picture(lab: Lab) -> Image.Image:
    stored = np.clip(np.rint(lab * [2.55, 1, 1]), [0, -128, -128], [255, 127, 127]).astype(np.int16)
    return lab_to_rgb(Image.frombytes("LAB", lab.shape[1::-1], stored.astype(np.uint8).tobytes()))


def _false_color(labels: Labels) -> Image.Image:
    hues = [
        ImageColor.getrgb(f"hsv({n * 137 % 360},55%,90%)") for n in range(int(labels.max()) + 1)
    ]
    return Image.fromarray(np.array(hues, np.uint8)[labels])
