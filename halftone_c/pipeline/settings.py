"""The options of `halftone`, checked."""

import dataclasses
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

from halftone_c import _checks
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

        def take(stage: Any) -> Any:
            names = [field.name for field in dataclasses.fields(stage) if field.name in rest]
            return stage(**{name: rest.pop(name) for name in names})

        if isinstance(rest.get("printer"), str | os.PathLike):
            from halftone_c.printer import models

            rest["printer"] = models.load(rest["printer"])
        if ("printer" in rest or method == "dot-patterns") and "profile" not in rest:
            rest.setdefault("linear", True)  # a model of the print is a model of light
        reading, tone, geometry = take(ReadOptions), take(Tone), take(Geometry)
        if method == methods.DEFAULT and ("mask" in rest or "kernel" in rest):
            method = "mask" if "mask" in rest else "diffusion"
        methods.check_options(method, rest)
        _checks.integer("threads", rest.get("threads", 1), 1)
        if "palette" in rest:
            from halftone_c.reading.palettes import parse_colors

            rest["palette"] = parse_colors(rest["palette"])
            clashes = [
                name for name in rest if name not in ("palette", "kernel", "serpentine", "threads")
            ]
            clashes += [name for name in _INK_OPTIONS if getattr(tone, name) is not None]
            if clashes:
                raise ValueError(f"{clashes[0]} does not apply with a palette")
        return cls(method, rest, reading, tone, geometry)


_INK_OPTIONS = ("inks", "profile", "black_start", "ink_limit")
