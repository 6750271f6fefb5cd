"""The options of `halftone`, checked."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from halftone_c import _checks
from halftone_c._levels import Levels
from halftone_c.pipeline import methods
from halftone_c.pipeline.geometry import Geometry
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import ReadOptions


class Settings(NamedTuple):
    """Checked options, sorted by the stage that uses them."""

    method: str
    method_options: Mapping[str, Any]
    reading: ReadOptions
    tone: Tone
    geometry: Geometry

    @property
    def overlaps(self) -> bool:
        """Whether decoding, dots and encoding each get a thread."""
        return bool(self.method_options.get("threads", 1) > 1)

    @classmethod
    def parse(cls, method: str, options: Mapping[str, Any]) -> "Settings":
        """Settings from the options of `halftone`. None stands for an option's default."""
        rest = {name: value for name, value in options.items() if value is not None}

        for name in rest:
            _checks.choice("option", name, _OPTIONS)

        def take(stage: Any) -> Any:
            return stage(**{name: rest.pop(name) for name in _options_of(stage) if name in rest})

        if isinstance(rest.get("printer"), str | os.PathLike):
            from halftone_c.printer import models

            rest["printer"] = models.load(rest["printer"])
        mixes_on_a_panel = "device_palette" in rest and method != "threshold"
        models_light = "printer" in rest or mixes_on_a_panel or method == "dot-patterns"
        if models_light and "profile" not in rest:
            rest.setdefault("linear", True)
        reading, tone, geometry = take(ReadOptions), take(Tone), take(Geometry)
        if geometry.dpi is not None:
            reading = dataclasses.replace(reading, print_dpi=_checks.dpi(geometry.dpi))
        if method == methods.DEFAULT and ("mask" in rest or "kernel" in rest):
            method = "mask" if "mask" in rest else "diffusion"
        methods.check_options(method, rest)
        _checks.integer("threads", rest.get("threads", 1), 1)
        if "levels" in rest:
            rest["levels"] = Levels.parse(rest["levels"])
        if "palette" in rest:
            _check_palette_options(method, rest, tone)
            _read_palettes(rest)
        elif "device_palette" in rest:
            raise ValueError("device_palette does not apply without a palette of measured colours")
        elif tone.intent is not None and tone.profile is None:
            raise ValueError("intent does not apply without a profile or a palette")
        return cls(method, rest, reading, tone, geometry)


def _check_palette_options(method: str, options: Mapping[str, Any], tone: Tone) -> None:
    clashes = [name for name in _NOT_WITH_PALETTE if name in options]
    clashes += [name for name in _INK_OPTIONS if getattr(tone, name) is not None]
    if clashes:
        raise ValueError(f"{clashes[0]} does not apply with a palette")
    if tone.intent is not None and method == "threshold":
        raise ValueError("intent does not apply to the method 'threshold', which mixes nothing")
    if tone.intent is not None:
        _checks.choice("intent for a palette", tone.intent, ("perceptual", "absolute"))


def _read_palettes(options: dict[str, Any]) -> None:
    from halftone_c.reading.palettes import parse_colors

    for name in methods.PALETTE_OPTIONS:
        if name in options:
            options[name] = parse_colors(options[name])
    measured, written = (
        len(options["palette"]),
        len(options.get("device_palette", options["palette"])),
    )
    if measured != written:
        raise ValueError(
            f"device_palette has {written} colours, and palette {measured}: "
            "give one for each, in the same order"
        )


def _options_of(stage: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(stage) if not field.kw_only]


_OPTIONS = sorted(
    {
        *(name for stage in (ReadOptions, Tone, Geometry) for name in _options_of(stage)),
        *(name for method in methods.METHODS.values() for name in method.options),
    }
)
_NOT_WITH_PALETTE = ("levels", "hysteresis", "interference", "printer", "cutoff")
_INK_OPTIONS = ("inks", "profile", "black_start", "ink_limit", "pure_black")
