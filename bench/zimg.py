"""zimg's SIMD conversion from 8 bits to 1, through ctypes. Debian has it as libzimg2."""

import ctypes
from collections.abc import Callable

import numpy as np

_API = 0x0204
_DITHERS = {"ordered": 1, "error diffusion": 3}
# Places in zimg.h's structs, counted in 32-bit words.
_WIDTH, _HEIGHT, _PIXEL_TYPE, _DEPTH, _RANGE, _DITHER = 1, 2, 3, 10, 11, 12


def aligned(array: np.ndarray) -> np.ndarray:
    """A copy that starts on a cache line, as zimg needs."""
    block = np.empty(array.nbytes + 64, np.uint8)
    copy = block[-block.ctypes.data % 64 :][: array.nbytes].view(array.dtype).reshape(array.shape)
    copy[...] = array
    return copy


def job(page: np.ndarray, dither: str) -> Callable[[], np.ndarray]:
    """The conversion of an aligned page, set up and ready to time."""
    library = ctypes.CDLL("libzimg.so.2")
    library.zimg_filter_graph_build.restype = ctypes.c_void_p
    source, target, settings = ((ctypes.c_uint32 * 64)() for _ in range(3))
    for image, depth in ((source, 8), (target, 1)):
        library.zimg_image_format_default(image, _API)
        image[_HEIGHT], image[_WIDTH] = page.shape
        image[_PIXEL_TYPE], image[_DEPTH], image[_RANGE] = 0, depth, 1  # bytes, full range
    library.zimg_graph_builder_params_default(settings, _API)
    settings[_DITHER] = _DITHERS[dither]
    graph = ctypes.c_void_p(library.zimg_filter_graph_build(source, target, settings))
    needed = ctypes.c_size_t()
    if not graph or library.zimg_filter_graph_get_tmp_size(graph, ctypes.byref(needed)):
        raise RuntimeError("zimg refused the conversion")
    scratch, dots = aligned(np.zeros(needed.value, np.uint8)), aligned(page)

    def run() -> np.ndarray:
        planes = (
            (ctypes.c_uint64 * 13)(_API, each.ctypes.data, each.strides[0], 2**32 - 1)
            for each in (page, dots)
        )
        if library.zimg_filter_graph_process(
            graph, *planes, ctypes.c_void_p(scratch.ctypes.data), *[None] * 4
        ):
            raise RuntimeError("zimg failed")
        return dots

    if abs(run().mean() - page.mean() / 255) > 0.01:
        raise RuntimeError("zimg gave no halftone: its structs may have changed")
    return run
