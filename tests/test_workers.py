"""The pool that a job's stages share, and the count of cores."""

import itertools
import os
import threading
import time

import pytest

from halftone_c import _cores
from halftone_c._workers import Lane, Workers, in_order


def test_tasks_run_at_once_and_their_results_come_in_order():
    everyone = threading.Barrier(5, timeout=30)

    def meet(number):
        everyone.wait()
        time.sleep((4 - number % 5) / 1000)
        return number

    with Workers(5) as workers:
        assert list(workers.map(meet, range(10))) == list(range(10))


def test_only_a_window_of_items_is_taken_and_no_task_outlives_the_results():
    items, running = itertools.count(), set()

    def work(number):
        running.add(number)
        time.sleep(0.01 * number)
        running.remove(number)

    with Workers(3) as workers:
        results = workers.map(work, items)
        next(results)
        results.close()
        assert not running and next(items) <= 5


@pytest.mark.parametrize("threads", [1, 4])
@pytest.mark.parametrize(("divisors", "error"), [([1, 1, 0], ZeroDivisionError), ([1, 1], OSError)])
def test_errors_come_as_one_thread_meets_them(threads, divisors, error):
    def items():
        yield from divisors
        raise OSError

    results = []
    with Workers(threads) as workers, pytest.raises(error):
        results.extend(workers.map(lambda divisor: 6 / divisor, items()))
    assert results == [6, 6]


def test_results_do_not_wait_for_a_slow_source_to_fill_the_window():
    taken = []

    def started():
        for number in range(9):
            taken.append(number)
            yield number, []

    assert [len(taken) - number for number in in_order(started(), 30)] == [2] * 8 + [1]


def test_a_lane_does_its_tasks_in_turn():
    done = []

    def work(number):
        time.sleep(number % 3 / 2000)
        done.append(number)

    with Workers(4) as workers:
        lane = Lane(workers)
        list(in_order(((n, [lane.start(work, n)]) for n in range(30)), 8))
    assert done == list(range(30))


@pytest.mark.parametrize(
    ("line", "files", "cores"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/", {"cpu.max": "50000 100000"}, 1),
        ("0::/", {"cpu.max": "9900000 100000"}, 8),
        ("3:cpu:/gone", {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ("3:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 8),
    ],
)
def test_a_quota_limits_the_cores(monkeypatch, tmp_path, line, files, cores):
    for name, text in {**files, "own": line}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr(_cores, "_CGROUPS", tmp_path)
    monkeypatch.setattr(_cores, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    assert _cores.allowed() == cores
