"""The command as a process of its own."""

import gc
import sys


def run() -> int:
    """Run the command, and return its exit status."""
    # Loading NumPy makes many objects and no garbage. Searching them, on the way in and again at
    # exit, would take a tenth of a small job's time.
    gc.set_threshold(200_000)
    from halftone_c.cli.main import main

    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
