"""`compile_setup`: from a job's options to a set-up."""

from contextlib import suppress
from typing import Any, Unpack

from halftone_c import _checks
from halftone_c._native.screen import ScreenOptions
from halftone_c._wording import advice, option, phrase
from halftone_c.options import Options
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import MAX_SIDE, in_pixels
from halftone_c.pipeline.settings import Settings
from halftone_c.pipeline.treatment import FromOptions
from halftone_c.reading.page import Picture, Space
from halftone_c.setups import coarsening, records
from halftone_c.setups.contents import Contents, PageOptions, to_fields
from halftone_c.setups.stored import Setup

LEFT_TO_THE_RUN = ("rotate", "threads", "channels", "max_pixels", "input_range", "setup")
"""The options that go beside a set-up, and not in it."""


def compile_setup(
    method: str = methods.DEFAULT, *, coarse: bool | int = False, **options: Unpack[Options]
) -> Setup:
    """Compile a job into tables, for a driver in C or for later use here.

    Parameters
    ----------
    method : str
        One of `METHODS` that streams: any but dbs, ccds and dot-patterns.
    coarse : bool or int
        Smaller tables, for a chip with little flash. Curves get 256 points, and colour tables at
        most this many a side; True is 13.
    **options
        Those of `halftone`, but for `rotate`, `threads` and the options of reading. The inks are
        those that an RGB picture would get, and stay the same for a CMYK one.

    Examples
    --------
    >>> setup = compile_setup("fine", inks="cmy", gamma=1.2, width=384, coarse=True)
    >>> setup.ink_names
    ['c', 'm', 'y']
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    for name in LEFT_TO_THE_RUN:
        if name in given:
            raise ValueError(f"{option(name)} cannot go in a set-up: give it where that is used")
    points = _table_points(coarse)
    # The options of fitting need a size, which a driver may give later. Any will do to check them.
    has_size = "width" in given or "height" in given
    settings = Settings.parse(method, given if has_size else {**given, "width": 1, "height": 1})
    if not methods.METHODS[settings.method].streams:
        raise ValueError(
            f"the method {settings.method!r} needs the whole page, and a set-up is for C's "
            "streaming pipeline: use another, such as 'fine' or 'clustered-dot'"
        )
    page = _page_options(settings)
    if not has_size:
        page = page._replace(box=(0, 0))
    fields = {space: _fields(each, points) for space, each in _compile(settings, page).items()}
    return Setup(records.encode(fields))


def _table_points(coarse: bool | int) -> int | None:
    if isinstance(coarse, bool):
        return coarsening.USUAL_POINTS if coarse else None
    return _checks.integer("coarse", coarse, 2, 255)


def _page_options(settings: Settings) -> PageOptions:
    geometry = settings.geometry
    dpi = geometry.dpi
    if dpi is None and methods.METHODS[settings.method].needs_dpi:
        dpi = methods.DEFAULT_DPI
    lengths = {"width": geometry.width, "height": geometry.height, "choke": settings.tone.choke}
    for name, length in lengths.items():
        if dpi is None and length and length.unit != "px":
            raise ValueError(
                f"a {name} in {length.unit} needs the printer's resolution" + advice("give {dpi}")
            )
    across, down = dpi or (None, None)
    width = in_pixels("width", geometry.width, across) or 0
    height = in_pixels("height", geometry.height, down) or 0
    if max(width, height, *dpi or ()) > MAX_SIDE:
        raise ValueError(phrase("{width} and {height} in pixels, and {dpi}, must be under 2**28"))
    return PageOptions(
        dpi=dpi,
        box=(width, height),
        fit=geometry.fit,
        align=geometry.align,
        mirror=geometry.mirror,
        resample=geometry.resample,
        sharpen=geometry.sharpen,
    )


def _compile(settings: Settings, page: PageOptions) -> dict[Space, Contents]:
    """For each kind of picture that the options apply to."""
    compiled: dict[Space, Contents] = {}
    compiled["rgb"] = _contents("rgb", settings, page)
    compiled["gray"] = _contents("gray", settings, page)
    with suppress(ValueError):  # as for an ink limit, where CMYK would keep its own inks
        compiled["cmyk"] = _contents("cmyk", settings, page)
    return compiled


def _contents(space: Space, settings: Settings, page: PageOptions) -> Contents:
    picture = Picture(1, 1, space)
    usual_inks = methods.METHODS[settings.method].inks
    treatment = FromOptions(picture, settings, page.dpi, usual_inks, with_spots=False)
    method = treatment.start()
    assert not callable(method)
    tables = treatment.tables(picture, masked=isinstance(method, ScreenOptions))
    has_profile = settings.tone.profile is not None
    return Contents(
        method, tables, treatment.levels, treatment.ink_set, treatment.indexed, page, has_profile
    )


def _fields(contents: Contents, points: int | None) -> records.Fields:
    fields = to_fields(contents)
    return coarsening.coarsened(fields, points) if points else fields
