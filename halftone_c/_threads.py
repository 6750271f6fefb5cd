"""Running work on other threads."""

import threading
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from halftone_c._wording import advice

_Item = TypeVar("_Item")
_ITEMS_AHEAD = 4
_PATIENCE = 0.5  # seconds to wait for a thread that may be stuck reading a pipe


def run_each(
    work: Callable[[_Item], None], jobs: Sequence[_Item], stop: threading.Event | None = None
) -> None:
    """Do each job on a thread of its own; a lone job runs on the caller's.

    `stop` is set if one fails or the caller is interrupted, for long jobs to look at.
    """
    if len(jobs) == 1:
        work(jobs[0])
    elif jobs:
        from concurrent.futures import ThreadPoolExecutor, as_completed

        with ThreadPoolExecutor(len(jobs)) as pool:
            try:
                for done in as_completed([pool.submit(work, job) for job in jobs]):
                    done.result()
            finally:
                if stop:
                    stop.set()


def ahead(items: Iterator[_Item], count: int = _ITEMS_AHEAD) -> Generator[_Item]:
    """The same items, made on another thread while the caller uses the ones before."""
    from queue import SimpleQueue

    # An item comes in a tuple, so that it cannot be taken for an error, or for the None at the end.
    made: SimpleQueue[tuple[_Item] | BaseException | None] = SimpleQueue()
    room = threading.Semaphore(count)
    unwanted = threading.Event()

    def make() -> None:
        try:
            for item in items:
                made.put((item,))
                room.acquire()
                if unwanted.is_set():
                    break
            if isinstance(items, Generator):
                items.close()
            made.put(None)
        except BaseException as error:
            made.put(error)

    thread = threading.Thread(target=make, daemon=True)
    with explaining_shortage():
        thread.start()
    try:
        while (message := made.get()) is not None:
            if isinstance(message, BaseException):
                raise message
            room.release()
            yield message[0]
    finally:
        unwanted.set()
        room.release()
        thread.join(_PATIENCE)


@contextmanager
def explaining_shortage() -> Iterator[None]:
    """For starting a thread, which a limit on memory or processes may forbid."""
    try:
        yield
    except RuntimeError as error:
        if "start new thread" not in str(error):
            raise
        raise MemoryError(
            "the system allows no more threads" + advice("lower {threads}")
        ) from error


@contextmanager
def alone(lock: threading.Lock, kind: str) -> Iterator[None]:
    """Refuses a second thread, for objects that hold a page's state."""
    if not lock.acquire(blocking=False):
        raise RuntimeError(f"another thread is using this {kind}: give each thread its own")
    try:
        yield
    finally:
        lock.release()
