import threading
import time

import numpy as np
import pyfftw
import pytest

from halftone_c import _fft

SHAPES = [(6, 60), (4, 128), (64, 64)]  # for which FFTW seldom measures what it would estimate


def hosts_plans(shape, flags):
    image = pyfftw.empty_aligned(shape, np.float64)
    spectrum = pyfftw.empty_aligned((shape[0], shape[1] // 2 + 1), np.complex128)
    pyfftw.FFTW(image, spectrum, axes=(0, 1), flags=flags)
    pyfftw.FFTW(spectrum, image, axes=(0, 1), direction="FFTW_BACKWARD", flags=flags)


def test_results_owe_nothing_to_the_hosts_plans_which_are_kept(rng):
    images = [rng.random(shape) for shape in SHAPES]

    def filtered():
        return [_fft.Plan(image.shape).filter(image, 0.3).tobytes() for image in images]

    pyfftw.forget_wisdom()
    before = filtered()
    for shape in SHAPES:
        hosts_plans(shape, ["FFTW_MEASURE"])
    assert filtered() == before
    for shape in SHAPES:
        hosts_plans(shape, ["FFTW_MEASURE", "FFTW_WISDOM_ONLY"])  # raises if it was forgotten


@pytest.mark.skipif(not hasattr(time, "pthread_getcpuclockid"), reason="needs a thread's clock")
def test_wisdom_is_left_alone_while_the_host_plans_on_another_thread():
    pyfftw.forget_wisdom()
    nothing = pyfftw.export_wisdom()
    arrays = np.zeros((2, 48, 36), complex)
    may_end = threading.Event()
    host = threading.Thread(target=lambda: (pyfftw.FFTW(*arrays, axes=(0, 1)), may_end.wait()))
    host.start()
    clock = time.pthread_getcpuclockid(host.ident)
    for _ in range(5000):  # until it is well into measuring
        if time.clock_gettime(clock) > 0.005:
            break
        time.sleep(0.001)
    (found,) = _fft._while_nobody_plans(pyfftw.export_wisdom)
    may_end.set()
    host.join()
    assert found == pyfftw.export_wisdom() != nothing
