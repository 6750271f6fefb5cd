"""Run the named reports, or every speed report."""

import argparse
import importlib
from pathlib import Path

import halftone_c as ht

reports = sorted(
    path.stem
    for kind in ("speed", "quality", "figures")
    for path in Path(__file__).parent.glob(f"{kind}_*.py")
)
parser = argparse.ArgumentParser(prog="python -m bench", epilog="reports: " + ", ".join(reports))
parser.add_argument("names", nargs="*", default=["speed"], help="a report, or the start of several")
names = parser.parse_args().names
for name in names:
    if not any(report.startswith(name) for report in reports):
        parser.error(f"no report starts with {name!r}: choose from {', '.join(reports)}")
print(f"halftone-c {ht.__version__}, {ht.cpu_tier()} tier")
for report in reports:
    if report.startswith(tuple(names)):
        importlib.import_module(f"bench.{report}").main()
