"""What a user would change after reading each error. An error that is not listed is a fault."""

import re

from halftone_c.options import OPTIONS

_NAMES = "|".join(sorted(OPTIONS, key=len, reverse=True))
_BOX = {"width": 150, "height": 110}
# A pattern, and the changes to the options: None removes one. The first that matches counts.
_ADVICE = {
    "needs a resolution.*give dpi": {"dpi": (240, 240)},
    "give both width and height": _BOX,
    "give width, height or dpi": {"width": 150},
    "so dark a paper: give underbase": {"underbase": True},
    "needs a darker paper: give paper": {"paper": "#303860"},
    "list it first and give paper or underbase": {"underbase": True},
    "use 'clustered-dot'": {"method": "clustered-dot"},
    "use a ToneCurve": {"printer": ("dot-gain", 15)},
    "needs lattice='irregular'": {"lattice": "irregular"},
    "must be 'perceptual' or 'absolute'|choose from perceptual": {"intent": "absolute"},
    "the profile is for": {"inks": None},
    "linear and black_start do not apply": {"linear": None, "black_start": None},
    "black_start and ink_limit apply only": {"black_start": None, "ink_limit": None},
}


def follow(job, message):
    """The job as the message advises it."""
    for pattern, changes in _ADVICE.items():
        if re.search(pattern, message):
            options = {name: value for name, value in changes.items() if name != "method"}
            return job.changed(**options)._replace(method=changes.get("method", job.method))
    if limit := re.search(r"the limit is ([\d.]+) lpi", message):
        return job.changed(lpi=float(limit[1]))
    if unwanted := re.search(rf"\b({_NAMES})(='[\w-]+')? (does not apply|applies only)", message):
        return job.changed(**{unwanted[1]: None})
    raise AssertionError(f"an error without advice: {message}")
