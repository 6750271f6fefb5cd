"""One job, run after following the advice of each error that it meets."""

import io
from contextlib import redirect_stderr

import numpy as np
from PIL import ImageColor
from scipy.ndimage import minimum_filter

import halftone_c as ht
from halftone_c.cli.main import main
from tests.sweep import advice
from tests.sweep.charts import MARGIN, expected_page

MOST_ERRORS = 12


class Trial:
    def __init__(self, job, folder, profiles):
        self.folder, self.profiles, self.chart = folder, profiles, job.chart
        self.source = job.chart.save(folder, profiles)
        self.refused = []
        self.job, self.image = self._first_accepted(job)
        self.method, self.options = self.job.method, self.job.options
        self.keywords = self.job.keywords(profiles)
        self.plates = ht.halftone_plates(self.source, self.method, **self.keywords)
        self.has_palette = "palette" in self.options
        self.has_underbase = "white" in self.plates and not self.has_palette
        if self.has_palette:
            self.levels, self.dots = len(self.palette), np.atleast_3d(self.image)
        else:
            self.levels = len(self.coverages)
            self.dots = np.rint(ink_of(self.plates) * (self.levels - 1)).astype(np.uint8)
        self.cell = self.options.get("cell", (4, 4)) if self.method == "dot-patterns" else (1, 1)
        self.expected = expected_page(self.chart, self.options, self.cell)

    def _first_accepted(self, job):
        for _ in range(MOST_ERRORS):
            try:
                return job, ht.halftone(self.source, job.method, **job.keywords(self.profiles))
            except ValueError as error:
                advised = advice.follow(job, str(error))
                assert advised != job, f"the advice changes nothing: {error}"
            self.refused.append(job)
            job = advised
        raise AssertionError("the advice leads in a circle")

    @property
    def palette(self):
        names = self.options["palette"].split(",")
        return np.array([ImageColor.getrgb("#" * (len(name) == 6) + name) for name in names])

    @property
    def coverages(self):
        levels = self.options.get("levels", 2)
        return np.linspace(0, 1, levels) if isinstance(levels, int) else np.array(levels)

    def inside(self, patch, shape=None):
        """Its pixels that are beyond the reach of resizing, sharpening and choking.

        They are for this page, or for the same one at another size.
        """
        mask = self.expected.patches == patch
        stretch = np.array([mask.sum(axis=0).max(), mask.sum(axis=1).max()])
        enlargement = max(1, *stretch / min(self.chart.patch_shape), *self.cell)
        reach = 2 * max(self.cell) if patch == MARGIN else 4 + int(3 * enlargement)
        mask = minimum_filter(mask, 2 * reach + 1, mode="constant")
        sides = zip(mask.shape, shape or self.dots.shape[:2], strict=True)
        return mask[np.ix_(*(np.arange(wanted) * own // wanted for own, wanted in sides))]

    def render(self, job, output, *more):
        """The command's status and standard error."""
        words = ["render", str(self.source), str(output), *job.flags(self.profiles), *more]
        with redirect_stderr(io.StringIO()) as errors:
            return main(words), errors.getvalue()


def ink_of(plates):
    """(height, width, inks) from 0 to 1."""
    return 1 - np.dstack([plate.convert("L") for plate in plates.values()]) / 255
