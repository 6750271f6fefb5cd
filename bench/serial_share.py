"""Run the command, and print the share of its CPU time that was not in the workers' tasks.

Two cores cannot show how far more would help. By Amdahl's law, the gain stays below 1 over this.
"""

import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from halftone_c._workers import Workers
from halftone_c.cli.main import main

task_seconds: list[float] = []
plain_start = Workers.start


def timed_start(workers: Workers, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
    def timed() -> Any:
        start = time.thread_time()
        result = work(*arguments)
        task_seconds.append(time.thread_time() - start)
        return result

    return plain_start(workers, timed if workers.count > 1 else lambda: work(*arguments))


if __name__ == "__main__":
    Workers.start = timed_start
    status = main(sys.argv[1:])
    own, children = time.process_time(), resource.getrusage(resource.RUSAGE_CHILDREN)
    print((own - sum(task_seconds)) / (own + children.ru_utime + children.ru_stime))
    sys.exit(status)
