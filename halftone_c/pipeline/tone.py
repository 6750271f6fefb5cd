"""From a page's samples to what is halftoned: ink coverage, or sRGB for a palette."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from halftone_c import _checks, color
from halftone_c._arrays import Samples, to_fractions, to_samples, with_inks
from halftone_c.reading.page import CHANNELS, Page, Space
from halftone_c.storage.atomic import StrPath

INKS = {"gray": "k", "cmy": "cmy", "cmyk": "cmyk"}
INTENTS = ("relative", "perceptual", "saturation", "absolute")
DEFAULT_INK_LIMIT = 280
_PROFILE_INKS = {"gray": "gray", "rgb": "cmy", "cmyk": "cmyk"}
_Stage: TypeAlias = Callable[[NDArray[Any]], NDArray[Any]]


@dataclass(frozen=True)
class Tone:
    """How a picture's values become ink. `halftone` explains each field."""

    inks: str | None = None
    linear: bool = False
    gamma: float = 1.0
    invert: bool = False
    profile: StrPath | None = None
    intent: str | None = None
    black_start: float | None = None
    ink_limit: float | None = None

    def __post_init__(self) -> None:
        _checks.flag("linear", self.linear)
        _checks.flag("invert", self.invert)
        _checks.positive("gamma", self.gamma)
        if self.inks is not None:
            _checks.choice("inks", self.inks, INKS)
        if self.intent is not None:
            _checks.choice("intent", self.intent, INTENTS)
            if self.profile is None:
                raise ValueError("intent does not apply without a profile")
        if self.black_start is not None:
            _checks.number("black_start", self.black_start, 0, 0.99)
        if self.ink_limit is not None:
            _checks.number("ink_limit", self.ink_limit, 100, 400)
        if self.profile is not None and (self.linear or self.black_start is not None):
            raise ValueError("linear and black_start do not apply with a profile, which sets both")

    def inks_for(self, page: Page, default: str) -> str:
        """The inks that a page gets: "gray", "cmy" or "cmyk"."""
        inks = self.inks or default
        if self.profile is not None:
            inks = _PROFILE_INKS[_load_profile(self.profile).space]
            if self.inks not in (None, inks):
                raise ValueError(f"the profile is for {inks} inks, not {self.inks}")
        separates = inks == "cmyk" and page.space != "cmyk"
        if not separates and (self.black_start is not None or self.ink_limit is not None):
            raise ValueError("black_start and ink_limit apply only in separating RGB to cmyk")
        return inks


def coverage_bands(page: Page, tone: Tone, inks: str) -> Iterator[Samples]:
    """(rows, width, inks) of coverage."""
    if page.space == "cmyk" == inks:
        return (~_on_paper(~band[..., :4], _alpha(band, "cmyk"), tone) for band in page.bands)
    if page.space == "cmyk" and not page.icc:
        tone = replace(tone, linear=False)  # amounts of ink were never encoded
    separate = _separation(tone, inks)
    return (_clear(separate(light), alpha) for light, alpha in _light_bands(page, tone))


def srgb_bands(page: Page, tone: Tone) -> Iterator[NDArray[np.uint8]]:
    """(rows, width, 3) of 8-bit sRGB on white paper."""
    return (_as_rgb(light) for light, _ in _light_bands(page, tone))


