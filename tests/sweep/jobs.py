"""Seeded jobs: a chart, a method and options, as keywords and as flags."""

import json
from random import Random
from typing import NamedTuple

import halftone_c as ht
from halftone_c.options import OPTIONS
from halftone_c.pipeline.methods import METHODS
from tests.sweep.charts import Chart, random_chart

PANEL = "1a0d23,b9cacd,cab800,790900,00458b,285239"
CUBE = ",".join(
    f"{r:02x}{g:02x}{b:02x}" for r in (0, 99, 255) for g in (0, 99, 255) for b in (0, 255)
)
SPOT_INKS = (
    *("navy", "blue=0078bf,pink=ff48b0", "0078bf,ff48b0,ffe800", "black,e03c31"),
    *("white", "white,e03c31"),
)
# A printer is the name and value of its flag. A profile is a file of Ghostscript's.
VALUES = {
    "dpi": [(203, 203), (300, 300), (600, 300), (204, 98), (180, 360)],
    "width": [3, 97, 128, 200, 211, "15mm", "0.7in"],
    "height": [1, 90, 121, 160, 193, "13mm", "0.6in"],
    "fit": ["contain", "cover", "stretch"],
    "align": OPTIONS["align"].choices,
    "rotate": [90, 180, 270, "auto"],
    "mirror": [True],
    "resample": ["smooth", "crisp"],
    "sharpen": [0.5, 2, 20],
    "inks": ["gray", "cmy", "cmyk", *SPOT_INKS],
    "paper": ["ivory", "tan", "black", "#303860", "white"],
    "underbase": [True],
    "choke": [1, 3, "0.2mm"],
    "light_inks": [0.05, 0.3, 0.6],
    "ink_limit": [100, 170, 240, 400],
    "linear": [True],
    "gamma": [0.6, 1.8],
    "contrast": [0.5, 1.4, 10],
    "saturation": [0, 0.5, 2],
    "invert": [True],
    "white_point": [200, 240],
    "black_point": [10, 50],
    "profile": ["default_cmyk.icc", "default_cmyk.icc", "sgray.icc", "a98.icc"],
    "intent": OPTIONS["intent"].choices,
    "pure_black": OPTIONS["pure_black"].choices,
    "black_start": [0, 0.4, 0.99],
    "levels": [2, 3, 4, 5, 16, 17, 256, (0, 0.15, 0.5, 1)],
    "palette": ["black,white,#c00", "white,black", "black,#666,#aaa,white", PANEL, CUBE],
    "device_palette": ["black,white,yellow,red,blue,lime"],
    "cutoff": [1, 90, 255],
    "printer": [("rho", 1), ("rho", 1.25), ("rho", 1.41), ("dot-gain", 20), ("dot-gain", -10)],
    "serpentine": [False],
    "hysteresis": [0.5, 1.5],
    "interference": [-0.1, 0.2],
    "kernel": [((0, 0, 2), (1, 1, 0))],
    "independent_inks": [True],
    "edge_noise": [True, False],
    "mask": ["blue-noise", "bayer", "green-noise"],
    "origin": [(3, 5), (-70, 1000)],
    "lpi": [45, 60],
    "angle": [0, 22.5],
    "min_dot": [2, 4],
    "lattice": ["regular"],
    "refine": [False],
    "shape": ["elliptical", "square", "line", "diamond"],
    "annealing": [0, 2],
    "cell": [(2, 2), (3, 3), (2, 3)],
    "selection": ["random"],
    "carry": [False],
    "distance": [12, 30],
    "seed": [1, 2**31],
}
# Options that are likely to go together. Any other may stray in.
SIZES = [
    *([], ["dpi"], ["width"], ["height", "dpi"], ["width", "resample", "dpi"]),
    *(["width", "height", "fit"], ["width", "height", "dpi", "align", "rotate", "fit"]),
]
INKINGS = [
    *([], ["inks"], ["inks", "ink_limit"], ["inks", "paper", "intent"], ["light_inks"]),
    *(["light_inks", "ink_limit", "black_start"], ["inks", "underbase", "choke"]),
    *(["inks", "paper", "underbase"], ["profile"], ["profile", "intent", "ink_limit"]),
    *(["profile", "pure_black"], ["profile", "paper", "underbase"], ["profile", "light_inks"]),
    *(["palette"], ["palette"], ["palette", "intent"], ["palette", "device_palette"]),
]
ADJUSTMENTS = [
    *("rotate", "mirror", "sharpen", "linear", "gamma", "contrast", "saturation", "invert"),
    *("white_point", "black_point"),
]
NEEDED = {"diffusion": "kernel", "mask": "mask"}


class Job(NamedTuple):
    chart: Chart
    method: str
    options: dict

    def keywords(self, profiles):
        keywords = dict(self.options)
        if "printer" in keywords:
            kind, value = keywords["printer"]
            model = ht.DotOverlap if kind == "rho" else ht.ToneCurve.from_dot_gain
            keywords["printer"] = model(value)
        if "kernel" in keywords:
            keywords["kernel"] = ht.Kernel(keywords["kernel"], divisor=4)
        if "profile" in keywords:
            keywords["profile"] = profiles / keywords["profile"]
        return keywords

    def flags(self, profiles):
        flags = ["--method", self.method]
        for name, value in self.options.items():
            flags += _flag(name, profiles / value if name == "profile" else value)
        return flags

    def changed(self, **changes):
        """None removes an option."""
        merged = {**self.options, **changes}
        return self._replace(options={k: v for k, v in merged.items() if v is not None})


def _flag(name, value):
    flag = OPTIONS[name].flag
    if name == "printer":
        return [f"--{value[0]}={value[1]}"]
    if name == "origin":
        return [flag, *map(str, value)]
    if name == "edge_noise" and not value:
        return ["--no-edge-noise"]
    if isinstance(value, bool):
        return [flag]
    if name == "kernel":
        value = json.dumps({"weights": value, "divisor": 4})
    elif name == "dpi":
        value = f"{value[0]}x{value[1]}"
    elif name == "cell":
        value = f"{value[1]}x{value[0]}"
    elif isinstance(value, tuple):
        value = ",".join(map(str, value))
    return [f"{flag}={value}"]


def random_job(seed):
    random = Random(seed)
    chart = random_chart(random)
    method = random.choice([*METHODS, "fine", "fine", "balanced", "clustered-dot", "dbs"])
    own = [name for name in METHODS[method].options if name in VALUES and "palette" not in name]
    names = [
        *random.choice(SIZES),
        *random.choice(INKINGS),
        *(name for name in ADJUSTMENTS if random.random() < 0.12),
        *(name for name in own if random.random() < 0.3),
    ]
    if method in NEEDED:
        names.append(NEEDED[method])
    if random.random() < 0.3:
        names.append(random.choice(list(VALUES)))
    options = {name: random.choice(VALUES[name]) for name in names}
    if "device_palette" in options and "palette" in options:
        options["palette"] = PANEL
    return Job(chart, method, options)
