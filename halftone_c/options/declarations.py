"""Every option, declared once. Its keyword, flag, check, help and row in the manual come from here.

To add one, declare it below and name it where it is received: as a field of its stage, or among its
methods' options in pipeline/methods.py. Then run ``python -m tests.project.option_tables``.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias, TypedDict

from halftone_c import _checks
from halftone_c._levels import Levels
from halftone_c._tables import DEFAULT_INK_LIMIT
from halftone_c.options import values, words
from halftone_c.options.option import Option, Section, declared_in
from halftone_c.reading.page import MAX_PIXELS

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from PIL.Image import Image

    from halftone_c._levels import LevelsLike
    from halftone_c.diffusion.kernels import Kernel
    from halftone_c.masks.clustered.design import Spot
    from halftone_c.masks.mask import Mask
    from halftone_c.printer.models import Printer
    from halftone_c.reading.inks import InksLike
    from halftone_c.reading.palettes import Colors
    from halftone_c.setups.stored import Setup
    from halftone_c.storage.atomic import StrPath

Alignment: TypeAlias = Literal[
    "center", "left", "right", "top", "bottom",
    "top-left", "top-right", "bottom-left", "bottom-right",
]  # fmt: skip

SIZE = Section("size", "geometry")
TONE = Section("tone and colour", "tone")
INKS = Section("inks and paper", "tone")
LEVELS = Section("levels and palettes", "method")
PRINTER = Section("printer model", "method")
DIFFUSION = Section("error diffusion", "method")
MASKS = Section("masks", "method")
CLUSTERED = Section("clustered dots and ccds", "method")
SEARCHES = Section("dbs and dot patterns", "method")
RUNNING = Section("randomness and threads", "method")
SETUP = Section("set-ups", "settings")
READING = Section("reading", "reading")


class PipelineOptions(TypedDict, total=False):
    """The keywords that `Pipeline` shares with `halftone`. None stands for the default."""

    dpi: Annotated[
        "float | tuple[float, float] | None",
        Option(
            SIZE,
            "the print's resolution",
            "A picture that has its own is resized to keep its size on paper. Of two numbers, the "
            "first is across the page.",
            check=lambda _name, value: _checks.dpi(value),
            example="600 or 600x300",
            parse=words.dpi,
        ),
    ]
    width: Annotated[
        "int | str | None",
        Option(SIZE, "the print's width, such as 384, 48mm or 4in", check=values.length),
    ]
    height: Annotated[
        "int | str | None",
        Option(
            SIZE,
            "the print's height; given {width} too, the output has exactly that size",
            "Given only one, the other follows.",
            check=values.length,
        ),
    ]
    fit: Annotated[
        Literal["contain", "cover", "stretch"] | None,
        Option(
            SIZE, "given {width} and {height}: pad with paper, crop, or distort", default="contain"
        ),
    ]
    align: Annotated[
        Alignment | None,
        Option(
            SIZE,
            "the side or corner of the page that the picture keeps to, when {fit} pads or crops",
            default="center",
        ),
    ]
    rotate: Annotated[
        Literal[0, 90, 180, 270, "auto"] | None,
        Option(
            SIZE,
            "degrees clockwise; auto turns the picture by 90 if it then fills the page better",
            default=0,
            check=values.rotation,
            parse=words.rotation,
        ),
    ]
    mirror: Annotated[
        bool | None,
        Option(
            SIZE,
            "swap left and right, for film positives, transfers and engraving from behind",
            "It turns over the whole page, after {rotate} and {align}.",
            default=False,
        ),
    ]
    resample: Annotated[
        Literal["auto", "smooth", "crisp"] | None,
        Option(
            SIZE,
            "smooth is bicubic, crisp takes the nearest pixel, and auto is crisp for line art only",
            "Both crisp and auto keep thin lines. With four grays or more, auto smooths line art.",
            default="auto",
        ),
    ]
    sharpen: Annotated[
        float | None,
        Option(
            SIZE,
            "an unsharp mask at the print's size: 2 is moderate, and 16 brings out fur and grain",
            "It keeps tone, and leaves flat areas, paper and line art alone.",
            default=0,
            within=(0, 20),
            metavar="AMOUNT",
        ),
    ]

    inks: Annotated[
        "InksLike | None",
        Option(
            INKS,
            "gray, cmy, cmyk, or 1 to 8 spot colours such as blue=0078bf,pink=ff48b0 or those in a "
            "file; by default CMYK stays CMYK, and the rest is gray",
            "But jointly-blue defaults to CMY, ccds and {light_inks} to CMYK, and one PBM, PGM or "
            "XBM file to gray. Give each spot colour as it prints, solid, on white.",
            check=values.inks,
        ),
    ]
    paper: Annotated[
        "str | Sequence[int] | None",
        Option(
            INKS,
            "the stock's colour, such as ivory or #202020; by default white",
            "A dark one needs an {underbase}. Without that or an {intent}, it changes only the "
            "simulated picture of gray, CMY and CMYK.",
            check=values.one_color,
            metavar="COLOUR",
        ),
    ]
    underbase: Annotated[
        bool | None,
        Option(
            INKS,
            "add a first plate of opaque white, for dark stock or clear film",
            "With a {paper} it follows the picture's lightness. Without one it lies under all that "
            "is opaque.",
            default=False,
        ),
    ]
    choke: Annotated[
        "int | str | None",
        Option(
            INKS,
            "shrink the underbase beneath colours, by a length such as 3 or 0.3mm",
            "Thin strokes, and white that has little colour on it, keep their size.",
            check=values.length_or_zero,
            metavar="LENGTH",
        ),
    ]
    light_inks: Annotated[
        float | None,
        Option(
            INKS,
            "add light cyan and magenta to CMYK, whose solids match this tint of the dark inks",
            within=(0.05, 0.95),
            metavar="STRENGTH",
        ),
    ]
    ink_limit: Annotated[
        float | None,
        Option(
            INKS,
            "the most ink on one spot, in percent, in separating to CMYK or spot inks; by default "
            f"{DEFAULT_INK_LIMIT} for CMYK with no profile, and else none",
            "It holds for the dots that are written. An underbase does not count.",
            within=(100, 400),
            metavar="PERCENT",
        ),
    ]

    linear: Annotated[
        bool | None,
        Option(
            TONE,
            "mix dots in linear light, so that the print is as dark as the picture",
            "Otherwise coverage is 1 - value, as in Pillow. A printer model or a {device_palette} "
            "turns it on.",
            default=False,
        ),
    ]
    gamma: Annotated[
        float | None,
        Option(
            TONE,
            "raise values to 1 / gamma: above 1 lightens",
            default=1,
            check=_checks.positive,
            metavar="G",
        ),
    ]
    contrast: Annotated[
        float | None,
        Option(
            TONE,
            "above 1 steepens the mid-tones, and below 1 flattens them",
            "It is the slope at mid-gray of an S-curve, so black and white stay as they are.",
            default=1,
            within=(0.1, 10),
            metavar="FACTOR",
        ),
    ]
    saturation: Annotated[
        float | None,
        Option(
            TONE,
            "above 1 strengthens colours, and 0 makes them gray",
            "It keeps grays and luma, so it changes little in a print of one ink.",
            default=1,
            within=(0, 10),
            metavar="FACTOR",
        ),
    ]
    invert: Annotated[
        bool | None,
        Option(
            TONE,
            "print the negative",
            "CMYK that stays CMYK gets each plate's own negative, so paper becomes all four inks.",
            default=False,
        ),
    ]
    white_point: Annotated[
        float | None,
        Option(
            TONE,
            "the value that becomes white",
            "A scan's gray paper prints clean at about 230.",
            default=255,
            within=(0, 255),
            metavar="VALUE",
        ),
    ]
    black_point: Annotated[
        float | None,
        Option(TONE, "the value that becomes black", default=0, within=(0, 255), metavar="VALUE"),
    ]
    profile: Annotated[
        "StrPath | None",
        Option(
            TONE,
            "separate through a printer's gray, RGB or CMYK ICC profile",
            check=values.profile_path,
            metavar="FILE",
        ),
    ]
    intent: Annotated[
        Literal["relative", "perceptual", "saturation", "absolute"] | None,
        Option(
            TONE,
            "how to treat colours that the inks cannot make; with a profile, by default relative",
            "With a palette, perceptual fits the picture into its colours, and absolute leaves "
            "alone every colour that they can mix. The default is perceptual with a "
            "{device_palette}, and for fewer than 16 colours with {linear} or with pure black and "
            "white. Spot inks take those two as well, and by default perceptual.",
        ),
    ]
    pure_black: Annotated[
        Literal["auto", "k", "profile"] | None,
        Option(
            TONE,
            "with a CMYK profile: black ink alone, or the profile's darkest mixture; the default, "
            "auto, gives text and rules the first, and shadows the second",
        ),
    ]
    black_start: Annotated[
        float | None,
        Option(
            TONE,
            "in separating RGB to CMYK: the gray at which black ink starts; by default 0, or the "
            "strength of {light_inks}",
            within=(0, 0.99),
            metavar="GRAY",
        ),
    ]

    levels: Annotated[
        "LevelsLike | None",
        Option(
            LEVELS,
            "how many levels each ink has, up to 256, or the coverage of each",
            "The output has evenly spaced values either way.",
            default=2,
            check=lambda _name, value: Levels.parse(value),
            metavar="N",
            example="4 or 0,0.15,0.5,1",
            parse=words.levels,
        ),
    ]
    palette: Annotated[
        "Colors | Image | None",
        Option(
            LEVELS,
            "use only these sRGB colours, such as black,white,#c00, or those in a file",
            check=values.colors,
            metavar="COLOURS",
        ),
    ]
    device_palette: Annotated[
        "Colors | Image | None",
        Option(
            LEVELS,
            "the colours to write, where {palette} has those that a panel really shows",
            check=values.colors,
            metavar="COLOURS",
        ),
    ]
    cutoff: Annotated[
        float | None,
        Option(
            LEVELS,
            "a plain threshold makes values below this black; by default 128",
            "With {linear} the default is 188, which is half of the light.",
            within=(1, 255),
            metavar="VALUE",
        ),
    ]

    # The command has three flags for this one, which other subcommands share: see cli/console.py.
    printer: Annotated[
        "Printer | StrPath | None",
        Option(
            PRINTER,
            "a DotOverlap, a ToneCurve or a saved model: the print, not the dots, then matches the "
            "picture",
            "The method dot-patterns assumes dots of rho 1.25.",
            check=values.printer,
            has_flag=False,
        ),
    ]

    serpentine: Annotated[
        bool | None,
        Option(
            DIFFUSION,
            "scan alternate rows in opposite directions",
            default=True,
            off_flag=("--raster", "scan every row from the left"),
        ),
    ]
    hysteresis: Annotated[
        "ArrayLike | None",
        Option(
            DIFFUSION,
            "above 0, dots form clusters: a number, one for each ink, or the matrix H",
            default=0,
            metavar="H",
            example="1.5 or [[1,0],[0,1]]",
            parse=words.number_or_json,
        ),
    ]
    interference: Annotated[
        "ArrayLike | None",
        Option(
            DIFFUSION,
            "below 0, inks avoid each other: a number, or the matrix S",
            default=0,
            metavar="S",
            example="-0.2 or [[1,-0.2],[-0.2,1]]",
            parse=words.number_or_json,
        ),
    ]
    kernel: Annotated[
        "Kernel | str | ArrayLike | None",
        Option(
            DIFFUSION,
            "your own weights",
            "The flag takes the arguments of Kernel as JSON, inline or in a file.",
            metavar="JSON",
            example='{"weights": [[0,0,7],[3,5,1]], "divisor": 16} or a file',
            parse=words.kernel,
        ),
    ]
    independent_inks: Annotated[
        bool | None,
        Option(
            DIFFUSION,
            "decide each ink alone",
            "Otherwise they are decided together, so that dark dots keep apart in light tones. "
            "Spot inks, light inks and an underbase turn it on.",
            default=False,
        ),
    ]
    edge_noise: Annotated[
        bool | None,
        Option(
            DIFFUSION,
            "start as if the page went on past its edges",
            "The default depends on the kernel and the inks, as in diffuse().",
        ),
    ]

    mask: Annotated[
        "Mask | StrPath | None",
        Option(
            MASKS,
            "your own mask: a saved one, or a gray texture",
            check=values.mask,
            metavar="FILE",
        ),
    ]
    origin: Annotated[
        "tuple[int, int] | None",
        Option(
            MASKS,
            "the row and column of the page at which the first pixel lies",
            default=(0, 0),
            metavar=("ROW", "COLUMN"),
            parse=int,
        ),
    ]

    lpi: Annotated[
        float | None,
        Option(
            CLUSTERED,
            "rows of dots in an inch; by default 106 at 600 dpi, which is the dpi if none is known",
            check=_checks.positive,
        ),
    ]
    angle: Annotated[
        "float | Sequence[float] | None",
        Option(
            CLUSTERED,
            "the angle of the darkest ink's screen, which the others follow; or one for each plate",
            default=45,
            check=values.angles,
            metavar="DEGREES",
            example="22.5 or 15,75,0,45",
            parse=words.numbers,
        ),
    ]
    min_dot: Annotated[
        int | None,
        Option(
            CLUSTERED,
            "the smallest dot and hole, in pixels; extreme tones get fewer dots, not smaller ones",
            "It may be up to a third of a dot's cell.",
            within=(1, math.inf),
            metavar="PIXELS",
            parse=words.area,
        ),
    ]
    lattice: Annotated[
        Literal["irregular", "regular"] | None,
        Option(
            CLUSTERED, "regular has dots all alike, and a less exact ruling", default="irregular"
        ),
    ]
    stages: Annotated[
        "StrPath | None", Option(CLUSTERED, "save a picture of ccds's stages", metavar="PICTURE")
    ]
    refine: Annotated[
        bool | None,
        Option(
            CLUSTERED,
            "check and improve the screens that ccds assigns",
            default=True,
            off_flag=("--no-refine", "keep ccds's assignments as published, unchecked"),
        ),
    ]

    annealing: Annotated[
        int | None,
        Option(
            SEARCHES,
            "how many passes of dbs may accept a worse move: 6 by default, or 14 with a palette",
            "More leave a little less error.",
            within=(0, 10_000),
            metavar="N",
        ),
    ]
    cell: Annotated[
        "int | tuple[int, int] | None",
        Option(
            SEARCHES,
            "the dots that a pixel becomes in dot-patterns, 2 to 8 each way",
            "A pair is (height, width) in Python. With no size given, the picture grows by the "
            "cell.",
            default=4,
            metavar="WxH",
            parse=words.size,
        ),
    ]
    selection: Annotated[
        Literal["csf", "random"] | None,
        Option(
            SEARCHES,
            "choose each pattern by the eye's contrast sensitivity, or at random",
            default="csf",
        ),
    ]
    carry: Annotated[
        bool | None,
        Option(
            SEARCHES,
            "carry the error in tone from each cell to its neighbours",
            default=True,
            off_flag=("--no-carry", "carry no tone between cells, as published"),
        ),
    ]
    distance: Annotated[
        float | None,
        Option(
            SEARCHES,
            "the viewing distance, in inches; by default 20 for dot-patterns, and 16 for ccds",
            check=_checks.positive,
            metavar="INCHES",
        ),
    ]

    seed: Annotated[
        int | None,
        Option(
            RUNNING,
            "the seed of all random choices",
            default=0,
            check=lambda _name, value: _checks.seed(value),
            metavar="N",
        ),
    ]
    threads: Annotated[
        int | None,
        Option(
            RUNNING,
            "threads that share out decoding, inks, coding and pages, with the same result for "
            "any number; the command's default is the cores that it may use",
            default=1,
            within=(1, math.inf),
            metavar="N",
        ),
    ]

    setup: Annotated[
        "Setup | StrPath | None",
        Option(
            SETUP,
            "take the method, tone and inks from a set-up that halftone-c setup made",
            "Beside it go only {threads} and the options of size and reading. A {width} or a "
            "{height} replaces both of the set-up's own.",
            check=values.setup,
            metavar="FILE",
        ),
    ]

    channels: Annotated[
        Literal["rgb", "bgr", "cmyk"] | None,
        Option(
            READING, "what an array holds, by default gray or rgb; OpenCV's are bgr", has_flag=False
        ),
    ]
    max_pixels: Annotated[
        float | None,
        Option(
            READING,
            "the largest page to accept",
            default=MAX_PIXELS,
            within=(1, math.inf),
            metavar="N",
        ),
    ]
    input_range: Annotated[
        "tuple[float, float] | None",
        Option(
            READING,
            "the samples that mean black and white, in a picture with an unusual range",
            metavar=("BLACK", "WHITE"),
            parse=float,
        ),
    ]


class Options(PipelineOptions, total=False):
    """The keywords of `halftone` and `halftone_pages`."""

    # In `Pipeline` this name is taken by the picture's shape, so there it is `dot_shape`.
    shape: Annotated[
        "str | Spot | None",
        Option(
            CLUSTERED,
            "the dots' shape: round, elliptical, square, line or diamond",
            "In Python it may be a spot function. Pipeline calls it dot_shape.",
            default="round",
        ),
    ]


OPTIONS = declared_in(Options)
"""Each `Option` by its name."""
