"""The callbacks through which libtiff reads or writes a Python file, and reports bad data.

They are compiled because ctypes prints and drops an exception that leaves a callback, and Ctrl-C
can raise one on entry to any Python function, before its `try`.
"""

from libc.stdint cimport uint64_t
from libc.stdio cimport SEEK_CUR, SEEK_END
from libc.string cimport memcpy, strncmp, strstr


cdef extern from "<stdio.h>" nogil:
    ctypedef struct va_list:
        pass

    int vsnprintf(char *text, size_t size, const char *format, va_list arguments)


cdef class Source:
    """A file as libtiff sees it. Its first bytes are replaced by `header`.

    It keeps a position of its own, so threads may share the file and its `lock`.
    """

    cdef object file, lock
    cdef bytes header
    cdef uint64_t position
    cdef readonly object complaint
    """The name of the first decoding routine that met bad data."""
    cdef readonly object error
    """An exception that could not pass through libtiff."""

    def __init__(self, file, lock, bytes header):
        self.file, self.lock, self.header = file, lock, header

    @property
    def handle(self):
        """What libtiff must pass to each callback."""
        return <size_t><void *>self

    cdef int keep(self, error) noexcept:
        # These two come from an offset that no file has, which libtiff treats as damage.
        if self.error is None and not isinstance(error, (ValueError, OverflowError)):
            self.error = error
        return -1


cdef Py_ssize_t on_read(void *handle, char *buffer, Py_ssize_t count) noexcept with gil:
    cdef Source source = <Source>handle
    cdef bytes data
    try:
        replaced = source.header[min(source.position, <uint64_t>len(source.header)):][:count]
        with source.lock:
            source.file.seek(source.position)
            data = bytes(source.file.read(count))[:count]
        source.position += len(data)
        if replaced:
            data = replaced + data[len(replaced):]
        memcpy(buffer, <const char *>data, len(data))
        return len(data)
    except BaseException as error:
        return source.keep(error)


cdef Py_ssize_t on_write(void *handle, char *buffer, Py_ssize_t count) noexcept with gil:
    cdef Source source = <Source>handle
    try:
        with source.lock:
            source.file.seek(source.position)
            source.file.write(buffer[:count])
        source.position += count
        return count
    except BaseException as error:
        return source.keep(error)


cdef uint64_t on_seek(void *handle, uint64_t offset, int whence) noexcept with gil:
    cdef Source source = <Source>handle
    if whence == SEEK_CUR:
        offset += source.position
    elif whence == SEEK_END:
        offset += on_size(handle)
    source.position = offset
    return offset


cdef int on_close(void *_handle) noexcept nogil:
    return 0


cdef uint64_t on_size(void *handle) noexcept with gil:
    cdef Source source = <Source>handle
    try:
        with source.lock:
            source.file.seek(0, SEEK_END)
            return source.file.tell()
    except BaseException as error:
        return source.keep(error)


cdef int on_error(
    void *_tiff, void *handle, const char *routine, const char *_format, va_list _arguments
) noexcept with gil:
    cdef Source source = <Source>handle
    if routine and strstr(routine, "Decode") and source.complaint is None:
        source.complaint = routine.decode("ascii", "replace")
    return 1  # so that libtiff does not print it as well


cdef int on_warning(
    void *tiff, void *handle, const char *routine, const char *format, va_list arguments
) noexcept nogil:
    cdef char text[100]
    if routine and strncmp(routine, "Fax", 3) == 0:  # a line of the wrong length
        on_error(tiff, handle, routine, format, arguments)
    elif routine and strncmp(routine, "JPEGLib", 7) == 0:
        vsnprintf(text, sizeof(text), format, arguments)
        if strstr(text, "remature end"):  # libjpeg would fill the rest with gray
            on_error(tiff, handle, "JPEGDecode", format, arguments)
    return 1


FILE_FUNCTIONS = (
    <size_t>on_read, <size_t>on_write, <size_t>on_seek, <size_t>on_close, <size_t>on_size
)
ERROR_HANDLER = <size_t>on_error
WARNING_HANDLER = <size_t>on_warning
