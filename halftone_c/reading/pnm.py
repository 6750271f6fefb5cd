"""Netpbm's formats, P1 to P7, read a band at a time from a file or a pipe."""

import io
import re
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from halftone_c import _threads
from halftone_c._arrays import Samples, band_height, band_rows
from halftone_c.reading.page import (
    CHANNELS,
    Needs,
    Page,
    Picture,
    ReadOptions,
    Space,
    check_size,
    full_range,
    overlapped,
    page_of_stream,
)

MAGIC = re.compile(rb"P[1-7][\s#]")
_CHUNK = 1 << 16
# A rasterizer draws a page and then writes it. If that is taken off its hands, it draws the next
# while the dots are made. This is about a gray page at 600 dpi.
_BYTES_AHEAD_OF_A_PIPE = 1 << 25
_PLAIN_PBM, _PLAIN_PGM, _PLAIN_PPM, _PBM, _PGM, _PPM, _PAM = range(1, 8)  # the digit after P
_MAX_MAXVAL = 65535
# Generous limits, so that a damaged file is not read without end.
_MAX_HEADER_LINES, _MAX_LINE_BYTES, _MAX_WORD_BYTES, _MAX_DIGITS = 10_000, 1024, 64, 16
_UNLIMITED = 2**63
_SAMPLE_OR_COMMENT = re.compile(rb"#[^\r\n]*|[^\s#]+")
_BIT_OR_COMMENT = re.compile(rb"#[^\r\n]*|\S")  # a PBM's digits need no spaces between them
_TUPLE_TYPES: dict[bytes, Space] = {
    b"BLACKANDWHITE": "gray",
    b"GRAYSCALE": "gray",
    b"RGB": "rgb",
    b"CMYK": "cmyk",
}


@dataclass(frozen=True)
class _Header:
    kind: int
    width: int
    height: int
    depth: int
    maxval: int
    space: Space

    @property
    def sample_bytes(self) -> int:
        return 2 if self.maxval > 255 else 1

    @property
    def is_plain(self) -> bool:
        """Whether its samples are written as text."""
        return self.kind in (_PLAIN_PBM, _PLAIN_PGM, _PLAIN_PPM)


class _Stream:
    """A byte stream that can take back what was read too far."""

    def __init__(self, file: IO[bytes], pending: bytes) -> None:
        self._file, self._pending = file, bytearray(pending)

    def _read_some_into(self, buffer: memoryview) -> int:
        if isinstance(self._file, io.BufferedReader):
            # A full read would wait on a slow pipe in a loop of its own, where Ctrl-C goes unseen.
            return self._file.readinto1(buffer)
        data = self._file.read(len(buffer)) or b""  # which may be all that a user's class has
        buffer[: len(data)] = data
        return len(data)

    def read_into(self, buffer: memoryview) -> int:
        """How many bytes it filled: all, unless the stream has ended."""
        filled = min(len(buffer), len(self._pending))
        buffer[:filled] = self._pending[:filled]
        del self._pending[:filled]
        while filled < len(buffer) and (count := self._read_some_into(buffer[filled:])):
            filled += count
        return filled

    def read(self, count: int) -> bytes:
        buffer = memoryview(bytearray(count))
        return bytes(buffer[: self.read_into(buffer)])

    def unread(self, data: bytes) -> None:
        self._pending[:0] = data

    def header_byte(self) -> bytes:
        """The next byte; a comment counts as the line end that closes it."""
        byte = self.read(1)
        if byte == b"#":
            while byte not in (b"\n", b"\r", b""):
                byte = self.read(1)
        return byte

    def word(self) -> bytes:
        """The next word, and the one space after it; empty at the end of the stream."""
        word = b""
        while len(word) < _MAX_WORD_BYTES and (byte := self.header_byte()):
            if not byte.isspace():
                word += byte
            elif word:
                break
        return word

    def line(self) -> bytes:
        line = b""
        while len(line) < _MAX_LINE_BYTES and (byte := self.header_byte()) != b"\n":
            if not byte:
                raise ValueError("truncated in its PAM header")
            line += byte
        return line


def read_pages(file: IO[bytes], start: bytes, options: ReadOptions) -> Iterator[Page]:
    """Each picture of a stream whose first bytes, `start`, have been read already."""
    stream = _Stream(file, start)
    is_pipe = isinstance(file, io.BufferedReader) and not file.seekable()
    header = None
    while magic := stream.word():
        if not MAGIC.fullmatch(magic + b" "):
            # Text may follow a plain picture, but more numbers mean that its size is wrong.
            if header and header.is_plain and not magic.isdigit():
                return
            raise ValueError("data follows the picture that is not another PNM picture")
        header = _pam_header(stream) if magic == b"P7" else _pnm_header(stream, int(magic[1:]))
        check_size(header.width, header.height, options.max_pixels)
        bands = _bands(stream, header, options)
        yield _page(header, bands, is_pipe)
        for _ in bands:  # whatever the consumer skipped
            pass


