"""halftone-c render: one file to one file, or many to a folder."""

import argparse
import os
import sys
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import chain, starmap
from pathlib import Path
from typing import IO

from halftone_c import _checks, _cores
from halftone_c._checks import Progress
from halftone_c._workers import Workers
from halftone_c.cli import render_options
from halftone_c.cli.console import USER_ERRORS, progress_bar, remark, report
from halftone_c.pipeline.pages import render_pages
from halftone_c.pipeline.plan import Output
from halftone_c.pipeline.settings import Settings
from halftone_c.reading.page import Page
from halftone_c.reading.sources import naming, read_pages
from halftone_c.storage import pipes
from halftone_c.writing.encoder import COMPRESSIONS, WriteOptions
from halftone_c.writing.files import FORMATS, ONE_INK_FORMATS, format_of, write_sheets
from halftone_c.writing.sheet import Sheet

_BAR_DELAY = 0.3  # seconds
_WITH_HEADERS = ("png", "tif", "tiff", "bmp")  # that state a depth and a resolution


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.usage = "halftone-c render IN [IN ...] OUT [--method NAME] [options]"
    parser.add_argument("inputs", nargs="+", metavar="IN", help="pictures; - is standard input")
    parser.add_argument(
        "output",
        metavar="OUT",
        help="a file, a folder, or - for standard output; "
        "{name}, {page} and {ink} in it give each input, page or ink its own file",
    )
    render_options.add_to(parser)
    group = parser.add_argument_group("output")
    group.add_argument(
        "--format", choices=FORMATS, help="by default OUT's suffix; pnm for -, png for a folder"
    )
    group.add_argument(
        "--separate",
        action="store_true",
        help="a file for each ink, or each palette colour but the paper's: OUT-c, OUT-red...",
    )
    group.add_argument(
        "--bit-order", choices=("msb", "lsb"), help="raw and h: the first pixel's bit (msb)"
    )
    group.add_argument(
        "--polarity", choices=("ink-is-1", "ink-is-0"), help="raw, h and xbm: (ink-is-1)"
    )
    group.add_argument(
        "--compression",
        choices=COMPRESSIONS,
        help="TIFF: by default group4 for one ink at two levels, and deflate for the rest",
    )
    group.add_argument(
        "--depth",
        choices=("least", "8"),
        help="PNG, TIFF and BMP: 8 bits, for readers that take nothing less (least)",
    )
    group.add_argument("--jobs", type=int, metavar="N", help="files at once (one for each core)")


def run(arguments: argparse.Namespace) -> int:
    """Render every input, and return 1 if any failed."""
    jobs = _cores.allowed() if arguments.jobs is None else arguments.jobs
    _checks.integer("jobs", jobs, 1)
    settings = _settings(arguments, files_at_once=min(jobs, len(arguments.inputs)))
    pattern, format_name = _output_pattern(arguments)
    options = _write_options(arguments, format_name)
    output = _kind_of_output(pattern, format_name)

    def render_file(name: str, progress: Progress) -> None:
        source = _standard_input(settings.threads > 1) if name == "-" else name
        remarks: list[Sequence[str | None]] = []

        def with_remarks_noted(page: Page, sheet: Sheet) -> Sheet:
            on_size = _remark_on_size(sheet, format_name, "{ink}" in pattern, bool(arguments.lpi))
            on_inks = _remark_on_inks(page, sheet, has_profile=arguments.profile is not None)
            remarks.append([on_size, on_inks, *sheet.remarks])
            remarks.append(page.remarks)  # not copied, as it may grow while the page is drawn
            return sheet

        with (
            naming(source),
            Workers(settings.threads) as workers,
            closing(read_pages(source, settings.reading)) as pages,
            closing(render_pages(pages, settings, output, progress, workers)) as rendered,
        ):
            write_sheets(
                starmap(with_remarks_noted, rendered),
                sys.stdout.buffer if pattern == "-" else pattern,
                format_name,
                options._replace(workers=workers),
                Path(name).stem,
            )
        texts = filter(None, chain.from_iterable(remarks))
        for text in dict.fromkeys(texts):  # once, however many pages share it
            remark(f"{'standard input' if name == '-' else name}: {text}")

    _check_targets(arguments.inputs, pattern)
    if len(arguments.inputs) == 1:
        with progress_bar(Path(arguments.inputs[0]).name, _BAR_DELAY) as progress:
            render_file(arguments.inputs[0], progress)
        return 0
    return _run_batch(render_file, arguments.inputs, jobs)


