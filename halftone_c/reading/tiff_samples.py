"""A TIFF page's samples in bands. Only a few strips, or rows of tiles, are held at a time."""

import sys
from collections.abc import Generator
from concurrent.futures import Future
from contextlib import ExitStack, closing
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c._arrays import band_height, band_rows, in_bands
from halftone_c._workers import Workers, in_order
from halftone_c.reading.page import Needs, overlapped
from halftone_c.reading.tiff_codecs import Codec, Fill
from halftone_c.reading.tiff_layout import WHOLE_BYTES, Chunk, Layout

_TALL_STRIP_ROWS, _TALL_STRIP_PIXELS = 256, 1 << 22  # a strip over both is decoded in parts
_BYTES_A_TASK = 1 << 20  # less would cost more to hand over than to decode
_MOST_BYTES_AHEAD = 1 << 27

_Planes: TypeAlias = NDArray[Any]
"""Rows of the page, as (planes, rows, width, depth)."""


def bands(codec: Codec, needs: Needs) -> Generator[NDArray[Any]]:
    """(rows, width, samples), as stored. This uses up the codec."""
    layout = codec.layout
    is_tall = layout.rows > _TALL_STRIP_ROWS and layout.rows * layout.width > _TALL_STRIP_PIXELS
    in_parts = is_tall and codec.gives_parts and not layout.is_tiled
    if in_parts:
        slabs = overlapped(_parts_of_strips(codec), needs)
    else:
        slabs = _whole_chunks(codec, needs.workers)
    with closing(slabs):
        for slab in slabs:
            yield from in_bands(slab[0] if len(slab) == 1 else slab[..., 0].transpose(1, 2, 0))


def _whole_chunks(codec: Codec, workers: Workers) -> Generator[_Planes]:
    """One or more strips, or rows of tiles, at a time. The workers share out their chunks."""
    layout = codec.layout
    step = layout.rows * max(1, band_height(layout.width) // layout.rows)
    chunks_a_task = max(1, _BYTES_A_TASK // (layout.rows * layout.row_bytes))

    def decode(chunks: list[Chunk], slab: _Planes, top: int) -> None:
        for chunk in chunks:
            rows = slice(chunk.top - top, chunk.top - top + layout.rows)
            columns = slice(chunk.left, chunk.left + layout.columns)
            with codec.reading(chunk) as fill:
                _place(fill, layout, slab[chunk.plane, rows, columns])

    def start(top: int) -> tuple[_Planes, list[Future[None]]]:
        bottom = min(top + step, layout.height)
        slab, chunks = _empty(layout, bottom - top), list(layout.chunks(top, bottom))
        groups = (chunks[at : at + chunks_a_task] for at in range(0, len(chunks), chunks_a_task))
        return slab, [workers.start(decode, group, slab, top) for group in groups]

    tasks_a_slab = -(-len(list(layout.chunks(0, min(step, layout.height)))) // chunks_a_task)
    slab_bytes = layout.planes * step * layout.width * layout.depth * layout.dtype.itemsize
    window = min(-(-workers.window // tasks_a_slab), max(1, _MOST_BYTES_AHEAD // slab_bytes))
    with closing(codec):
        yield from in_order(map(start, range(0, layout.height, step)), window)


def _parts_of_strips(codec: Codec) -> Generator[_Planes]:
    """Some programs write a whole page as one strip, or one for each plane."""
    layout = codec.layout
    with closing(codec):
        for top in range(0, layout.height, layout.rows):
            bottom = min(top + layout.rows, layout.height)
            with ExitStack() as strips:
                chunks = layout.chunks(top, bottom)
                fills = [strips.enter_context(codec.reading(chunk)) for chunk in chunks]
                for rows in band_rows(layout.width, bottom - top):
                    slab = _empty(layout, rows.stop - rows.start)
                    for fill, plane in zip(fills, slab, strict=True):
                        _place(fill, layout, plane)
                    yield slab


def _empty(layout: Layout, rows: int) -> _Planes:
    return np.empty((layout.planes, rows, layout.width, layout.depth), layout.dtype)


def _place(fill: Fill, layout: Layout, part: NDArray[Any]) -> None:
    """Decodes into (rows, columns, depth) of a slab."""
    if not layout.is_tiled and layout.bits in WHOLE_BYTES:
        fill(part.reshape(len(part), -1).view(np.uint8))
        return
    stored = np.empty((layout.rows if layout.is_tiled else len(part), layout.row_bytes), np.uint8)
    fill(stored)
    values = _unpack(stored[: len(part)], layout.bits, layout.dtype)
    part[...] = values[:, : part[0].size].reshape(part.shape)


def _unpack(rows: NDArray[np.uint8], bits: int, dtype: np.dtype[Any]) -> NDArray[Any]:
    if bits in WHOLE_BYTES:
        return rows.view(dtype)
    if bits == 24 and sys.byteorder == "little":  # libtiff has swapped these to native order
        rows = rows.reshape(len(rows), -1, 3)[..., ::-1].reshape(rows.shape)
    samples_a_row = rows.shape[1] * 8 // bits
    digits = np.unpackbits(rows, axis=1, count=samples_a_row * bits)
    values: NDArray[Any] = digits[:, ::bits].astype(dtype, copy=bits > 1)
    for place in range(1, bits):
        values <<= 1
        values |= digits[:, place::bits]
    return values