def _page(header: _Header, bands: Generator[Samples], is_pipe: bool) -> Page:
    picture = Picture(header.width, header.height, header.space)
    band_bytes = band_height(header.width) * header.width * header.depth * header.sample_bytes

    def decode(needs: Needs) -> Generator[Samples]:
        if is_pipe and needs.overlap:
            return _threads.ahead(bands, max(1, _BYTES_AHEAD_OF_A_PIPE // band_bytes))
        return overlapped(bands, needs)

    return page_of_stream(picture, decode)


def _number(name: str, word: bytes, most: int = _UNLIMITED) -> int:
    if not word:
        raise ValueError(f"truncated or damaged: the header has no {name}")
    if not word.isdigit() or not 1 <= int(word) <= most:
        span = f"from 1 to {most}" if most < _UNLIMITED else "above 0"
        raise ValueError(f"the header's {name} must be a number {span}, got {word[:20]!r}")
    return int(word)


def _pnm_header(stream: _Stream, kind: int) -> _Header:
    width, height = (_number(name, stream.word()) for name in ("width", "height"))
    maxval = 1 if kind in (_PLAIN_PBM, _PBM) else _number("maxval", stream.word(), _MAX_MAXVAL)
    space: Space = "rgb" if kind in (_PLAIN_PPM, _PPM) else "gray"
    return _Header(kind, width, height, CHANNELS[space], maxval, space)


def _pam_header(stream: _Stream) -> _Header:
    fields: dict[bytes, bytes] = {}
    for _ in range(_MAX_HEADER_LINES):
        key, *words = stream.line().split() or [b""]
        if key == b"ENDHDR":
            break
        fields[key] = b" ".join(words)
    else:
        raise ValueError("the PAM header has no ENDHDR")
    width = _number("width", fields.get(b"WIDTH", b""))
    height = _number("height", fields.get(b"HEIGHT", b""))
    depth = _number("depth", fields.get(b"DEPTH", b""), CHANNELS["cmyk"] + 1)
    maxval = _number("maxval", fields.get(b"MAXVAL", b""), _MAX_MAXVAL)
    guesses = {1: b"GRAYSCALE", 2: b"GRAYSCALE_ALPHA", 3: b"RGB"}  # 4 may be RGBA or CMYK
    name = fields.get(b"TUPLTYPE") or guesses.get(depth, b"")
    space = _TUPLE_TYPES.get(name.removesuffix(b"_ALPHA"))
    if space is None or depth != CHANNELS[space] + name.endswith(b"_ALPHA"):
        raise ValueError(
            f"a PAM of depth {depth} with TUPLTYPE {name.decode('latin-1')!r} is not understood: "
            "use GRAYSCALE, RGB or CMYK, with or without _ALPHA"
        )
    return _Header(_PAM, width, height, depth, maxval, space)


def _bands(stream: _Stream, header: _Header, options: ReadOptions) -> Generator[Samples]:
    is_full_range = header.maxval in (255, _MAX_MAXVAL) and not header.is_plain
    for rows in band_rows(header.width, header.height):
        shape = (rows.stop - rows.start, header.width, header.depth)
        read_rows = _plain if header.is_plain else _binary
        values = read_rows(stream, header, shape[0])
        if values is None:
            raise ValueError(f"truncated: it ends before row {rows.stop} of {header.height}")
        if not is_full_range and values.max() > header.maxval:
            raise ValueError(f"a sample of {values.max()} is above the maxval, {header.maxval}")
        if header.kind in (_PLAIN_PBM, _PBM):
            yield (values.reshape(shape) == 0) * np.uint8(255)
        else:
            yield full_range(values.reshape(shape), header.maxval, options)


def _binary(stream: _Stream, header: _Header, rows: int) -> NDArray[Any] | None:
    dtype = np.dtype(f">u{header.sample_bytes}")
    row_length = (header.width + 7) // 8 if header.kind == _PBM else header.width * header.depth
    data = np.empty(rows * row_length * dtype.itemsize, np.uint8)
    if stream.read_into(data.data) < len(data):
        return None
    values = data.view(dtype).reshape(rows, -1)
    return np.unpackbits(values, axis=1, count=header.width) if header.kind == _PBM else values


def _plain(stream: _Stream, header: _Header, rows: int) -> NDArray[Any] | None:
    wanted = rows * header.width * header.depth
    words: list[bytes] = []
    pattern = _BIT_OR_COMMENT if header.kind == _PLAIN_PBM else _SAMPLE_OR_COMMENT
    while len(words) < wanted:
        text = _chunk_of_whole_words(stream)
        if not text:
            return None
        for match in pattern.finditer(text):
            if not match[0].startswith(b"#"):
                words.append(match[0])
                if len(words) == wanted:
                    stream.unread(text[match.end() :])
                    break
    for word in words:
        if not word.isdigit() or len(word) > _MAX_DIGITS:
            raise ValueError(f"a sample must be a whole number, got {word[:20]!r}")
    return np.array(list(map(int, words)), np.int64)


def _chunk_of_whole_words(stream: _Stream) -> bytes:
    """Some text, which does not end within a comment or a number."""
    text = stream.read(_CHUNK)
    last_line = text[max(text.rfind(b"\n"), text.rfind(b"\r")) + 1 :]
    if b"#" in last_line:
        stream.unread(b"#")  # so that the rest of the comment is skipped
        text += stream.header_byte()
    longest = _CHUNK + _MAX_DIGITS
    while text[-1:].isdigit() and len(text) < longest and (byte := stream.header_byte()):
        text += byte
    return text
