"""A pool of threads that the stages of one job share.

A stage hands the pool small tasks a little ahead of need, and takes their results in order. So
memory stays bounded, and the output does not depend on the number of threads. A task never waits
for another, so the pool cannot deadlock.
"""

import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial
from typing import Any, TypeVar

from halftone_c import _threads

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_MOST_AHEAD = 32  # a stage's serial neighbours cannot keep more tasks busy, and each holds memory


class Workers:
    """Up to `count` threads, started as they are needed. With 1, the caller does each task."""

    def __init__(self, count: int = 1) -> None:
        self.count = count
        self._pool = ThreadPoolExecutor(count, "halftone") if count > 1 else None

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self._pool:
            self._pool.shutdown()

    @property
    def window(self) -> int:
        """How many tasks a stage should start ahead of the one whose result it waits for."""
        return min(self.count + 1, _MOST_AHEAD) if self._pool else 0

    def start(self, work: Callable[..., _Result], *arguments: Any) -> Future[_Result]:
        """Begin a task."""
        if self._pool:
            with _threads.explaining_shortage():
                return self._pool.submit(work, *arguments)
        done: Future[_Result] = Future()
        done.set_result(work(*arguments))
        return done

    def map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> Generator[_Result]:
        """The result for each item, in order."""
        tasks = (self.start(work, item) for item in items)
        with closing(in_order(((task, [task]) for task in tasks), self.window)) as finished:
            for task in finished:
                yield task.result()


ALONE = Workers()


def in_order(
    started: Iterable[tuple[_Item, Sequence[Future[Any]]]],
    window: int | Callable[[_Item], int],
    stop: threading.Event | None = None,
) -> Generator[_Item]:
    """Each item once its tasks are done, with up to `window` later ones taken from `started`.

    The window may depend on the newest item. Errors come in the order that one thread would meet
    them. No task outlives the generator, and `stop` is set at its end, for long tasks to look at.
    """
    waiting: deque[tuple[_Item, Sequence[Future[Any]]]] = deque()
    source, error = iter(started), None

    def is_oldest_done() -> bool:
        return all(task.done() for task in waiting[0][1])

    def oldest() -> _Item:
        for task in waiting[0][1]:
            task.result()
        return waiting.popleft()[0]

    try:
        while True:
            try:
                waiting.append(next(source))
            except StopIteration:
                break
            except Exception as raised:
                error = raised
                break
            room = window(waiting[-1][0]) if callable(window) else window
            # What is ready goes on at once, since a source such as a pipe may keep us waiting.
            while len(waiting) > room or (len(waiting) > 1 and is_oldest_done()):
                yield oldest()
        while waiting:
            yield oldest()
        if error:
            raise error
    finally:
        if stop:
            stop.set()
        abandon(task for _, tasks in waiting for task in tasks)


def abandon(tasks: Iterable[Future[Any]]) -> None:
    """Cancel the tasks that have not begun, and wait for the others."""
    wait([task for task in tasks if not task.cancel()])


class Lane:
    """Tasks that must run one at a time and in order, such as those of one error diffuser."""

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._lock = threading.Lock()
        self._queue: deque[tuple[Future[None], Callable[[], None]]] = deque()
        self._is_running = False

    def start(self, work: Callable[..., None], *arguments: Any) -> Future[None]:
        """Begin a task after the earlier ones."""
        task: Future[None] = Future()
        with self._lock:
            self._queue.append((task, partial(work, *arguments)))
            was_running, self._is_running = self._is_running, True
        if not was_running:
            self._workers.start(self._run)
        return task

    def _run(self) -> None:
        while True:
            with self._lock:
                if not self._queue:
                    self._is_running = False
                    return
                task, work = self._queue.popleft()
            if task.set_running_or_notify_cancel():
                try:
                    work()
                except BaseException as error:
                    task.set_exception(error)
                else:
                    task.set_result(None)
