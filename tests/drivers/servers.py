import subprocess
import time
from contextlib import contextmanager


def wait_until(condition, log):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, log.read_text()[-5000:]
        time.sleep(0.05)


@contextmanager
def running(words, log, **options):
    with log.open("ab") as file:
        server = subprocess.Popen(words, stdout=file, stderr=file, **options)
    try:
        yield server
    finally:
        server.kill()
        server.wait()
