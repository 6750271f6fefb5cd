"""Bringing a page to the size and resolution of the print."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks
from halftone_c.reading.page import Dpi, Page, band_rows

_LENGTH = re.compile(r"\s*(\d+\.?\d*|\.\d+)\s*(px|mm|cm|in|)\s*", re.IGNORECASE)
_PER_INCH = {"mm": 25.4, "cm": 2.54, "in": 1.0}


@dataclass(frozen=True)
class Geometry:
    """The print's resolution and width. `halftone` explains each field."""

    dpi: float | Dpi | None = None
    width: int | str | None = None

    def __post_init__(self) -> None:
        if self.dpi is not None:
            _checks.dpi(self.dpi)
        if self.width is not None:
            _parse_width(self.width)

    def fit(self, page: Page) -> tuple[int, int, Dpi | None]:
        """Width, height and resolution. The picture keeps its shape on paper."""
        dpi = page.dpi if self.dpi is None else _checks.dpi(self.dpi)
        width: float = page.width
        if self.width is not None:
            width, unit = _parse_width(self.width)
            if unit in _PER_INCH:
                if dpi is None:
                    raise ValueError(
                        f"a width in {unit} needs a resolution, and it has none: give --dpi"
                    )
                width *= dpi[0] / _PER_INCH[unit]
            elif self.dpi is None and dpi:
                dpi = dpi[0] * width / page.width, dpi[1] * width / page.width
        elif dpi and page.dpi:
            width *= dpi[0] / page.dpi[0]
        height = page.height * width / page.width * _tallness(page.dpi) / _tallness(dpi)
        return max(1, round(min(width, 1e18))), max(1, round(min(height, 1e18))), dpi


def _tallness(dpi: Dpi | None) -> float:
    return dpi[0] / dpi[1] if dpi else 1.0


def _parse_width(width: int | str) -> tuple[float, str]:
    if not isinstance(width, str):
        return _checks.integer("width", width, 1), "px"
    match = _LENGTH.fullmatch(width)
    unit = (match[2].lower() or "px") if match else ""
    if not match or not float(match[1]) or (unit == "px" and not match[1].isdigit()):
        raise ValueError(f"width must be like 384, 384px, 48mm or 4.5in, got {width!r}")
    return float(match[1]), unit


def resample(
    bands: Iterator[NDArray[Any]], width: int, height: int
) -> Iterator[NDArray[np.uint16]]:
    """Bands at a new size: bicubic, or nearest pixel if the input is bilevel."""
    from PIL import Image

    source = np.concatenate(list(bands))
    full = np.iinfo(source.dtype).max
    crisp = np.count_nonzero(source) == np.count_nonzero(source == full)
    scale_down, scale_across = len(source) / height, source.shape[1] / width
    columns = ((np.arange(width) + 0.5) * scale_across).astype(np.intp)
    margin = int(2 * max(scale_down, 1)) + 2  # the filter's reach
    for rows in band_rows(width, height):
        if crisp:
            picked = ((np.arange(rows.start, rows.stop) + 0.5) * scale_down).astype(np.intp)
            yield source[picked][:, columns] * np.uint16(65535 // full)
            continue
        first = max(0, int(rows.start * scale_down) - margin)
        part = source[first : int(rows.stop * scale_down) + margin] * np.float32(65535 // full)
        top, bottom = (min(row * scale_down - first, len(part)) for row in (rows.start, rows.stop))
        planes = [
            Image.fromarray(plane).resize(
                (width, rows.stop - rows.start),
                Image.Resampling.BICUBIC,
                box=(0, top, source.shape[1], bottom),
            )
            for plane in part.transpose(2, 0, 1)
        ]
        yield (
            np.rint(np.dstack([np.asarray(plane) for plane in planes]))
            .clip(0, 65535)
            .astype(np.uint16)
        )
