"""Which of a TIFF pixel's samples are colours, spot inks and alpha.

Spot inks are stored in three ways:

- TIFF 6.0 counts them among the inks, with InkSet 2, NumberOfInks and InkNames.
- Photoshop adds unspecified extra samples, and tells them from saved selections in its image
  resources. It stores them as they look on film: 0 is solid ink.
- Other programs add unspecified extra samples to CMYK, and say no more.
"""

from typing import NamedTuple

from tifffile import EXTRASAMPLE, TiffPage

from halftone_c.reading import photoshop
from halftone_c.reading.page import Spot

_PREMULTIPLIED, _STRAIGHT = EXTRASAMPLE.ASSOCALPHA, EXTRASAMPLE.UNASSALPHA
_NOT_CMYK = 2  # of InkSet
_PROCESS_INKS = (("cyan", "c"), ("magenta", "m"), ("yellow", "y"), ("black", "k"))


class StoredSpot(NamedTuple):
    """A spot ink, and its place in the pixel."""

    spot: Spot
    place: int
    is_inverted: bool = False


class Channels(NamedTuple):
    """Places in a stored pixel."""

    colours: list[int | None]
    """None is a process ink that the file does not have."""
    spots: list[StoredSpot]
    alpha: list[int]
    """One place, or none."""
    is_premultiplied: bool
    remarks: list[str]


def channels_of(stored: TiffPage, count: int, name: str) -> Channels:
    """For a picture of `count` colours, whose kind is called `name`."""
    extras = tuple(stored.extrasamples)
    colour_count = stored.samplesperpixel - len(extras)
    if name == "rgb" and colour_count == 4 and not extras:  # alpha that was not declared
        colour_count, extras = 3, (_STRAIGHT,)
    kinds = dict(enumerate(extras, colour_count))
    alpha = [place for place, kind in kinds.items() if kind in (_PREMULTIPLIED, _STRAIGHT)][:1]
    unspecified = [place for place, kind in kinds.items() if kind == EXTRASAMPLE.UNSPECIFIED]

    colours: list[int | None] = list(range(colour_count))
    spots: list[StoredSpot] = []
    ink_names = _ink_names(stored) if name == "cmyk" else []
    if name == "cmyk":
        colours, spots = _declared_inks(stored, colour_count, ink_names)
    if len(colours) != count:
        raise ValueError(f"{stored.samplesperpixel} samples a pixel do not make a {name} picture")

    remarks = []
    described = _described_by_photoshop(stored, list(kinds), unspecified)
    for place in unspecified:
        channel = described.get(place)
        if channel is None:
            if name == "cmyk":
                ink_name = ink_names[place] if place < len(ink_names) else None
                spots.append(StoredSpot(Spot(ink_name or None, None), place))
        elif channel.is_spot and name == "cmyk":
            spots.append(StoredSpot(Spot(channel.name, channel.color), place, is_inverted=True))
        elif channel.is_spot:
            remarks.append(
                f"its spot channel {channel.name or place + 1!r} is not printed: "
                "save the picture as CMYK to keep it"
            )
        elif channel.is_spot is None:
            remarks.append(
                f"its channel {channel.name or place + 1!r} is not marked as a spot colour, "
                "and is not printed"
            )
    is_premultiplied = any(kinds[place] == _PREMULTIPLIED for place in alpha)
    return Channels(colours, spots, alpha, is_premultiplied, remarks)


def _ink_names(stored: TiffPage) -> list[str]:
    names = stored.tags.valueof("InkNames")
    if isinstance(names, bytes):
        names = names.decode("latin-1")
    return [name.strip() for name in names.split("\0")] if isinstance(names, str) else []


def _declared_inks(
    stored: TiffPage, count: int, names: list[str]
) -> tuple[list[int | None], list[StoredSpot]]:
    """The places of C, M, Y and K among the first `count` samples, and the other inks there."""
    is_cmyk = stored.tags.valueof("InkSet") != _NOT_CMYK
    if len(names) < count or (is_cmyk and count == len(_PROCESS_INKS)):
        if is_cmyk and stored.tags.valueof("NumberOfInks") != count:
            return list(range(count)), []  # nothing says that a fifth sample is an ink
        further = range(len(_PROCESS_INKS), count)
        spots = [StoredSpot(Spot(None, None), place) for place in further]
        return list(range(count - len(spots))), spots
    plain_names = [name.lower().removeprefix("process").strip() for name in names[:count]]
    process = [
        next((place for place, name in enumerate(plain_names) if name in spellings), None)
        for spellings in _PROCESS_INKS
    ]
    others = [place for place in range(count) if place not in process]
    return process, [StoredSpot(Spot(names[place] or None, None), place) for place in others]


def _described_by_photoshop(
    stored: TiffPage, extras: list[int], unspecified: list[int]
) -> dict[int, photoshop.Channel]:
    resources = stored.tags.valueof("ImageResources") if unspecified else None
    if not isinstance(resources, bytes):
        return {}
    channels = photoshop.extra_channels(resources)
    lists_transparency = len(channels) >= len(extras)
    return dict(zip(extras if lists_transparency else unspecified, channels, strict=False))
