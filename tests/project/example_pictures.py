"""Reads the pictures that examples write, and compares them with their photograph."""

import numpy as np
from PIL import Image

from bench.measures import drawn_coverage, light
from bench.pages import PANEL

BLOCKS = 4  # along each side: tones are compared block by block, so that position counts too
LUMINANCE = np.array([0.2126, 0.7152, 0.0722])
PURE_PANEL = [(0, 0, 0), (255, 255, 255), (255, 255, 0), (255, 0, 0), (0, 0, 255), (0, 255, 0)]


def opened(name, size=None, mode=None):
    with Image.open(name) as image:
        assert (image.size, image.mode) == (size or image.size, mode or image.mode), name
        return image.copy()


def photo():
    return opened("photo.jpg")


def block_means(values):
    rows = np.array_split(np.asarray(values, float), BLOCKS)
    return np.array([[b.mean((0, 1)) for b in np.array_split(row, BLOCKS, 1)] for row in rows])


def assert_same_tones(values, expected, within):
    np.testing.assert_allclose(block_means(values), block_means(expected), atol=within)


def gray_of(image):
    return np.asarray(image.convert("L")) / 255


def light_of(image):
    return light(np.asarray(image.convert("RGB")))


def luminance_of(image):
    return light_of(image) @ LUMINANCE


def ink_of(image):
    """One plate's coverage, or the four of a CMYK image."""
    return np.asarray(image) / 255 if image.mode == "CMYK" else 1 - gray_of(image)


def assert_keeps_values(image, original=None, within=0.02):
    """Without a printer model, the dots have the picture's mean sRGB values."""
    assert_same_tones(gray_of(image), gray_of(original or photo()), within)


def spread(ink, rho):
    return drawn_coverage(ink, rho, samples=8)


def assert_prints_right(image, rho):
    """With one, the simulated print reflects the picture's light."""
    assert_same_tones(1 - spread(ink_of(image), rho), luminance_of(photo()), 0.03)


def assert_overprints_right(cmyk, rho=None, within=0.04):
    """Each ideal ink takes one channel away, and black takes all three."""
    planes = [spread(plane, rho) if rho else plane for plane in np.moveaxis(cmyk, 2, 0)]
    printed = (1 - np.dstack(planes[:3])) * (1 - planes[3][..., None])
    assert_same_tones(printed, light_of(photo()) if rho else np.asarray(photo()) / 255, within)


def plates(pattern, inks, size):
    return np.dstack([ink_of(opened(pattern.format(ink), size, "1")) for ink in inks])


def colours_of(image):
    return {colour for _, colour in image.convert("RGB").getcolors()}


def assert_resembles(image, original, tone_of=luminance_of):
    """Where colours are fitted into a smaller range, light and dark must still be in place."""
    ours, theirs = (block_means(tone_of(each)).ravel() for each in (image, original))
    assert np.corrcoef(ours, theirs)[0, 1] > 0.95


def ruling(plate, dpi):
    """The lines an inch of a square plate's strongest wave, leaving out the picture's own."""
    side = len(plate)
    frequency = np.hypot(*np.meshgrid(np.fft.rfftfreq(side), np.fft.fftfreq(side))) * dpi
    power = abs(np.fft.rfft2(plate)) * (frequency > 25)
    return frequency.flat[power.argmax()]


def on_the_panel(image):
    return Image.fromarray(np.uint8(PANEL)[np.asarray(image)])
