"""Rewrites the operators of a content stream that set amounts of ink."""

import re
from typing import NamedTuple

import numpy as np

SPACE_NAME = "/HalftoneInks"
"""The resource that stands for DeviceCMYK."""
# Designers and converters often leave black at 98 or 99%, which is meant as solid. Tints above
# the first of these are deepened gradually, so that a gradient has no step.
_LAST_EXACT_TINT, FIRST_SOLID_TINT = 0.9, 0.98
_SPACE = SPACE_NAME.encode()
_MAX_OPERAND_BYTES = 200
_NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)"
_FOUR_NUMBERS = re.compile(rb"(?<![\w.+#/-])" + (rb"(%b)\s+" % _NUMBER) * 4 + rb"\Z")
_INLINE_CMYK = re.compile(rb"(/CS|/ColorSpace)\s*/(Device)?CMYK\b")


def _string_pattern(depth: int) -> bytes:
    nested = b"|" + _string_pattern(depth - 1) if depth else b""
    return rb"\((?:[^\\()]++|\\.%b)*+\)" % nested


# Strings, comments and inline pictures are matched too, so that nothing within them is.
_TOKEN = re.compile(
    rb"(?=[(%%BkKsS/])(?:%b|%%[^\r\n]*" % _string_pattern(depth=8)
    + rb"|(?<![\w/])BI(?P<picture>[\s/].*?\bID\s)(?P<pixels>.*?EI)(?=\s|\Z)"
    + rb"|(?<=\s)(?P<operator>[kK]|scn?|SCN?)(?![\w*])"
    + rb"|(?P<space>/DeviceCMYK)(?=\s+(?:cs|CS)\b))",
    re.DOTALL,
)
MAY_SET_INKS = re.compile(rb"[kKsSC](?:(?<=\s[kK])(?!\w)|(?<=\s[sS])[cC]|MYK)")


class Rewritten(NamedTuple):
    """A content stream, and which inks it sets."""

    content: bytes
    has_colour: bool
    has_black_tint: bool


def deepened(black: float) -> float:
    """The amount of black ink to print for a tint."""
    tints = [0, _LAST_EXACT_TINT, FIRST_SOLID_TINT]
    return float(np.interp(black, tints, [0, _LAST_EXACT_TINT, 1]))


def rewrite(original: bytes) -> Rewritten:
    """The content with SPACE_NAME for DeviceCMYK."""
    content = _without_comments(original)
    pieces, copied, has_colour, has_tint = [], 0, False, False
    for token in _TOKEN.finditer(content):
        start = token.start()
        if token["operator"]:
            earliest = max(copied, start - _MAX_OPERAND_BYTES)
            if not (operands := _FOUR_NUMBERS.search(content, earliest, start)):
                continue
            start = operands.start()
            *colours, black = map(float, operands.groups())
            has_colour |= any(colours)
            has_tint |= 0 < black < FIRST_SOLID_TINT
            replacement = _set_colour(token["operator"], [*colours, deepened(black)])
        elif token["space"]:
            replacement = _SPACE
        elif token["picture"] and _INLINE_CMYK.search(token["picture"]):
            has_colour = True
            header = _INLINE_CMYK.sub(b"/CS" + _SPACE, token["picture"])
            replacement = b"BI" + header + token["pixels"]
        else:
            continue
        pieces += [content[copied:start], replacement]
        copied = token.end()
    rewritten = b"".join([*pieces, content[copied:]]) if pieces else original
    return Rewritten(rewritten, has_colour, has_tint)


def _without_comments(content: bytes) -> bytes:
    """A comment may stand between an operator and its operands."""
    if b"%" not in content:
        return content
    return _TOKEN.sub(lambda token: b"" if token[0].startswith(b"%") else token[0], content)


def _set_colour(operator: bytes, amounts: list[float]) -> bytes:
    numbers = b"%.4f %.4f %.4f %.4f" % tuple(amounts)
    if operator == b"k":
        return b"%b cs %b sc" % (_SPACE, numbers)
    if operator == b"K":
        return b"%b CS %b SC" % (_SPACE, numbers)
    return b"%b %b" % (numbers, operator)


def as_gray(inks: list[float]) -> float | None:
    """The gray that four amounts of ink print as, or None if they make a colour."""
    *colours, black = inks
    light = 1 - deepened(black)
    return None if any(colours) and light > 0 else light


def rewrite_field_style(style: bytes) -> bytes:
    """A field's default appearance, with black ink as gray. It cannot name a colour space."""

    def to_gray(operator: re.Match[bytes]) -> bytes:
        gray = as_gray([float(number) for number in operator.groups()])
        return operator[0] if gray is None else b"%.4f g" % gray

    return re.sub((rb"(%b)\s+" % _NUMBER) * 4 + rb"k\b", to_gray, _without_comments(style))
