"""The callbacks through which libtiff reads a Python file, and reports bad data.

They are compiled because ctypes prints and drops an exception that leaves a callback, and Ctrl-C
can raise one on entry to any Python function, before its `try`.
"""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy, strncmp, strstr


cdef class Source:
    """A file as libtiff sees it. Its first bytes are replaced by `header`."""

    cdef object file
    cdef bytes header
    cdef readonly object complaint
    """The name of the first decoding routine that met bad data."""
    cdef readonly object error
    """An exception that could not pass through libtiff."""

    def __init__(self, file, bytes header):
        self.file, self.header = file, header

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
        replaced = source.header[source.file.tell():][:count]
        data = bytes(source.file.read(count))[:count]
        if replaced:
            data = replaced + data[len(replaced):]
        memcpy(buffer, <const char *>data, len(data))
        return len(data)
    except BaseException as error:
        return source.keep(error)


cdef Py_ssize_t on_write(void *_handle, char *_buffer, Py_ssize_t _count) noexcept nogil:
    return 0


cdef uint64_t on_seek(void *handle, uint64_t offset, int whence) noexcept with gil:
    cdef Source source = <Source>handle
    try:
        source.file.seek(offset, whence)
        return source.file.tell()
    except BaseException as error:
        return source.keep(error)


cdef int on_close(void *_handle) noexcept nogil:
    return 0


cdef uint64_t on_size(void *handle) noexcept with gil:
    cdef Source source = <Source>handle
    try:
        here = source.file.tell()
        source.file.seek(0, 2)
        end = source.file.tell()
        source.file.seek(here)
        return end
    except BaseException as error:
        return source.keep(error)


cdef int on_error(
    void *_tiff, void *handle, const char *routine, const char *_format, void *_arguments
) noexcept with gil:
    cdef Source source = <Source>handle
    if routine and strstr(routine, "Decode") and source.complaint is None:
        source.complaint = routine.decode("ascii", "replace")
    return 1  # so that libtiff does not print it as well


cdef int on_warning(
    void *tiff, void *handle, const char *routine, const char *format, void *arguments
) noexcept nogil:
    if routine and strncmp(routine, "Fax", 3) == 0:  # a line of the wrong length
        on_error(tiff, handle, routine, format, arguments)
    return 1


FILE_FUNCTIONS = (
    <size_t>on_read, <size_t>on_write, <size_t>on_seek, <size_t>on_close, <size_t>on_size
)
ERROR_HANDLER = <size_t>on_error
WARNING_HANDLER = <size_t>on_warning
