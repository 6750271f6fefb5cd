"""Plates of spot inks, beside CMYK plates through a profile."""

import math
import subprocess
import tempfile
from functools import partial
from pathlib import Path

from PIL import Image

import halftone_c as ht
from bench.harness import peak_memory, photograph, race, table
from bench.ink_measures import BLACK, GREEN, ORANGE, RISO
from bench.speed_jobs import PRESS, RENDER
from halftone_c.inks.mixing import Press
from halftone_c.inks.separation import separation

FOUR = [*RISO, BLACK]
EIGHT = [*FOUR, GREEN, ORANGE, (118, 91, 167), (160, 160, 160)]


def main() -> None:
    presses = {str(len(inks)): Press(tuple(inks)) for inks in (RISO[:2], FOUR, EIGHT)}
    seconds = race(
        {count: partial(separation, each, each, True, math.inf) for count, each in presses.items()}
    )
    table("Building the table for spot inks", ["inks", "s"], seconds.items())
    if not PRESS.exists():
        print(f"\nThe plates are left out, as {PRESS} is missing.")
        return
    with tempfile.TemporaryDirectory() as folder:
        photo = Path(folder, "photo.jpg")
        Image.fromarray(photograph(mode="RGB", size=(4000, 3000))).save(photo, quality=90)
        plates(photo)


def plates(photo: Path) -> None:
    spots = ",".join(bytes(ink).hex() for ink in FOUR)
    jobs = {
        "CMYK through a profile": {"profile": PRESS},
        "four spot inks": {"inks": spots},
        "the same, with a choked underbase": {"inks": spots, "underbase": True, "choke": "0.3mm"},
        "CMYK through a profile, and light inks": {"profile": PRESS, "light_inks": 0.3},
    }
    page = {"method": "clustered-dot", "width": 5100, "dpi": 600}
    render = partial(ht.halftone_plates, photo, **page)
    kept = race({name: partial(render, **options) for name, options in jobs.items()})
    commands = {
        name: [*RENDER, photo, "{ink}.pbm", *flags({**page, **options})]
        for name, options in jobs.items()
    }
    run = partial(subprocess.run, check=True, cwd=photo.parent)
    whole = race({name: partial(run, words) for name, words in commands.items()})
    first = next(iter(jobs))
    table(
        "A 12-megapixel JPEG to clustered plates at 600 dpi, on one thread",
        ["inks", "s, with the table kept", "over CMYK", "s as a process", "over CMYK", "peak MB"],
        [
            [
                *(name, kept[name], kept[name] / kept[first]),
                *(whole[name], whole[name] / whole[first], peak_memory(words, cwd=photo.parent)),
            ]
            for name, words in commands.items()
        ],
    )


def flags(options: dict[str, object]) -> list[str]:
    words = [("--" + name.replace("_", "-"), value) for name, value in options.items()]
    return [flag if value is True else f"{flag}={value}" for flag, value in words]
