"""Masks as text for other programs."""

import math
import re
import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _arrays, _checks
from halftone_c._wording import option, setting
from halftone_c.masks.mask import Mask


def export(mask: Mask, format: str, name: str = "halftone") -> str:
    """A mask as source text that gives the same dots elsewhere.

    Parameters
    ----------
    format : {"c", "postscript", "imagemagick", "pappl", "pappl-gray"}
        A C header for ``ht_screen``; a halftone that installs itself; a thresholds.xml with a map
        for each plane; or a ``pappl_dither_t``, for which the mask must be 16x16. PAPPL reads a
        table one way for black raster ("pappl"), and the other way for gray raster and pictures.
    name : str
        Of the array or map: letters, digits and underscores, so that it can only be a name.

    Examples
    --------
    >>> print(export(Mask([[0, 2], [3, 1]]), "imagemagick", "tiny").splitlines()[5])
          224 96
    """
    if not isinstance(mask, Mask):
        raise TypeError(f"expected a Mask, got {type(mask).__name__}")
    writer = FORMATS[_checks.choice("format", format, FORMATS)]
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,62}", name):
        raise ValueError(
            f"{option('name')} must be a letter, then letters, digits or underscores, got {name!r}"
        )
    planes = _arrays.with_inks(mask.thresholds).transpose(2, 0, 1).astype(np.int64)
    return writer(planes, name)


def _as_bytes(thresholds: NDArray[Any]) -> NDArray[Any]:
    """The thresholds for 8-bit coverage, from 0 to 254."""
    return np.asarray(thresholds // 257)


def _c_rows(values: NDArray[Any]) -> str:
    return textwrap.fill(
        ", ".join(map(str, values.ravel())), 100, initial_indent="    ", subsequent_indent="    "
    )


def _c_header(planes: NDArray[Any], name: str) -> str:
    count, height, width = planes.shape
    return f"""\
/* For ht_screen_options: a dot where 16-bit coverage is above the threshold. */
#ifndef {name.upper()}_MASK_H
#define {name.upper()}_MASK_H

#include <stdint.h>

enum {{ {name}_planes = {count}, {name}_height = {height}, {name}_width = {width} }};

static const uint16_t {name}_thresholds[{planes.size}] = {{
{_c_rows(planes)}}};

#endif
"""


def _pappl(planes: NDArray[Any], name: str, for_gray: bool = False) -> str:
    if planes.shape != (1, 16, 16):
        count, height, width = planes.shape
        raise ValueError(
            f"PAPPL takes one plane of 16x16, got {count} of {height}x{width}: "
            f"use {setting('size', 16)}"
        )
    entries = 254 - _as_bytes(planes[0]) if for_gray else _as_bytes(planes[0])
    rows = ",\n".join(f"    {{{', '.join(map(str, row))}}}" for row in entries)
    polarity = (
        "gray raster (sgray_8) and pictures: a dot where the gray is at most the entry.\n"
        " * Black raster reads it mirrored: export as pappl for that."
        if for_gray
        else "black raster (black_8): a dot where the coverage is above the entry.\n"
        " * Gray raster and pictures read it mirrored: export as pappl-gray for those."
    )
    return f"""\
/* For a driver's gdither or pdither.
 * It is for {polarity} */
static const unsigned char {name}_dither[16][16] = {{
{rows}}};
"""


def _imagemagick(planes: NDArray[Any], name: str) -> str:
    maps = []
    for number, plane in enumerate(255 - _as_bytes(planes)):  # the least value that stays white
        rows = "\n".join("      " + " ".join(map(str, row)) for row in plane)
        map_name = f"{name}_{number}" if len(planes) > 1 else name
        maps.append(f"""\
  <threshold map="{map_name}">
    <description>A halftone-c mask</description>
    <levels width="{plane.shape[1]}" height="{len(plane)}" divisor="256">
{rows}
    </levels>
  </threshold>
""")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<thresholds>\n{"".join(maps)}</thresholds>\n'


def _postscript(planes: NDArray[Any], name: str) -> str:
    colorants = {
        1: ["Default"],
        3: ["Cyan", "Magenta", "Yellow"],
        4: ["Cyan", "Magenta", "Yellow", "Black"],
    }
    if len(planes) not in colorants:
        raise ValueError(f"PostScript takes 1, 3 or 4 planes, got {len(planes)}")
    names = colorants[len(planes)]
    grays = [_postscript_grays(plane) for plane in planes]
    streams = "".join(
        f"/{colorant} currentfile /ASCIIHexDecode filter /ReusableStreamDecode filter\n"
        + plane.astype(">u2").tobytes().hex("\n", 48)
        + "> def\n"
        for colorant, plane in zip(names, grays, strict=True)
    )
    # sethalftone closes the file that it reads, so each reading gets a filter of its own.
    entries = "".join(
        f"    /{colorant} << /HalftoneType 16 /Width {plane.shape[1]} /Height {len(plane)}\n"
        f"      /Thresholds //{colorant} dup 0 setfileposition\n"
        f"      {2 * plane.size} () /SubFileDecode filter >>\n"
        for colorant, plane in zip(names, grays, strict=True)
    )
    default = f"  dup dup /{names[-1]} get /Default exch put\n" if len(planes) > 1 else ""
    # setpagedevice resets the halftone, as every page of a PDF does, but then it runs Install.
    return f"""\
%!PS
5 dict begin
{streams}/before [currentpagedevice /Install get] def
<< /Install {{
  //before 0 get exec
  /{name} << /HalftoneType 5
{entries}  >>
{default}  /Halftone defineresource sethalftone
}} bind >> end setpagedevice
"""


def _postscript_grays(plane: NDArray[Any]) -> NDArray[Any]:
    """16-bit thresholds on PostScript's scale, on which 0 is black."""
    # Midway between two 8-bit grays, so that no interpreter's rounding can change a dot.
    grays: NDArray[Any] = np.rint((254.5 - _as_bytes(plane)) * 257)
    # Ghostscript stretches the thresholds until the highest is white, so one cell is set to white.
    # Unless it nearly is already, the mask is first repeated to 256x256 or more, so that this
    # changes at most one dot in 65536.
    if _as_bytes(plane).min() > 0:
        grays = np.tile(grays, [math.ceil(256 / side) for side in grays.shape])
    last_highest = np.flatnonzero(grays == grays.max())[-1]
    grays.flat[last_highest] = 65535
    return grays


FORMATS: dict[str, Callable[[NDArray[Any], str], str]] = {
    "c": _c_header,
    "postscript": _postscript,
    "imagemagick": _imagemagick,
    "pappl": _pappl,
    "pappl-gray": partial(_pappl, for_gray=True),
}