def narrow(samples: Samples) -> NDArray[np.uint8]:
    """Samples rounded to 8 bits."""
    if samples.dtype == np.uint8:
        return samples.view(np.uint8)
    return ((samples.astype(np.uint32) + 128) // 257).astype(np.uint8)


def _as_rgb(light: Samples) -> NDArray[np.uint8]:
    return np.broadcast_to(narrow(light), (*light.shape[:2], 3))


def _alpha(band: Samples, space: Space) -> NDArray[Any] | None:
    return band[..., -1:] if band.shape[2] > CHANNELS[space] else None


def _clear(coverage: NDArray[Any], alpha: NDArray[Any] | None) -> NDArray[Any]:
    """Some intents print white as a tint, but transparent stays bare."""
    return coverage if alpha is None else coverage * (alpha > 0)


def _light_bands(page: Page, tone: Tone) -> Iterator[tuple[Samples, NDArray[Any] | None]]:
    """Gray or 8-bit RGB in the sRGB encoding, adjusted and laid on white; and its alpha."""
    to_srgb: _Stage | None = _ideal_cmyk_to_srgb if page.space == "cmyk" else None
    if page.icc:
        from halftone_c.pipeline import icc

        to_srgb = icc.to_srgb(page.icc, page.space)
    for stored in page.bands:
        band = stored if page.space == "gray" else narrow(stored)
        light, alpha = band[..., : CHANNELS[page.space]], _alpha(band, page.space)
        yield _on_paper(to_srgb(light) if to_srgb else light, alpha, tone), alpha


def _ideal_cmyk_to_srgb(inks: NDArray[np.uint8]) -> NDArray[np.uint8]:
    return ((~inks[..., :3] * (~inks[..., 3:]).astype(np.uint16) + 127) // 255).astype(np.uint8)


def _on_paper(light: NDArray[Any], alpha: NDArray[Any] | None, tone: Tone) -> NDArray[Any]:
    """Curves come first, so that nothing can put ink where the picture is transparent."""
    if tone.invert:
        light = ~light
    if tone.gamma != 1:
        curved = _table(light.dtype, tone.gamma)[light]
        light = narrow(curved) if light.shape[2] == 3 else curved
    if alpha is None:
        return light
    full = np.iinfo(alpha.dtype).max
    return ~((~light * alpha.astype(np.uint32) + full // 2) // full).astype(light.dtype)


@lru_cache(maxsize=8)
def _table(dtype: np.dtype[Any], gamma: float | None) -> Samples:
    """A gamma curve, or sRGB's decoding, for every value of a type, to 16 bits."""
    values = np.arange(np.iinfo(dtype).max + 1) / np.iinfo(dtype).max
    return to_samples(values ** (1 / gamma) if gamma else color.srgb_to_linear(values))


@lru_cache(maxsize=4)
def _read_profile(data: bytes, name: str) -> Any:
    from halftone_c.pipeline import icc

    return icc.Profile(data, name)


def _load_profile(path: StrPath) -> Any:
    return _read_profile(Path(path).read_bytes(), str(path))


def _separation(tone: Tone, inks: str) -> _Stage:
    if tone.profile is not None:
        return _profile_separation(tone, tone.profile)

    def separate(encoded: NDArray[Any]) -> NDArray[Any]:
        light = _table(encoded.dtype, None)[encoded] if tone.linear else encoded
        if inks == "gray":
            return ~(light if light.shape[2] == 1 else _gray(light, tone.linear))
        cmy = np.broadcast_to(~light, (*light.shape[:2], 3))
        return cmy if inks == "cmy" else _generate_black(cmy, tone)

    return separate


def _gray(light: NDArray[Any], linear: bool) -> NDArray[Any]:
    if linear:
        weights = color.LINEAR_TO_XYZ[1:2].T / color.D65[1]
        luminance: NDArray[np.uint16] = np.rint(light @ weights).astype(np.uint16)
        return luminance
    from PIL import Image

    return with_inks(np.asarray(Image.fromarray(light).convert("L")))


def _generate_black(samples: NDArray[Any], tone: Tone) -> Samples:
    """Black replaces the gray part of a colour, and the rest is what remains to be absorbed."""
    cmy = to_fractions(samples)
    start = np.float32(tone.black_start or 0)
    gray = np.minimum(np.minimum(cmy[..., :1], cmy[..., 1:2]), cmy[..., 2:])
    black = np.maximum(gray - start, 0) / (1 - start)
    rest = np.maximum(cmy - black, 0) / np.maximum(1 - black, 1e-6)
    return _limit_ink(np.dstack([rest, black]), tone.ink_limit or DEFAULT_INK_LIMIT)


def _limit_ink(cmyk: NDArray[Any], percent: float) -> Samples:
    colour = cmyk[..., :1] + cmyk[..., 1:2] + cmyk[..., 2:3]
    cmyk[..., :3] *= np.minimum((percent / 100 - cmyk[..., 3:]) / np.maximum(colour, 1e-6), 1)
    return to_samples(cmyk)


def _profile_separation(tone: Tone, path: StrPath) -> _Stage:
    from halftone_c.pipeline import icc

    printer = _load_profile(path)
    transform = icc.Profile().to(printer, tone.intent or "relative")

    def separate(light: NDArray[Any]) -> NDArray[Any]:
        rgb = _as_rgb(light)
        device: NDArray[Any] = transform(rgb)
        if printer.space != "cmyk":
            return ~device
        device = np.where(
            rgb.any(axis=2, keepdims=True), device, np.array([0, 0, 0, 255], np.uint8)
        )
        return _limit_ink(to_fractions(device), tone.ink_limit) if tone.ink_limit else device

    return separate
