"""Names that other programs use for our options. Their spelling is no guide to ours."""

OTHER_NAMES = {
    "algorithm": ("method",),
    "dither": ("method",),
    "brightness": ("gamma",),
    "threshold": ("cutoff",),
    "colors": ("palette",),
    "colours": ("palette",),
    "size": ("width", "height"),
    "resize": ("width", "height"),
    "density": ("dpi",),
    "resolution": ("dpi",),
    "flip": ("mirror",),
    "flop": ("mirror",),
    "negate": ("invert",),
}
