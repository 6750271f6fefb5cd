import dask
import dask.array as da
import distributed
import numpy as np
import pytest

import halftone_c as ht


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:::distributed", "ignore::ResourceWarning")
def test_two_workers_give_a_single_calls_bits(rng):
    coverage = rng.integers(0, 65536, (300, 410, 3), np.uint16)
    mask = ht.masks.blue_noise((17, 29)).compensated(ht.DotOverlap(1.2))
    options = {"kernel": ht.Kernel.named("stucki"), "printer": ht.DotOverlap(1.1), "seed": 5}
    blocks = da.from_array(coverage, chunks=(70, 97, 1))
    pages = [coverage, blocks[::-1], dask.delayed(np.sqrt)(coverage / 65535)]
    settings = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=2, **settings) as cluster, distributed.Client(cluster):
        screened, *diffused = dask.compute(
            ht.blocks.threshold(blocks, mask, origin=(5, -3)),
            *ht.blocks.diffuse_pages(pages, **options),
        )
    np.testing.assert_array_equal(screened, ht.threshold(coverage, mask, origin=(5, -3)))
    for dots, page in zip(
        diffused, (coverage, coverage[::-1], np.sqrt(coverage / 65535)), strict=True
    ):
        np.testing.assert_array_equal(dots, ht.diffuse(page, **options))


def test_bad_arguments_fail_before_any_work():
    with pytest.raises(TypeError, match="int64"):
        ht.blocks.threshold(da.zeros((9, 9), dtype=np.int64), "bayer")
