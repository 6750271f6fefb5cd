"""Decompressing a TIFF's strips and tiles, on any thread."""

import io
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from tifffile import COMPRESSION, FILLORDER, PHOTOMETRIC, PLANARCONFIG, PREDICTOR, TIFF, TiffPage

from halftone_c._native import decoded_rows
from halftone_c.reading import tiff_layout
from halftone_c.reading.tiff_layout import WHOLE_BYTES, Chunk, Layout
from halftone_c.storage import libtiff
from halftone_c.storage.shared_file import SharedFile

_DEFLATE = (COMPRESSION.ADOBE_DEFLATE, COMPRESSION.DEFLATE)
_WEBP = (COMPRESSION.WEBP, COMPRESSION.WEBP_DEPRECATED)
PLAIN_CODECS = (COMPRESSION.NONE, *_DEFLATE, COMPRESSION.PACKBITS)
_DECODED_BY_ROWS = (
    *(*PLAIN_CODECS, COMPRESSION.LZW, COMPRESSION.JPEG, COMPRESSION.LZMA, COMPRESSION.ZSTD),
    *(COMPRESSION.CCITTRLE, COMPRESSION.CCITT_T4, COMPRESSION.CCITT_T6),
)
_INFLATED_AT_ONCE = 1 << 18  # bytes, in and out: they stay in the cache
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
_MISSING = "some of its pixels are missing"

Bytes: TypeAlias = NDArray[np.uint8]
Fill: TypeAlias = Callable[[Bytes], None]
"""Fills contiguous (rows, bytes) with a chunk's next rows, in the machine's byte order."""


class Codec:
    """Decodes one page's chunks."""

    gives_parts = True
    """Whether a strip can be decoded a few rows at a time."""

    def __init__(self, shared: SharedFile, stored: TiffPage, layout: Layout) -> None:
        self.layout, self._shared, self._stored = layout, shared, stored

    def reading(self, chunk: Chunk) -> AbstractContextManager[Fill]:
        """One chunk. Leaving it checks what is left of it, where the codec can."""
        raise NotImplementedError

    def close(self) -> None:
        """Free what it holds, once no thread is reading."""

    def _span(self, chunk: Chunk) -> tuple[int, int]:
        """The chunk's offset and size."""
        return self._stored.dataoffsets[chunk.number], self._stored.databytecounts[chunk.number]

    def _read(self, offset: int, buffer: memoryview) -> None:
        self._shared.read_into(offset, buffer)
        if self._stored.fillorder == FILLORDER.LSB2MSB:
            buffer[:] = bytes(buffer).translate(_REVERSED_BITS)

    def _restore(self, rows: Bytes) -> None:
        """Puts samples in the machine's byte order, and undoes the predictor."""
        is_native = self._stored.parent.byteorder == ("<" if sys.byteorder == "little" else ">")
        if not is_native and self.layout.bits > 8:
            rows.view(self.layout.dtype).byteswap(inplace=True)
        self._undo_predictor(rows)

    def _undo_predictor(self, rows: Bytes) -> None:
        if self._stored.predictor == PREDICTOR.HORIZONTAL:
            samples = rows.view(f"u{self.layout.dtype.itemsize}")
            decoded_rows.add_up_differences(samples, self.layout.depth)


class _Uncompressed(Codec):
    @contextmanager
    def reading(self, chunk: Chunk) -> Iterator[Fill]:
        offset, size = self._span(chunk)
        # Some writers give a lone strip a wrong size, which libtiff and tifffile also overlook. In
        # a bilevel page that is more likely a fax whose Compression tag is damaged.
        ignores_size = len(self._stored.dataoffsets) == 1 and self.layout.bits > 1
        end = sys.maxsize if ignores_size else offset + size

        def fill(out: Bytes) -> None:
            nonlocal offset
            if offset + out.nbytes > end:
                raise EOFError(_MISSING)
            self._read(offset, out.reshape(-1).data)
            offset += out.nbytes
            self._restore(out)

        yield fill


class _Deflate(Codec):
    """Through Python's zlib, since libtiff may stop before the checksum."""

    @contextmanager
    def reading(self, chunk: Chunk) -> Iterator[Fill]:
        offset, size = self._span(chunk)
        end, inflater = offset + size, zlib.decompressobj()

        def inflate(most: int) -> bytes:
            nonlocal offset
            data: bytes | memoryview = inflater.unconsumed_tail
            if not data:
                data = memoryview(bytearray(min(_INFLATED_AT_ONCE, end - offset)))
                self._read(offset, data)
                offset += len(data)
            try:
                inflated = inflater.decompress(data, min(most, _INFLATED_AT_ONCE))
            except zlib.error as error:
                raise OSError(error) from error
            if not (data or inflated):
                raise EOFError(_MISSING)
            return inflated

        def fill(out: Bytes) -> None:
            rest = out.reshape(-1).data
            while rest:
                if inflater.eof:
                    raise EOFError(_MISSING)
                inflated = inflate(len(rest))
                rest[: len(inflated)] = inflated
                rest = rest[len(inflated) :]
            self._restore(out)

        yield fill
        while not inflater.eof:
            inflate(_INFLATED_AT_ONCE)


