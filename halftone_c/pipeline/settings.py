"""The options of `halftone`: checked alone, then together, and handed to their stages."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from halftone_c import _checks
from halftone_c._native import rules
from halftone_c._wording import nearest, option, phrase
from halftone_c.options import OPTIONS
from halftone_c.options.option import Stage
from halftone_c.options.other_names import OTHER_NAMES
from halftone_c.options.values import Length
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import Geometry
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import ReadOptions

if TYPE_CHECKING:
    from halftone_c.setups.stored import Setup

_NOT_WITH_PALETTE = (
    *("levels", "interference", "independent_inks", "cutoff"),
    *("inks", "profile", "black_start", "ink_limit", "pure_black"),
    *("paper", "underbase", "choke", "light_inks", "min_dot"),
)
_PALETTE_INTENTS = ("perceptual", "absolute")
# What Python writes for those flags of the command that are not an option's name.
_FLAGS_IN_PYTHON = {
    "rho": "printer=DotOverlap(1.25)",
    "dot_gain": "printer=ToneCurve.from_dot_gain(20)",
    "no_edge_noise": "edge_noise=False",
    **{
        each.flag.removeprefix("--").replace("-", "_"): f"{each.name}=False"
        for each in OPTIONS.values()
        if each.off_flag
    },
}


class Settings(NamedTuple):
    """Checked options, sorted by the stage that uses them."""

    method: str
    method_options: Mapping[str, Any]
    """Only those that were given: the method's own functions have the defaults."""
    reading: ReadOptions
    tone: Tone
    geometry: Geometry
    setup: "Setup | None" = None
    """It takes the place of the method and the tone."""

    @property
    def threads(self) -> int:
        """How many workers share out the job."""
        return int(self.method_options.get("threads", 1))

    @classmethod
    def parse(cls, method: str, options: Mapping[str, Any]) -> "Settings":
        """Settings from the options of `halftone`. None stands for an option's default."""
        given = {name: value for name, value in options.items() if value is not None}
        for name in given:
            _check_name(name)
        if "setup" in given:
            _check_beside_setup(method, given)
        method = _implied_method(method, given)
        methods.check_options(method, _given_to("method", given))

        given = {name: OPTIONS[name].checked(value) for name, value in given.items()}
        if "setup" in given:
            given = _with_page_of(given["setup"], given)
        if "palette" in given:
            _check_with_palette(method, given)
        else:
            _check_without_palette(given)
        if _models_light(method, given):
            given.setdefault("linear", True)

        return cls(
            method,
            _given_to("method", given),
            ReadOptions(**_fields_of("reading", given), print_dpi=given.get("dpi")),
            Tone(**_fields_of("tone", given)),
            Geometry(**_fields_of("geometry", given)),
            given.get("setup"),
        )


def _given_to(stage: Stage, given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if OPTIONS[name].section.stage == stage}


def _fields_of(stage: Stage, given: Mapping[str, Any]) -> dict[str, Any]:
    """All of the stage's options, with the default of each that was not given."""
    defaults = {name: each.default for name, each in OPTIONS.items()}
    return _given_to(stage, {**defaults, **given})


def _check_name(name: str) -> None:
    if name in OPTIONS:
        return
    if name == "packed":
        raise ValueError("unknown option 'packed': for packed rows, use a Pipeline")
    close = nearest(name, [*OPTIONS, *_FLAGS_IN_PYTHON])
    if close in _FLAGS_IN_PYTHON and name not in OTHER_NAMES:
        raise ValueError(f"unknown option {name!r}: in Python, write {_FLAGS_IN_PYTHON[close]}")
    meant = OTHER_NAMES.get(name, [close] if close else [])
    hint = f" (did you mean {' and '.join(map(repr, meant))}?)" if meant else ""
    raise ValueError(f"unknown option {name!r}{hint}: help(halftone_c.halftone) lists them all")


def _check_beside_setup(method: str, given: Mapping[str, Any]) -> None:
    names = [*_given_to("tone", given), *_given_to("method", given)]
    fixed = [name for name in names if name != "threads"]
    if method != methods.DEFAULT:
        fixed.insert(0, "method")
    if fixed:
        raise ValueError(
            f"{option(fixed[0])} does not apply with a {option('setup')}, which fixes the method, "
            "tone and inks: give it when you make the set-up"
        )


def _with_page_of(setup: "Setup", given: Mapping[str, Any]) -> dict[str, Any]:
    """The options, over the set-up's own. A width or a height replaces both of its sides."""
    page = setup._contents["rgb"].page
    if page.dpi and given.get("dpi", page.dpi) != page.dpi:
        raise ValueError(
            f"the set-up was made for {page.dpi[0]:g}x{page.dpi[1]:g} dpi: leave out "
            f"{option('dpi')}, or make another"
        )
    merged = {"dpi": page.dpi, "mirror": page.mirror, "sharpen": page.sharpen, **given}
    if "width" not in given and "height" not in given:
        sides = zip(("width", "height"), page.box, strict=True)
        merged |= {name: Length(pixels, "px") for name, pixels in sides if pixels}
    has_box = "width" in merged and "height" in merged
    if has_box:
        merged.setdefault("fit", page.fit)
    if has_box and merged["fit"] != "stretch":
        merged.setdefault("align", page.align)
    if any(merged.get(name) for name in ("dpi", "width", "height")):
        merged.setdefault("resample", page.resample)
    return merged


def _implied_method(method: str, given: Mapping[str, Any]) -> str:
    """The user's own mask or kernel takes the place of the default method."""
    if method == methods.DEFAULT and "mask" in given:
        return "mask"
    if method == methods.DEFAULT and "kernel" in given:
        return "diffusion"
    return method


def _models_light(method: str, given: Mapping[str, Any]) -> bool:
    """Whether the job predicts the light that the print reflects, which needs linear values."""
    mixes_on_a_panel = "device_palette" in given and method != "threshold"
    has_model = "printer" in given or mixes_on_a_panel or method == "dot-patterns"
    return rules.usual_linear(has_model=has_model, has_profile="profile" in given)


def _check_with_palette(method: str, given: Mapping[str, Any]) -> None:
    for name in _NOT_WITH_PALETTE:
        if name in given:
            raise ValueError(f"{option(name)} does not apply with a palette")
    if "intent" in given:
        if method == "threshold":
            raise ValueError(
                phrase("{intent} does not apply to the method 'threshold', which mixes nothing")
            )
        _checks.choice(phrase("{intent} for a palette"), given["intent"], _PALETTE_INTENTS)
    measured = given["palette"]
    written = given.get("device_palette", measured)
    if len(written) != len(measured):
        raise ValueError(
            f"{option('device_palette')} has {len(written)} colours, and {option('palette')} "
            f"{len(measured)}: give one for each, in the same order"
        )


def _check_without_palette(given: Mapping[str, Any]) -> None:
    if "device_palette" in given:
        raise ValueError(
            phrase("{device_palette} does not apply without a {palette} of measured colours")
        )
    has_colours_to_fit = {"profile", "paper"} & {*given} or isinstance(given.get("inks"), tuple)
    if "intent" in given and not has_colours_to_fit:
        raise ValueError(
            phrase("{intent} does not apply without a profile, a palette, spot inks or a paper")
        )
