"""The lossless container for masks and other stored data: named arrays in a versioned .npz."""

import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from tokenize import TokenError
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from halftone_c.storage.atomic import StrPath, replacing

MAGIC = b"PK"
_HEADER = "header.json"
_MAX_MEMBER_BYTES = 1 << 30
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, KeyError, OSError, OverflowError, RuntimeError),
    *(SyntaxError, TokenError, TypeError, ValueError),
)


def write(
    path: StrPath, kind: str, version: int, arrays: Mapping[str, NDArray[Any]], info: object
) -> None:
    """Store arrays and a JSON value. The same content always gives the same bytes."""
    header = json.dumps({"format": f"halftone-c {kind}", "version": version, "info": info})
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_HEADER), header)
        for name, array in arrays.items():
            member = zipfile.ZipInfo(f"{name}.npy")
            member.compress_type = zipfile.ZIP_DEFLATED
            with archive.open(member, "w") as stream:
                np.save(stream, np.ascontiguousarray(array), allow_pickle=False)


def read(file: IO[bytes], kind: str, version: int) -> tuple[dict[str, NDArray[Any]], Any]:
    """The arrays and the JSON value of an archive of this kind, in a version up to `version`."""
    try:
        with zipfile.ZipFile(file) as archive:
            if any(member.file_size > _MAX_MEMBER_BYTES for member in archive.infolist()):
                raise ValueError("a member claims more than 1 GiB")
            header = json.loads(archive.read(_HEADER))
            found, found_version, info = header["format"], header["version"], header["info"]
            arrays = {
                member.filename.removesuffix(".npy"): _read_array(archive, member)
                for member in archive.infolist()
                if member.filename.endswith(".npy")
            }
    except _DAMAGE as error:
        raise ValueError(f"damaged, or not a halftone-c {kind} ({error})") from error
    if found != f"halftone-c {kind}":
        raise ValueError(f"it holds a {found!r}, not a halftone-c {kind}")
    check_version(kind, found_version, version)
    return arrays, info


def check_version(kind: str, found: object, newest: int) -> None:
    """Refuse a format version that this release does not know."""
    if found not in range(1, newest + 1):
        raise ValueError(
            f"{kind} format version {found!r} is unknown to this release, which reads up to "
            f"{newest}: upgrade halftone-c"
        )


def _read_array(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> NDArray[Any]:
    # np.load would allocate whatever a damaged header claims.
    with archive.open(member) as stream:
        np.lib.format.read_magic(stream)
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(stream)
        data = stream.read()
    if dtype.kind not in "biuf" or math.prod(shape) * dtype.itemsize != len(data):
        raise ValueError(f"{member.filename} does not hold the numbers that it declares")
    return np.frombuffer(data, dtype).reshape(shape, order="F" if fortran else "C")
