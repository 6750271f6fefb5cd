"""ICC transforms by LittleCMS, on (rows, width, channels) arrays."""

import io
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageCms

from halftone_c._arrays import with_inks
from halftone_c.reading.page import CHANNELS, Space

Transform: TypeAlias = Callable[[NDArray[np.uint8]], NDArray[np.uint8]]
_MODES = {"gray": "L", "rgb": "RGB", "cmyk": "CMYK"}
_INTENTS = ("perceptual", "relative", "saturation", "absolute")


class Profile:
    """An ICC profile; sRGB if there is no data."""

    def __init__(self, data: bytes | None = None, name: str = "its ICC profile") -> None:
        self._name = name
        try:
            source = ImageCms.createProfile("sRGB") if data is None else io.BytesIO(data)
            self._profile = ImageCms.ImageCmsProfile(source)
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
        """The conversion to another profile's colours."""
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
            image = Image.frombytes(mode, samples.shape[1::-1], samples.tobytes())
            return with_inks(np.asarray(transform.apply(image)))

        return apply


def to_srgb(data: bytes, space: Space) -> Callable[[NDArray[Any]], NDArray[Any]] | None:
    """From a picture's embedded profile to sRGB; None where it is sRGB already.

    Gray stays gray, and keeps 16 bits. Colour must be 8-bit.
    """
    profile = Profile(data)
    if profile.space != space and (space, profile.space) != ("gray", "rgb"):
        raise ValueError(f"its ICC profile is for {profile.space}, but its pixels are {space}")
    transform = profile.to(Profile())
    if space == "rgb":
        cube = np.indices((18, 18, 18), np.uint8).T.reshape(1, -1, 3) * np.uint8(15)
        return None if abs(transform(cube).astype(int) - cube).max() <= 1 else transform
    if space == "cmyk":
        return transform
    ramp = np.arange(256)
    samples = np.tile(ramp.astype(np.uint8)[None, :, None], CHANNELS[profile.space])
    curve = transform(samples)[0, :, 1]
    if abs(curve - ramp).max() <= 1:
        return None
    fine = np.rint(np.interp(np.arange(65536), ramp * 257, curve * 257.0)).astype(np.uint16)
    return lambda gray: (curve if gray.dtype == np.uint8 else fine)[gray]
