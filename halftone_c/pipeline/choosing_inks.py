"""Which inks a picture is printed with, from its header and the options."""

from halftone_c import _arrays, color
from halftone_c._native.pipeline import MAX_CHOKE
from halftone_c._wording import advice, either, option, phrase
from halftone_c.inks.ink_set import Ink, InkSet, process_inks
from halftone_c.inks.mixing import WHITE, light_of
from halftone_c.pipeline.geometry import in_pixels
from halftone_c.pipeline.tone import Tone
from halftone_c.reading.page import Dpi, Picture

_INKS_OF_PROFILE = {"gray": "gray", "rgb": "cmy", "cmyk": "cmyk"}
_UNDERBASE = Ink("white", WHITE, "w")
_NEARLY_WHITE = 235  # in every channel
_TOO_DARK_TO_TINT = 0.02  # the luminance of a paper on which transparent inks cannot be seen


def choose_inks(picture: Picture, tone: Tone, usual: str, with_spots: bool) -> InkSet:
    """`usual` is the process set for a job that names none. The picture's own spot channels are
    added only `with_spots`."""
    if isinstance(tone.inks, tuple):
        ink_set = _spot_inks(tone.inks, tone)
    else:
        ink_set = process_inks(_process(tone, usual))
    if tone.underbase and not ink_set.underbase:
        ink_set = ink_set._replace(underbase=_UNDERBASE)
    ink_set = ink_set._replace(paper=tone.paper or WHITE, light_strength=tone.light_inks or 0)
    if with_spots and ink_set.process == "cmyk":
        ink_set = _with_picture_spots(ink_set, picture)
    _check_added_inks(ink_set, tone)
    _check_separation(ink_set, picture, tone)
    return ink_set


def keeps_its_inks(ink_set: InkSet, picture: Picture) -> bool:
    """Whether a CMYK picture's inks go to the page as they are."""
    return picture.space == "cmyk" == ink_set.process and not ink_set.has_solved_underbase


def is_solved(ink_set: InkSet, picture: Picture, tone: Tone) -> bool:
    """Whether the colours of the inks and the paper decide the separation.

    Process inks are separated as on white, whatever their paper, unless an intent is given.
    """
    if ink_set.process is None or ink_set.has_solved_underbase:
        return True
    is_given = tone.profile is not None or keeps_its_inks(ink_set, picture)
    return tone.intent is not None and not is_given


def has_ink_limit(ink_set: InkSet, picture: Picture, tone: Tone) -> bool:
    """The user's, or the default of the plain separation into CMYK."""
    is_given = tone.profile is not None or keeps_its_inks(ink_set, picture)
    is_by_formulas = not (is_given or is_solved(ink_set, picture, tone))
    return tone.ink_limit is not None or (ink_set.process == "cmyk" and is_by_formulas)


def choke_in_pixels(tone: Tone, dpi: Dpi | None, cell: tuple[int, int]) -> tuple[int, int]:
    """Across and down, where a pixel becomes a (height, width) `cell` of dots.

    A choke that is asked for is at least one pixel.
    """
    if not (tone.choke and tone.choke.amount):
        return 0, 0
    across, down = (
        max(1, round((in_pixels("choke", tone.choke, resolution) or 0) / dots))
        for resolution, dots in zip(dpi or (None, None), cell[::-1], strict=True)
    )
    if (longer := max(across, down)) > MAX_CHOKE:
        raise ValueError(f"{option('choke')} comes to {longer} pixels: the most is {MAX_CHOKE}")
    return across, down


def remarks_on(ink_set: InkSet, picture: Picture, tone: Tone) -> list[str]:
    """The picture's inks that are left out, and a profile that is."""
    remarks = []
    if picture.spots and not ink_set.picture_spots:
        names = (spot.name or f"number {n}" for n, spot in enumerate(picture.spots, 1))
        plates = either(python="halftone_plates()", command=option("separate"))
        remarks.append(
            f"its spot channels ({', '.join(map(repr, names))}) are not printed: "
            f"they need {plates}, in CMYK"
        )
    if tone.profile is not None and keeps_its_inks(ink_set, picture):
        remarks.append(
            f"it is CMYK already, so its inks are kept, and {option('profile')} has no effect: "
            "to separate it again, convert it to RGB first"
        )
    return remarks


