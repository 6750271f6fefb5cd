"""What must hold for the page of any job. Each check takes a `Trial` and a source of randomness."""

import numpy as np
import pytest

import halftone_c as ht
from halftone_c.options import OPTIONS
from halftone_c.pipeline.methods import METHODS
from halftone_c.writing.files import FORMATS, ONE_INK_FORMATS
from tests.sweep import files
from tests.sweep.charts import BLACK, CLEAR, COLOUR, GRAY, MARGIN, WHITE
from tests.sweep.trial import ink_of

COARSE = ("clustered-dot", "ccds", "green-noise", "mask")
FEWEST_PIXELS = 300  # for a mean


def size_and_resolution(trial, _random):
    assert trial.image.size[::-1] == trial.dots.shape[:2]
    assert trial.dots.shape[:2] == pytest.approx(trial.expected.exact_shape, abs=0.501)
    assumed = (600, 600) if METHODS[trial.method].needs_dpi else None
    assert trial.image.info.get("dpi") == pytest.approx(trial.expected.dpi or assumed)


def paper_is_bare(trial, _random):
    options, paper = trial.options, 0
    if trial.has_palette:
        paper = trial.palette.sum(axis=1).argmax()
        if not (trial.palette[paper].min() == 255 or _is_fitted(trial)):
            return  # white is then a mixture
    for patch in (MARGIN, CLEAR) if trial.chart.has_alpha else (MARGIN,):
        assert (trial.dots[trial.inside(patch)] == paper).all(), f"ink on patch {patch}"
    prints_a_paper = "profile" in options and options.get("intent") == "absolute"
    if not (prints_a_paper or _has_no_ends(trial)):
        dots = trial.dots[trial.inside(BLACK if options.get("invert") else WHITE)]
        assert (dots[:, int(trial.has_underbase) :] == paper).all(), "ink on white"


def black_is_solid(trial, _random):
    options = trial.options
    is_a_press_black = trial.chart.space == "cmyk" and trial.chart.has_profile
    if {"profile", "paper"} & {*options} or is_a_press_black or _has_no_ends(trial):
        return
    dots = trial.dots[trial.inside(WHITE if options.get("invert") else BLACK)]
    if trial.has_palette:
        darkest = trial.palette.sum(axis=1).argmin()
        if not trial.palette[darkest].any() or _is_fitted(trial):
            assert (dots == darkest).all()
        return
    solids = ["k", "black", "white"] + ["c", "m", "y"] * ("k" not in trial.plates)
    if "ink_limit" in options and "k" not in trial.plates:
        return
    for plane, name in enumerate(trial.plates):
        assert name not in solids or (dots[:, plane] == trial.levels - 1).all(), f"holes in {name}"


def _drops_tone(trial):
    return trial.method in ("atkinson", "threshold") or trial.options.get("carry") is False


def _has_no_ends(trial):
    """The negative of CMYK has four inks for paper, and three for black."""
    return trial.options.get("invert") and trial.chart.space == "cmyk"


def _is_fitted(trial):
    is_light = {"device_palette", "linear", "printer"} & {*trial.options}
    return trial.options.get("intent", "perceptual" if is_light else None) == "perceptual"


def inks_keep_tone(trial, _random):
    """Each ink's mean, as it prints, is that of the same job at 256 even levels."""
    options = trial.options
    may_meet_the_limit = options.get("printer") == ("dot-gain", -10) and len(trial.plates) > 1
    if _drops_tone(trial) or trial.has_palette or may_meet_the_limit:
        return
    if trial.method in ("bayer", "mask", "jointly-blue") and (
        "paper" in options or "k" not in trial.plates
    ):
        return  # the separation allows for dots that coincide
    kept = _of_the_picture(trial)
    if "profile" not in options and trial.method == "dot-patterns":
        kept["linear"] = True
    if trial.chart.space != "cmyk" and not {"profile", "light_inks"} & {*options}:
        kept.setdefault("inks", METHODS[trial.method].inks)
    even = np.linspace(0, 1, 256)
    wanted = ink_of(ht.halftone_plates(trial.source, "threshold", levels=even, **kept))
    for here, there in _flat_patches(trial, wanted):
        error = _printed_mean(trial, here) - wanted[there].mean(axis=0)
        assert abs(error).max() < _tolerance(trial, here), error.round(3)


def palette_keeps_colour(trial, _random):
    """The mean colour is that of plain diffusion."""
    has_round_dots = isinstance(trial.keywords.get("printer"), ht.DotOverlap)
    if _drops_tone(trial) or not trial.has_palette or has_round_dots:
        return
    kept = {name: trial.keywords.get(name) for name in ("palette", "device_palette", "printer")}
    wanted = np.asarray(ht.halftone(trial.source, "balanced", **kept, **_of_the_picture(trial)))
    colours = trial.palette / 255
    if {"linear", "device_palette", "printer"} & {*trial.options}:
        colours = ht.color.srgb_to_linear(colours)
    for here, there in _flat_patches(trial, wanted):
        error = colours[trial.dots[here, 0]].mean(axis=0) - colours[wanted[there]].mean(axis=0)
        assert abs(error).max() < _tolerance(trial, here), error.round(3)


def _of_the_picture(trial):
    """The options that come before the method."""
    kept = {k: v for k, v in trial.keywords.items() if OPTIONS[k].section.stage != "method"}
    if "printer" in trial.options and "profile" not in kept:
        kept["linear"] = True
    return kept


def _flat_patches(trial, other_page):
    """Those that are large enough, as masks for the trial's page and for the other."""
    for patch in GRAY, COLOUR:
        here, there = trial.inside(patch), trial.inside(patch, other_page.shape[:2])
        if here.sum() >= FEWEST_PIXELS and there.any():
            yield here, there


