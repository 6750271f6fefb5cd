"""Trains every table, and writes them as C: python -m training FILE"""

import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from training import palette
from training.source import as_c
from training.tables import USES, train

if __name__ == "__main__":
    [_, path] = sys.argv
    with ProcessPoolExecutor() as pool:
        tables = dict(zip(USES, pool.map(train, USES), strict=True))
    Path(path).write_text(as_c(tables, palette.train(tables[USES[0]])))