def _settings(arguments: argparse.Namespace, files_at_once: int) -> Settings:
    """Unless the user says, the files share the cores. Their PDFs may be drawn by processes."""
    if arguments.threads is None:
        arguments.threads = max(1, _cores.allowed() // files_at_once)
    settings = render_options.settings(arguments)
    return settings._replace(reading=replace(settings.reading, processes=settings.threads))


def _kind_of_output(pattern: str, format_name: str) -> Output:
    if "{ink}" in pattern:
        return "plates"
    return "one ink" if format_name in ONE_INK_FORMATS else "picture"


def _write_options(arguments: argparse.Namespace, format_name: str) -> WriteOptions:
    if arguments.bit_order and format_name not in ("raw", "h"):
        raise ValueError(f"--bit-order applies to raw output and C arrays, not {format_name}")
    if arguments.polarity and format_name not in ("raw", "h", "xbm"):
        raise ValueError(f"--polarity applies to raw output, C arrays and XBM, not {format_name}")
    if arguments.compression and format_name not in ("tif", "tiff"):
        raise ValueError(f"--compression applies to TIFF, not {format_name}")
    if arguments.depth and format_name not in _WITH_HEADERS:
        raise ValueError(f"--depth applies to PNG, TIFF and BMP, not {format_name}")
    return WriteOptions(
        lsb_first=arguments.bit_order == "lsb",
        ink_is_zero=arguments.polarity == "ink-is-0",
        compression=arguments.compression,
        eight_bits=arguments.depth == "8",
    )


def _remark_on_size(sheet: Sheet, format_name: str, as_plates: bool, has_lpi: bool) -> str | None:
    """What the print's size rests on, if that is a guess."""
    if sheet.dpi and sheet.placeholder_dpi:
        across, down = sheet.width / sheet.dpi[0], sheet.height / sheet.dpi[1]
        return (
            f"its {sheet.placeholder_dpi:g} dpi, which is often a placeholder, makes the print "
            f"{across:.1f} x {down:.1f} inches ({25.4 * across:.0f} x {25.4 * down:.0f} mm), in "
            f"{sheet.width} x {sheet.height} dots: to choose both, give --dpi and --width"
        )
    if sheet.dpi and sheet.dpi_is_assumed and (as_plates or has_lpi):
        return f"it has no resolution, so {sheet.dpi[0]:g} dpi is assumed: give --dpi"
    if not sheet.dpi and as_plates and sheet.palette is None and format_name in _WITH_HEADERS:
        return "it has no resolution, so its plates have none: give --dpi"
    return None


def _remark_on_inks(page: Page, sheet: Sheet, has_profile: bool) -> str | None:
    """Without a profile, a gray is separated into black ink alone."""
    loses_inks = page.loses_inks or (page.loses_black_tints and has_profile)
    if not (loses_inks and "cmyk" in sheet.inks and sheet.dpi):
        return None
    across, down = sheet.dpi
    resolution = f"{across:g}" if across == down else f"{across:g}x{down:g}"
    return (
        "its own CMYK and spot colours are drawn in RGB and separated again: to keep its inks, "
        f"render the output of gs -sDEVICE=pamcmyk32 -r{resolution} -o pages.pam IN.pdf"
    )


def _standard_input(on_another_thread: bool) -> IO[bytes]:
    pipes.widen(sys.stdin.buffer)
    if not on_another_thread:
        return sys.stdin.buffer
    # A reader of our own: Python aborts at exit if another thread is waiting in sys.stdin's.
    return open(sys.stdin.fileno(), "rb", closefd=False)


def _output_pattern(arguments: argparse.Namespace) -> tuple[str, str]:
    """The output's name, with its {name} and {ink} still to fill in, and its format."""
    output, format_name = arguments.output, arguments.format
    if folder := next(filter(os.path.isdir, arguments.inputs), None):
        raise ValueError(f"{folder} is a folder: name its pictures, as {os.path.join(folder, '*')}")
    if output == "-":
        if arguments.separate:
            raise ValueError("--separate needs a file's name, not standard output")
        if sys.stdout.isatty():
            raise ValueError("standard output is a terminal: redirect it, or name a file")
        format_name = format_name or "pnm"
    elif os.path.isdir(output) or output.endswith(("/", os.sep)):
        if not os.path.isdir(output):
            raise ValueError(f"{output}: the folder does not exist")
        format_name = format_name or "png"
        output = os.path.join(output, "{name}." + format_name)
    if len(arguments.inputs) > 1 and "{name}" not in output:
        raise ValueError(f"{output}: several inputs need a folder that exists, or {{name}} in OUT")
    if arguments.stages and (len(arguments.inputs) > 1 or Path(arguments.stages) == Path(output)):
        raise ValueError("--stages names one picture: give one input, and a name other than OUT")
    if arguments.separate and "{ink}" not in output:
        stem, suffix = os.path.splitext(output)
        output = stem + "-{ink}" + suffix
    return output, format_name or format_of(output)


def _check_targets(names: list[str], pattern: str) -> None:
    jobs = [(name, pattern.replace("{name}", Path(name).stem)) for name in names]
    target, count = Counter(target for _, target in jobs).most_common(1)[0]
    if count > 1:
        clashing = " and ".join(name for name, each in jobs if each == target)
        raise ValueError(f"{clashing} would both be written to {target}: rename one")


def _run_batch(
    render_file: Callable[[str, Progress], None],
    jobs: list[str],
    workers: int,
) -> int:
    from concurrent.futures import ThreadPoolExecutor, as_completed

    stop = threading.Event()

    def check_stop(_done: float) -> None:
        if stop.is_set():
            raise KeyboardInterrupt

    failures = 0
    pool = ThreadPoolExecutor(workers)
    try:
        with progress_bar(f"{len(jobs)} files") as progress:
            futures = [pool.submit(render_file, job, check_stop) for job in jobs]
            for done, future in enumerate(as_completed(futures), 1):
                try:
                    future.result()
                except USER_ERRORS as error:
                    report(error)
                    failures += 1
                progress(done / len(jobs))
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
    return 1 if failures else 0