def _tolerance(trial, pixels):
    """A patch's edges cut through dots."""
    shorter_side = min(pixels.sum(axis=0).max(), pixels.sum(axis=1).max())
    is_coarse = trial.method in COARSE or trial.options.get("hysteresis", 0) > 1
    return 0.01 + (2.5 if is_coarse else 0.7) / shorter_side


def _printed_mean(trial, pixels):
    """The coverage on paper, by the job's own printer model."""
    options, coverages = trial.options, trial.coverages
    printer = trial.keywords.get("printer")
    if printer is None and trial.method == "dot-patterns":
        printer = ht.DotOverlap(1.25)
    if isinstance(printer, ht.DotOverlap):
        return printer.simulate(trial.dots)[pixels].mean(axis=0)
    is_a_picture = "".join(trial.plates) in ("k", "cmy") and options.get("paper") in (None, "white")
    has_even_levels = isinstance(options.get("levels"), int)
    if is_a_picture and has_even_levels and options.get("linear") and not printer:
        coverages = 1 - ht.color.srgb_to_linear(1 - coverages)
    nominal = coverages[trial.dots[pixels]].mean(axis=0)
    return printer.printed(nominal) if printer else nominal


def ink_limit_holds(trial, _random):
    if "ink_limit" not in trial.options or _drops_tone(trial):
        return
    inks = trial.coverages[trial.dots[..., int(trial.has_underbase) :]]
    for pixels in map(trial.inside, (WHITE, BLACK, GRAY, COLOUR)):
        if pixels.sum() >= FEWEST_PIXELS:
            excess = inks[pixels].sum(axis=1).mean() - trial.options["ink_limit"] / 100
            assert excess < 2 * _tolerance(trial, pixels)


def packed_bands_are_the_same(trial, random):
    """In bands of any height, on any number of threads."""
    chart, keywords = trial.chart, dict(trial.keywords)
    if chart.has_profile:  # which an array cannot have
        return
    samples = chart.samples
    pipeline = ht.Pipeline(
        samples.shape,
        trial.method,
        packed=True,
        picture_dpi=chart.dpi,
        channels="cmyk" if chart.space == "cmyk" else None,
        dot_shape=keywords.pop("shape", None),
        threads=random.choice([1, 2, 5]),
        **keywords,
    )
    cuts = sorted(random.choices(range(len(samples)), k=random.choice([1, 5, 60])))
    rows = np.concatenate([pipeline.process(band) for band in np.split(samples, cuts)], axis=-2)
    rows = rows[:, None] if rows.ndim == 2 else rows.transpose(1, 0, 2)
    np.testing.assert_array_equal(files.unpacked(rows, trial.levels, pipeline.width), trial.dots)
    assert pipeline.ink_names == ([] if trial.has_palette else list(trial.plates))


def a_setup_is_the_same(trial, _random):
    keywords = dict(trial.keywords)
    rotate = keywords.pop("rotate", None)
    has_other_inks = trial.chart.space == "cmyk" and not {"inks", "palette", "profile"} & {
        *keywords
    }
    lengths = (keywords.get(name) for name in ("width", "height", "choke"))
    needs_dpi = METHODS[trial.method].needs_dpi or any(isinstance(each, str) for each in lengths)
    if not METHODS[trial.method].streams or (needs_dpi and "dpi" not in keywords):
        return
    if has_other_inks:
        keywords["inks"] = "cmyk"
    setup = ht.compile_setup(trial.method, **keywords)
    image = ht.halftone(trial.source, setup=setup, rotate=rotate)
    np.testing.assert_array_equal(image, trial.image)
    assert image.info.get("dpi") == trial.image.info.get("dpi")


def the_command_refuses_too(trial, _random):
    for job in trial.refused[:1]:
        status, errors = trial.render(job, trial.folder / "refused.tif")
        assert status == 1 and errors.splitlines()[-1].startswith("halftone-c: "), errors
        assert not list(trial.folder.glob("*refused*"))


def the_command_writes_the_same(trial, random):
    """In a random format, as one file or as plates."""
    format_name = random.choice(list(FORMATS))
    flags, packing = files.random_flags(format_name, random)
    flags.append(f"--threads={random.randint(1, 4)}")
    is_gray = trial.image.mode in ("1", "L")
    as_plates = random.random() < 0.3 or (format_name in ONE_INK_FORMATS and not is_gray)
    folder = trial.folder / "pages"
    folder.mkdir()
    target = folder / f"page{'-{ink}' * as_plates}.{format_name}"
    status, errors = trial.render(trial.job, target, *flags)
    levels = 2 if as_plates and trial.has_palette else trial.levels
    if levels > 2 and format_name in ("pbm", "xbm"):
        assert status == 1 and "two levels" in errors and not list(folder.iterdir()), errors
        return
    assert status == 0, (flags, errors)
    if not as_plates:
        files.check(target, trial.image, trial.dots, levels, **packing)
        return
    assert len(list(folder.iterdir())) == len(trial.plates)
    for plane, (name, plate) in enumerate(trial.plates.items()):
        dots = ~np.atleast_3d(plate) if trial.has_palette else trial.dots[..., [plane]]
        files.check(folder / f"page-{name}.{format_name}", plate, dots, levels, **packing)


CHECKS = (
    *(size_and_resolution, paper_is_bare, black_is_solid, inks_keep_tone, palette_keeps_colour),
    *(ink_limit_holds, packed_bands_are_the_same, a_setup_is_the_same),
    *(the_command_refuses_too, the_command_writes_the_same),
)
