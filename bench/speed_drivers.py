"""`fine` beside the dithers of Gutenprint and Ghostscript, on a 600 dpi Letter page."""

import subprocess
import tempfile
from functools import partial

import halftone_c as ht
from bench import drivers
from bench.harness import PAGE_SIZE, photograph, race, table
from bench.pages import cmyk_page


def main() -> None:
    rivals = drivers.installed()
    pages = {"gray": ~photograph(size=PAGE_SIZE), "CMYK": cmyk_page()}
    jobs = {
        ("fine", kind): partial(ht.diffuse, page, "fine", packed=True)
        for kind, page in pages.items()
    }
    if drivers.EVENTONE in rivals:
        jobs |= {
            (drivers.EVENTONE, kind): drivers.eventone_job(page) for kind, page in pages.items()
        }
    with tempfile.TemporaryDirectory() as folder:
        if drivers.ETS in rivals:
            for name, screens in ((drivers.ETS, True), ("Ghostscript's other work", False)):
                command = drivers.ghostscript_command(pages["CMYK"], folder, screens)
                jobs[name, "CMYK"] = partial(subprocess.run, command, check=True)
        seconds = race(jobs, 3)
    if drivers.ETS in rivals:
        seconds[drivers.ETS, "CMYK"] -= seconds.pop(("Ghostscript's other work", "CMYK"))
    table(
        "The dither alone",
        ["method", "page", "ms", "time over fine's"],
        [
            [name, kind, time * 1e3, time / seconds["fine", kind]]
            for (name, kind), time in seconds.items()
        ],
    )
