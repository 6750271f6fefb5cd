"""Masks on disk: the lossless archive, 16-bit PNG, and other people's gray textures."""

import json
import os
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_c.storage import archive
from halftone_c.storage.atomic import StrPath, replacing

VERSION = 1
_PNG_KEY = "halftone-c mask"
_MAX_TEXTURE_CELLS = 1 << 26
_Parts: TypeAlias = tuple[NDArray[Any], NDArray[Any] | None, dict[str, Any]]


def rank_values(values: ArrayLike) -> NDArray[np.int64]:
    """Each plane's ranking. Ties are shuffled, since raster order would ink the top first."""
    array = np.asarray(values)
    if array.ndim not in (2, 3) or array.dtype.kind not in "biuf" or not array.size:
        raise ValueError(
            "values must be numbers of shape (height, width) or (height, width, inks), "
            f"got {array.dtype} of shape {array.shape}"
        )
    if np.isnan(array).any():
        raise ValueError("values hold NaN, which has no rank")
    cells = array.shape[0] * array.shape[1]
    # The raw stream, unlike Generator's methods, is the same in every NumPy release.
    shuffle = np.argsort(np.random.PCG64(0).random_raw(cells), kind="stable")
    order = shuffle[np.argsort(array.reshape(cells, -1)[shuffle], axis=0, kind="stable")]
    ranks = np.empty(order.shape, np.int64)
    np.put_along_axis(ranks, order, np.arange(cells)[:, None], axis=0)
    return ranks.reshape(array.shape)


def check_suffix(path: StrPath, compensated: bool) -> str:
    """The path's suffix, unless it names a format that cannot hold the mask."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix == ".png" and compensated:
        raise ValueError(
            f"{path}: a PNG cannot hold a compensated mask's curve, or a smallest dot: use .npz"
        )
    if suffix in (".tif", ".tiff", ".jpg", ".jpeg", ".pgm", ".bmp", ".gif", ".webp", ".npy"):
        raise ValueError(f"{path}: masks are not saved as {suffix}: use .npz or .png")
    return suffix


def write(
    path: StrPath, ranks: NDArray[np.int64], curve: NDArray[np.uint16] | None, info: object
) -> None:
    """Save in the format that the suffix asks for."""
    if check_suffix(path, compensated=curve is not None) == ".png":
        _write_png(path, ranks, info)
    else:
        arrays: dict[str, NDArray[Any]] = {"ranks": ranks.astype("<u4")}
        if curve is not None:
            arrays["curve"] = curve.astype("<u2")
        archive.write(path, "mask", VERSION, arrays, info)


def read(path: StrPath) -> _Parts:
    """Ranks, curve and info. The content decides the format."""
    with open(path, "rb") as file:
        is_archive = file.read(2) == archive.MAGIC
        file.seek(0)
        if not is_archive:
            return _read_texture(file)
        arrays, info = archive.read(file, "mask", VERSION)
    if "ranks" not in arrays:
        raise ValueError("the mask file is damaged: it has no ranks")
    return arrays["ranks"], arrays.get("curve"), info


def _write_png(path: StrPath, ranks: NDArray[np.int64], info: object) -> None:
    from PIL import Image, PngImagePlugin

    height, width = ranks.shape[:2]
    planes = ranks.reshape(height, width, -1).transpose(2, 0, 1)
    stacked = planes.reshape(-1, width)  # each below the one before
    values = (2 * stacked + 1) * 32768 // (height * width)  # (rank + 1/2) / cells, in 16 bits
    text = PngImagePlugin.PngInfo()
    text.add_text(_PNG_KEY, json.dumps({"version": VERSION, "shape": ranks.shape, "info": info}))
    with replacing(path) as file:
        Image.fromarray(values.astype(np.uint16)).save(file, "PNG", pnginfo=text)


def _read_gray(file: IO[bytes]) -> tuple[NDArray[Any], str | None]:
    """A gray picture's values, and the text that `_write_png` puts in it, if any."""
    from PIL import Image

    from halftone_c.storage.libtiff import load_whole

    try:
        with Image.open(file, formats=("PNG", "TIFF", "PPM", "BMP", "GIF", "WEBP")) as image:
            if image.width * image.height > _MAX_TEXTURE_CELLS:
                raise ValueError(f"{image.width}x{image.height} is too large for a mask")
            load_whole(image)
            gray = len(image.getbands()) == 1 and image.mode != "P"
            values = np.asarray(image if gray else image.convert("RGBA"))
            text = image.info.get(_PNG_KEY)
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        raise ValueError("damaged, or neither a saved mask nor a gray picture") from error
    if not gray:
        if (values[..., :3] != values[..., :1]).any():
            raise ValueError("a texture must be gray, and this is in colour: save one channel")
        values = values[..., 0]
    return values, text


def _read_texture(file: IO[bytes]) -> _Parts:
    values, text = _read_gray(file)
    if text is None:
        return rank_values(values), None, {}
    try:
        header = json.loads(text)
        archive.check_version("mask", header["version"], VERSION)
        shape, info = header["shape"], header["info"]
        planes = values.reshape(-1, *shape[:2]).transpose(1, 2, 0).reshape(shape)
    except (KeyError, TypeError, json.JSONDecodeError) as error:
        raise ValueError(f"its {_PNG_KEY!r} text is damaged") from error
    return rank_values(planes), None, info