def _process(tone: Tone, usual: str) -> str:
    assert not isinstance(tone.inks, tuple)
    if tone.profile is None:
        return tone.inks or ("cmyk" if tone.light_inks else usual)
    from halftone_c.pipeline import icc

    process = _INKS_OF_PROFILE[icc.load(tone.profile).space]
    if tone.inks not in (None, process):
        raise ValueError(f"the profile is for {process} inks, not {tone.inks}")
    return process


def _spot_inks(inks: tuple[Ink, ...], tone: Tone) -> InkSet:
    """A transparent white would print nothing, so a white ink is the underbase."""
    if tone.profile is not None:
        raise ValueError(phrase("{profile} does not apply with spot {inks}: give one or the other"))
    first, *others = inks
    is_white_paper = tone.paper in (None, WHITE)
    is_underbase = min(first.color) >= _NEARLY_WHITE and (tone.underbase or not is_white_paper)
    if any(ink.color == WHITE for ink in (others if is_underbase else inks)):
        raise ValueError(
            "a white ink shows only as an underbase: leave it out, or list it first and give "
            + phrase("{paper} or {underbase}")
        )
    if not is_underbase:
        return InkSet(inks, None)
    if not others and is_white_paper:
        raise ValueError("a white ink alone needs a darker paper" + advice("give {paper}"))
    return InkSet(tuple(others), None, underbase=_UNDERBASE._replace(name=first.name))


def _with_picture_spots(ink_set: InkSet, picture: Picture) -> InkSet:
    room = _arrays.MAX_INKS - len(ink_set.planes)
    if len(picture.spots) > room:
        raise ValueError(
            f"it has {len(picture.spots)} spot channels, and this job has room for {room}: "
            "remove some from the file"
        )
    spots = (
        Ink(spot.name or f"spot{number}", spot.color or WHITE)
        for number, spot in enumerate(picture.spots, 1)
    )
    return ink_set._replace(picture_spots=tuple(spots))


def _check_added_inks(ink_set: InkSet, tone: Tone) -> None:
    if tone.light_inks and ink_set.process != "cmyk":
        raise ValueError(
            f"{option('light_inks')} applies only to cmyk: for other inks, list the light ones "
            f"in {option('inks')}"
        )
    if tone.choke and not ink_set.underbase:
        raise ValueError(phrase("{choke} does not apply without an {underbase}"))
    is_dark = light_of(ink_set.paper) @ color.LINEAR_TO_XYZ[1] < _TOO_DARK_TO_TINT
    if is_dark and not ink_set.underbase:
        raise ValueError(
            "inks are transparent, and would not show on so dark a paper"
            + advice("give {underbase}")
        )


def _check_separation(ink_set: InkSet, picture: Picture, tone: Tone) -> None:
    """Each option must go with the way in which this picture is separated."""
    solved = is_solved(ink_set, picture, tone)
    separates_to_cmyk = ink_set.process == "cmyk" and picture.space != "cmyk"
    if tone.black_start is not None and solved:
        raise ValueError(phrase("{black_start} applies only to the plain separation into cmyk"))
    can_be_limited = separates_to_cmyk or solved or tone.light_inks
    if (tone.black_start is not None and not separates_to_cmyk) or (
        tone.ink_limit is not None and not can_be_limited
    ):
        raise ValueError(
            phrase("{black_start} and {ink_limit} apply only in separating RGB to cmyk")
            + phrase(", and {ink_limit} also to spot {inks} and {light_inks}")
        )
    if tone.pure_black is not None and not (separates_to_cmyk and tone.profile and not solved):
        raise ValueError(
            phrase("{pure_black} applies only in separating RGB through a CMYK profile")
            + (phrase(", and not with an {underbase} on a {paper}") if solved else "")
        )
    if tone.intent is not None and tone.profile is None:
        if not solved:
            raise ValueError(phrase("{intent} does not apply where CMYK keeps its inks"))
        if tone.intent not in ("perceptual", "absolute"):
            raise ValueError(
                f"{option('intent')} for spot inks or a paper must be 'perceptual' or 'absolute', "
                f"got {tone.intent!r}"
            )
