"""ICC profiles as curves and tables, by LittleCMS."""

import io
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageCms

from halftone_c._arrays import to_fractions, to_samples
from halftone_c._tables import Values, as_table, grid
from halftone_c.reading.page import CHANNELS, Space
from halftone_c.storage.atomic import StrPath

Transform: TypeAlias = Callable[[NDArray[np.uint8]], NDArray[np.uint8]]
_MODES = {"gray": "L", "rgb": "RGB", "cmyk": "CMYK"}
_INTENTS = ("perceptual", "relative", "saturation", "absolute")  # in the order of ICC's numbers
# Pillow's transforms take 8 bits, so the steps between nodes must divide 255.
_POINTS = {"rgb": 52, "cmyk": 18}
_PROBE_POINTS = 18  # enough to tell whether a profile is sRGB
_RAMP = np.arange(256, dtype=np.uint8)[:, None]


class _Unsaved(ImageCms.ImageCmsProfile):
    """Pillow saves a transform's profile into each result, and LittleCMS cannot save them all."""

    def tobytes(self) -> bytes:
        return b""


class Profile:
    """An ICC profile; sRGB if there is no data."""

    def __init__(self, data: bytes | None = None, name: str = "its ICC profile") -> None:
        self._name = name
        try:
            source = ImageCms.createProfile("sRGB") if data is None else io.BytesIO(data)
            self._profile = _Unsaved(source)
            found = self._profile.profile.xcolor_space.strip().lower()
        except (OSError, TypeError, ValueError) as error:
            raise ValueError(
                f"{name} is damaged, or not an ICC profile: replace or remove it"
            ) from error
        spaces = [space for space in CHANNELS if space == found]
        if not spaces:
            raise ValueError(f"{name} is for {found!r} colours: use a gray, RGB or CMYK one")
        self.space: Space = spaces[0]

    def to(self, target: "Profile", intent: str = "relative") -> Transform:
        """The conversion to another profile's colours, of (..., channels) samples."""
        mode = _MODES[self.space]
        flags = (
            ImageCms.Flags.BLACKPOINTCOMPENSATION if intent == "relative" else ImageCms.Flags.NONE
        )
        try:
            transform = ImageCms.buildTransform(
                self._profile,
                target._profile,
                mode,
                _MODES[target.space],
                ImageCms.Intent(_INTENTS.index(intent)),
                flags,
            )
        except ImageCms.PyCMSError as error:
            raise ValueError(f"{self._name} cannot be converted to {target._name}") from error

        def apply(samples: NDArray[np.uint8]) -> NDArray[np.uint8]:
            image = Image.frombytes(mode, (samples[..., 0].size, 1), samples.tobytes())
            return np.asarray(transform.apply(image)).reshape(*samples.shape[:-1], -1)

        return apply


def load(path: StrPath) -> Profile:
    """The profile in a file: the same object, for as long as the file stays the same."""
    return _parse(Path(path).read_bytes(), str(path))


_parse = lru_cache(maxsize=4)(Profile)


@lru_cache(maxsize=4)
def to_srgb(data: bytes, space: Space) -> Values | None:
    """From a picture's embedded profile to sRGB: a table, or for gray a curve of every value.

    It is None where the picture is sRGB already.
    """
    profile = Profile(data)
    if profile.space != space and (space, profile.space) != ("gray", "rgb"):
        raise ValueError(f"its ICC profile is for {profile.space}, but its pixels are {space}")
    transform = profile.to(Profile())
    if space == "gray":
        grays = transform(_RAMP.repeat(CHANNELS[profile.space], axis=1))
        curve = grays[:, 1:2]  # green stands for all three
        if _is_nearly(curve, _RAMP):
            return None
        fine = np.interp(np.arange(65536), np.arange(256) * 257, curve[:, 0] * 257.0)
        return np.array(np.rint(fine), np.uint16)
    probes = _nodes(_PROBE_POINTS, 3)
    if space == "rgb" and _is_nearly(transform(probes), probes):
        return None
    return as_table(transform(_nodes(_POINTS[space], CHANNELS[space])) * np.uint16(257))


@lru_cache(maxsize=4)
def separation(
    printer: Profile, intent: str, ink_limit: float | None
) -> tuple[Values, list[Values]]:
    """From sRGB to a printer's coverage: a table, and each ink's curve for the grays."""
    transform = Profile().to(printer, intent)

    def coverage(rgb: NDArray[np.uint8]) -> Values:
        device = transform(rgb) * np.uint16(257)
        if printer.space != "cmyk":
            return ~device  # from light to ink
        return _limit_ink(device, ink_limit) if ink_limit else device

    grays = coverage(_RAMP.repeat(3, axis=1))
    return as_table(coverage(_nodes(_POINTS["rgb"], 3))), list(np.ascontiguousarray(grays.T))


def _nodes(points: int, channels: int) -> NDArray[np.uint8]:
    return grid(points, channels) * np.uint8(255 // (points - 1))


def _is_nearly(found: NDArray[np.uint8], wanted: NDArray[np.uint8]) -> bool:
    return bool(abs(found.astype(int) - wanted).max() <= 1)


def _limit_ink(samples: Values, percent: float) -> Values:
    """Scales C, M and Y down together until the total is within the limit. K is kept."""
    cmyk = to_fractions(samples)
    cmy_total = cmyk[..., :1] + cmyk[..., 1:2] + cmyk[..., 2:3]
    allowed = percent / 100 - cmyk[..., 3:]
    cmyk[..., :3] *= np.minimum(allowed / np.maximum(cmy_total, 1e-6), 1)
    return to_samples(cmyk).astype(np.uint16)
