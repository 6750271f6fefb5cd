"""Drawing a PDF's pages in several processes, since PDFium serves only one thread in each.

Run as a program, this module is such a process. It reads pickles from standard input: the
document, and then a request for each page. It answers each with the page's drawing, and then None.
"""

import os
import pickle
import sys
import threading
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO

from halftone_c._arrays import in_bands
from halftone_c._threads import explaining_shortage
from halftone_c._wording import setting
from halftone_c.reading.pdf.drawing import Document, Drawing, Losses, Request
from halftone_c.storage import pipes

_MOST_PROCESSES = 8  # each takes about 100 MB, and a copy of the document
_START_SECONDS = 0.5  # about what it takes to load Python, NumPy and PDFium, and to gain by it


class Team:
    """Has each page drawn by whichever process is free. It grows only while that saves time."""

    def __init__(self, own: Document, data: bytes, processes: int) -> None:
        can_start = sys.executable and not getattr(sys, "frozen", False)
        self.most_members = min(processes, _MOST_PROCESSES) if can_start else 1
        self._own, self._data = own, data
        self._idle: SimpleQueue[Document | _Process] = SimpleQueue()
        self._idle.put(own)
        self._lock = threading.Lock()
        self._started: list[_Process] = []

    def draw(self, request: Request) -> Drawing:
        """From any thread."""
        if self.most_members == 1:
            yield from self._own.draw(request)
            return
        member = self._free_member(self._own.page_count - request.number)
        is_done = False
        try:
            yield from member.draw(request)
            is_done = True
        finally:
            if is_done or member is self._own:  # another process would be in the middle of a page
                self._idle.put(member)

    def close(self) -> None:
        """End the other processes."""
        with self._lock:
            self.most_members = 1
        for process in self._started:
            process.close()

    def _free_member(self, pages_left: int) -> "Document | _Process":
        # If a page must wait this long, the rest will take longer than a process takes to start.
        patience = _START_SECONDS * (1 + len(self._started)) / pages_left
        with suppress(Empty):
            return self._idle.get(timeout=patience)
        with self._lock, suppress(OSError):  # those that there are can still do it all
            if 1 + len(self._started) < self.most_members:
                self._started.append(_Process(self._data, self._idle))
        return self._idle.get()


class _Process:
    """Another process with the document open. It joins `idle` once it is ready."""

    def __init__(self, data: bytes, idle: "SimpleQueue[Document | _Process]") -> None:
        import subprocess

        # It finds its modules where we do: -P keeps it from looking in the current folder.
        environment = {"PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._child = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **environment},
        )
        assert self._child.stdin and self._child.stdout
        self._requests, self._answers = self._child.stdin, self._child.stdout
        pipes.widen(self._answers)

        def open_document() -> None:
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                _send(self._requests, data)
                pickle.load(self._answers)
                idle.put(self)

        self._opening = threading.Thread(target=open_document, daemon=True)
        with explaining_shortage():
            self._opening.start()

    def draw(self, request: Request) -> Drawing:
        """As `Document.draw`."""
        try:
            _send(self._requests, request)
            while (answer := pickle.load(self._answers)) is not None:
                if isinstance(answer, Exception):
                    raise answer
                yield answer
        except (BrokenPipeError, EOFError, pickle.UnpicklingError) as error:
            raise ValueError(
                f"the process that drew page {request.number + 1} has ended, perhaps for lack of "
                f"memory: try {setting('threads', 1)}"
            ) from error

    def close(self) -> None:
        self._child.kill()
        self._child.wait()
        self._opening.join()
        self._answers.close()
        with suppress(OSError):
            self._requests.close()


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _serve(requests: IO[bytes], answers: IO[bytes]) -> None:
    with Document(pickle.load(requests)) as document:
        _send(answers, None)
        while True:
            request = pickle.load(requests)
            try:
                for part in document.draw(request):
                    for message in [part] if isinstance(part, Losses) else in_bands(part):
                        _send(answers, message)
            except (ValueError, MemoryError) as error:
                _send(answers, error)
            _send(answers, None)


if __name__ == "__main__":
    # Our own handle on the pipe, so that nothing that a library prints can get into it.
    with open(os.dup(sys.stdout.fileno()), "wb") as pipe_out, suppress(EOFError):
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        _serve(sys.stdin.buffer, pipe_out)
