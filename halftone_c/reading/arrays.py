"""Pictures as arrays, as scikit-image, OpenCV and imageio hold them."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import Samples, with_inks
from halftone_c.reading.page import (
    Page,
    Picture,
    ReadOptions,
    Space,
    check_size,
    full_range,
    page_of_array,
)

_CHANNEL_COUNTS = {None: (1, 2, 3, 4), "rgb": (3, 4), "bgr": (3, 4), "cmyk": (4, 5)}


def describe(shape: tuple[int, ...], options: ReadOptions) -> Picture:
    """The picture in an array of this shape."""
    count = shape[2] if len(shape) == 3 else 1
    allowed = _CHANNEL_COUNTS[options.channels]
    if len(shape) not in (2, 3) or count not in allowed:
        layouts = (
            f"for channels={options.channels!r}, (height, width, {allowed[0]}) "
            "or one more for alpha"
            if options.channels
            else "(height, width), or (height, width, channels) of gray or RGB, perhaps with alpha"
        )
        raise ValueError(f"an array picture must have the shape {layouts}: got {shape}")
    check_size(shape[1], shape[0], options.max_pixels)
    space: Space = "gray" if count < 3 else "rgb"
    return Picture(shape[1], shape[0], "cmyk" if options.channels == "cmyk" else space)


def to_samples(rows: NDArray[Any], options: ReadOptions) -> Samples:
    """Rows of an array picture as a band."""
    rows = with_inks(rows)
    if options.channels == "bgr":
        rows = rows[..., ::-1] if rows.shape[2] == 3 else rows[..., [2, 1, 0, 3]]
    kind = rows.dtype.kind
    if kind == "b":
        bilevel: Samples = rows * np.uint8(255)
        return bilevel
    has_usual_range = kind == "f" or (kind == "u" and rows.itemsize <= 2)
    if kind not in "uif" or not (has_usual_range or options.input_range):
        raise TypeError(
            "an array picture must be uint8, uint16, bool or floats from 0 to 1, "
            f"got {rows.dtype}: convert it with astype, or for other integers give input_range"
        )
    return full_range(rows, 1 if kind == "f" else np.iinfo(rows.dtype).max, options)


def from_array(array: NDArray[Any], options: ReadOptions) -> Page:
    """The array's page."""
    picture = describe(array.shape, options)
    return page_of_array(with_inks(array), picture, partial(to_samples, options=options))
