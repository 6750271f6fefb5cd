"""A chart of six patches, stored in every kind of sample, and where each patch lands on a page."""

from typing import NamedTuple

import numpy as np
import tifffile

from tests.reading.files import pam, png

WHITE, BLACK, GRAY, COLOUR, RAMP, CLEAR = range(6)
MARGIN = 6  # the paper that pads the picture
PROFILES = {"gray": "sgray.icc", "rgb": "a98.icc", "cmyk": "default_cmyk.icc"}


class Chart(NamedTuple):
    """The patches lie in two rows of three. The last is transparent if there is alpha."""

    space: str
    bits: int
    has_alpha: bool
    patch_shape: tuple[int, int]
    gray: int
    colour: tuple[int, int, int]
    dpi: tuple[int, int] | None
    format: str
    has_profile: bool

    @property
    def patches(self):
        """Each pixel's patch."""
        return np.kron(np.arange(6).reshape(2, 3), np.ones(self.patch_shape, int))

    @property
    def samples(self):
        colours = np.array([[255] * 3, [0] * 3, [self.gray] * 3, self.colour, [0] * 3, self.colour])
        values = colours[self.patches] / 255
        ramp = np.linspace(0, 1, self.patch_shape[1])[:, None] ** (1, 2, 0.5)
        values[self.patches == RAMP] = np.tile(ramp, (self.patch_shape[0], 1))
        if self.space == "gray":
            values = values[..., :1]
        elif self.space == "cmyk":
            black = 1 - values.max(axis=2, keepdims=True)
            values = np.dstack([1 - values - black, black])
        if self.has_alpha:
            values = np.dstack([values, self.patches != CLEAR])
        return np.rint(values * (2**self.bits - 1)).astype(f"uint{self.bits}")

    def save(self, folder, profiles):
        path = folder / f"chart.{self.format}"
        if self.format == "tif":
            profile = profiles / PROFILES[self.space]
            self._save_tif(path, profile.read_bytes() if self.has_profile else None)
        elif self.format == "png":
            self._save_png(path)
        else:
            self._save_pam(path)
        return path

    def _save_png(self, path):
        color_type = 2 * (self.space == "rgb") + 4 * self.has_alpha
        path.write_bytes(png(self.samples, self.bits, color_type))

    def _save_pam(self, path):
        kind = {"gray": "GRAYSCALE", "rgb": "RGB", "cmyk": "CMYK"}[self.space]
        path.write_bytes(pam(self.samples, 2**self.bits - 1, kind + "_ALPHA" * self.has_alpha))

    def _save_tif(self, path, profile):
        tifffile.imwrite(
            path,
            self.samples.squeeze(),
            iccprofile=profile,
            photometric={"gray": "minisblack", "rgb": "rgb", "cmyk": "separated"}[self.space],
            extrasamples=["unassalpha"] * self.has_alpha,
            planarconfig="contig",
            resolution=self.dpi,
            rowsperstrip=7,
        )


def random_chart(random):
    space = random.choice(["gray", "rgb", "rgb", "cmyk"])
    dpi = random.choice([None, None, (200, 200), (300, 300), (204, 196), (300, 150)])
    has_profile = random.random() < 0.2
    formats = ["tif", "pam"] + ["png"] * (space != "cmyk")
    return Chart(
        space,
        bits=random.choice([8, 8, 16]),
        has_alpha=random.random() < 0.3,
        patch_shape=(random.randint(30, 60), random.randint(30, 60)),
        gray=random.randint(40, 230),
        colour=tuple(random.randint(0, 255) for _ in "rgb"),
        dpi=dpi,
        format="tif" if dpi or has_profile else random.choice(formats),
        has_profile=has_profile,
    )


class Page(NamedTuple):
    """What docs/size.md promises."""

    patches: np.ndarray
    exact_shape: tuple[float, float]
    """Before rounding."""
    dpi: tuple[float, float] | None


def expected_page(chart, options, cell):
    """`cell` is the (height, width) of dots that a pixel becomes, if no size is asked for."""
    if options.get("rotate") != "auto":
        return _page(chart, options, cell)
    contained = {**options, "fit": "contain"}
    upright, turned = (_page(chart, {**contained, "rotate": each}, cell) for each in (0, 90))
    fills_better = np.mean(turned.patches != MARGIN) > np.mean(upright.patches != MARGIN)
    return _page(chart, {**options, "rotate": 90 * fills_better}, cell)


def _page(chart, options, cell):
    quarter_turns = options.get("rotate", 0) // 90
    patches = np.rot90(chart.patches, -quarter_turns)
    own_dpi = chart.dpi[::-1] if chart.dpi and quarter_turns % 2 else chart.dpi
    dpi = options.get("dpi", own_dpi)
    # Pairs are (across, down) from here on.
    pixels = np.array(patches.shape[::-1])
    size = pixels / (own_dpi or 1) * (dpi or 1)
    if dpi and not own_dpi:
        size /= dpi[0]
    sides = options.get("width"), options.get("height")
    box = np.array([_pixels(*each) for each in zip(sides, dpi or (0, 0), strict=True)])
    if any(sides):
        scale = (np.nanmax if options.get("fit") == "cover" else np.nanmin)(box / size)
        size *= scale
        if dpi and "dpi" not in options and not any(isinstance(side, str) for side in sides):
            dpi = tuple(scale * np.array(dpi))
    elif not (own_dpi and "dpi" in options):
        size = np.rint(size) * cell[::-1] if max(cell) > 1 else size
        if own_dpi:
            dpi = tuple(np.multiply(dpi, cell[::-1]))
    exact = np.maximum(1, np.where(np.isnan(box), size, box))
    page = np.rint(exact).astype(int)
    size = page if options.get("fit") == "stretch" else np.maximum(1, np.rint(size))

    align = options.get("align", "center")
    columns = _sources(page[0], size[0], pixels[0], "left" in align, "right" in align)
    rows = _sources(page[1], size[1], pixels[1], "top" in align, "bottom" in align)
    placed = np.pad(patches, (0, 1), constant_values=MARGIN)[np.ix_(rows, columns)]
    return Page(placed[:, ::-1] if options.get("mirror") else placed, tuple(exact[::-1]), dpi)


def _pixels(length, dpi):
    if isinstance(length, str):
        return float(length[:-2]) * (dpi / {"mm": 25.4, "in": 1}[length[-2:]])
    return length or np.nan


def _sources(page_side, placed_side, own_side, keeps_to_start, keeps_to_end):
    """The picture's column or row for each of the page's, and -1 beyond the picture."""
    spare = page_side - placed_side
    start = 0 if keeps_to_start else spare if keeps_to_end else int(spare / 2)
    sources = np.floor((np.arange(page_side) + 0.5 - start) * own_side / placed_side).astype(int)
    return np.where((sources >= 0) & (sources < own_side), sources, -1)