class _AllAtOnce(Codec):
    """For a decoder that takes a chunk's bytes, and gives all of its pixels."""

    gives_parts = False

    @contextmanager
    def reading(self, chunk: Chunk) -> Iterator[Fill]:
        def fill(out: Bytes) -> None:
            offset, size = self._span(chunk)
            data = bytearray(size)
            self._read(offset, memoryview(data))
            decoded = self._decode(bytes(data))
            if len(decoded) < out.nbytes:
                raise EOFError(_MISSING)
            out.reshape(-1).data[:] = memoryview(decoded)[: out.nbytes]
            self._restore(out)

        yield fill

    def _decode(self, data: bytes) -> bytes:
        raise NotImplementedError


class _PackBits(_AllAtOnce):
    """Through tifffile, which is slow: only for where libtiff cannot be called."""

    def _decode(self, data: bytes) -> bytes:
        return bytes(TIFF.DECOMPRESSORS[COMPRESSION.PACKBITS](data))


class _WebP(_AllAtOnce):
    """Each chunk is a WebP file, which Pillow reads though its libtiff does not."""

    def _decode(self, data: bytes) -> bytes:
        from halftone_c.reading import pillow

        image = pillow.open_as("WebP", io.BytesIO(data))
        return image.convert("RGBA" if self.layout.depth == 4 else "RGB").tobytes()


class _Libtiff(Codec):
    """Each thread borrows an open directory, since a decoder has state."""

    def __init__(self, shared: SharedFile, stored: TiffPage, layout: Layout) -> None:
        super().__init__(shared, stored, layout)
        self.gives_parts = stored.compression in _DECODED_BY_ROWS
        self._idle: list[libtiff.Directory] = []
        self._opened = ExitStack()

    @contextmanager
    def reading(self, chunk: Chunk) -> Iterator[Fill]:
        try:
            directory = self._idle.pop()
        except IndexError:
            directory = self._open()
        top = chunk.top

        def fill(out: Bytes) -> None:
            nonlocal top
            self._decode(directory, chunk, top, out)
            top += len(out)

        yield fill
        self._idle.append(directory)

    def close(self) -> None:
        self._opened.close()

    def _open(self) -> libtiff.Directory:
        layout = self.layout
        directory = self._opened.enter_context(libtiff.Directory(self._shared, self._stored.offset))
        directory.expect(layout.width, layout.height, layout.columns, layout.rows)
        if _is_jpeg_in_ycbcr(self._stored):
            directory.convert_jpeg_to_rgb()
        return directory

    def _decode(self, directory: libtiff.Directory, chunk: Chunk, top: int, out: Bytes) -> None:
        if len(out) >= min(self.layout.rows, self.layout.height - chunk.top):
            directory.read_chunk(chunk.number, out)
        else:
            directory.read_rows(top, chunk.plane, out)
        if is_plain(self._stored):  # libtiff knows no predictor for PackBits
            self._undo_predictor(out)


class _Rendered(_Libtiff):
    """For colour models that libtiff turns into RGB."""

    def __init__(self, shared: SharedFile, stored: TiffPage, layout: Layout) -> None:
        super().__init__(shared, stored, layout)
        self.gives_parts = False

    def _decode(self, directory: libtiff.Directory, chunk: Chunk, top: int, out: Bytes) -> None:
        directory.read_rgba(chunk.top, chunk.left, out)


def is_plain(stored: TiffPage) -> bool:
    """Whether it can be decoded without libtiff."""
    if stored.predictor == PREDICTOR.NONE and stored.bitspersample in (1, 2, 4):
        return stored.compression in PLAIN_CODECS
    return (
        stored.compression in PLAIN_CODECS
        and stored.predictor <= PREDICTOR.HORIZONTAL
        and stored.bitspersample in WHOLE_BYTES
    )


def codec_for(shared: SharedFile, stored: TiffPage, as_rgb: bool) -> Codec:
    """With `as_rgb`, a pixel comes as three bytes of RGB, and perhaps a fourth to pass over."""
    code = stored.compression
    if as_rgb and not _is_jpeg_in_ycbcr(stored):
        _check_built_in(code)
        return _Rendered(shared, stored, tiff_layout.of_rgba(stored))
    layout = tiff_layout.of_samples(stored)
    kind: type[Codec]
    if code in _WEBP:
        kind = _WebP
    elif not is_plain(stored):
        _check_built_in(code)
        kind = _Libtiff
    elif code == COMPRESSION.PACKBITS:
        kind = _Libtiff if libtiff.library() else _PackBits
    else:
        kind = _Deflate if code in _DEFLATE else _Uncompressed
    return kind(shared, stored, layout)


def _is_jpeg_in_ycbcr(stored: TiffPage) -> bool:
    return (
        stored.compression == COMPRESSION.JPEG
        and stored.photometric == PHOTOMETRIC.YCBCR
        and stored.planarconfig == PLANARCONFIG.CONTIG
        and stored.samplesperpixel == 3
    )


def _check_built_in(code: int) -> None:
    if not libtiff.library().TIFFIsCODECConfigured(code):
        raise ValueError(
            f"its TIFF compression, {getattr(code, 'name', code)}, has no decoder here: "
            "save it again with none, LZW or Deflate"
        )
