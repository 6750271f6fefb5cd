"""Describes the package as it stands, for later releases to be held to.

At a release, with that release installed: python tests/released/record.py tests/released/VERSION
Beside what that writes go the release's halftone.h, a program.c that uses what is new in it, and
that program's output as program.txt.
"""

import argparse
import hashlib
import inspect
import json
import pickle
import sys
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

import halftone_c as ht
from halftone_c.cli.main import COMMANDS, build_parser


def public_objects(module=ht, prefix=""):
    """Each public name with its dots, such as masks.blue_noise or Mask.save, and its value."""
    names = getattr(module, "__all__", None) or [
        name
        for name, value in vars(module).items()
        if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
    ]
    for name in names:
        value = getattr(module, name)
        yield prefix + name, value
        if inspect.ismodule(value):
            yield from public_objects(value, f"{prefix}{name}.")
        elif inspect.isclass(value):
            for member in [*dir(value), *getattr(value, "__dataclass_fields__", ())]:
                if not member.startswith("_"):
                    yield f"{prefix}{name}.{member}", getattr(value, member, None)


def spelled(default):
    """A default as text. A function's would hold its address."""
    if default is inspect.Parameter.empty:
        return None
    return default.__name__ if inspect.isfunction(default) else repr(default)


def arguments(function):
    """The name, kind and default of each."""
    return [
        [each.name, each.kind.name, spelled(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def flags(command):
    """Each flag or position, with how many words it takes and its choices."""
    [commands] = [
        action
        for action in build_parser(command)._actions
        if isinstance(action, argparse._SubParsersAction)
    ]
    return {
        name: [action.nargs, action.choices and list(action.choices)]
        for action in commands.choices[command]._actions
        for name in action.option_strings or [action.dest]
    }


def interface():
    return {
        "names": {
            name: arguments(value) if callable(value) else None for name, value in public_objects()
        },
        "methods": {name: list(method.options) for name, method in ht.METHODS.items()},
        "flags": {command: flags(command) for command in COMMANDS},
    }


def page(inks=1):
    """16-bit ramps, noise, flat tones and solids, from integers alone so that it never changes."""
    y, x, ink = np.indices((72, 701, inks), np.uint64)
    noise = ((x * 7919 + y * 104729 + ink * 1299709) ** 2 * 2654435761 >> 20) % 65536
    ramp = (x * 93 + ink * 20000) % 65536
    flat = np.array([0, 85, 255, 128, 1, 170, 254, 0]).take(x.astype(int) // 90) * 257
    blank = np.zeros_like(x)
    return np.select([y < 20, y < 36, y < 44, y < 60], [ramp, noise, blank, flat], ramp).astype(
        "u2"
    )


def dot_jobs():
    """Jobs whose dots never change. A release's dots.json lists those that it could run."""
    return jobs_since_0_1() | jobs_since_0_2()


def jobs_since_0_1():
    deep, gray, cmyk = page()[..., 0], (page()[..., 0] >> 8).astype("u1"), page(4)
    curve = ht.ToneCurve([0, 0.25, 0.5, 1], [0, 0.375, 0.75, 1])
    inputs = {
        "uint8": gray,
        "uint16": deep,
        "float32": np.float32(deep / 65521).clip(0, 1),
        "float64": deep / 65536,
        "cmyk": (cmyk >> 8).astype("u1"),
        "deep cmy": cmyk[..., :3],
    }
    ways = {
        "raster": {"serpentine": False},
        "hysteresis": {"hysteresis": 1.5},
        "seed": {"seed": 7},
        "4 levels": {"levels": 4, "packed": True},
        "curve": {"printer": curve},
    }
    jobs = {}
    for kernel in ht.KERNELS:
        jobs[f"diffuse {kernel}"] = partial(ht.diffuse, gray, kernel)
        for way, options in ways.items():
            jobs[f"diffuse {kernel}, {way}"] = partial(ht.diffuse, deep, kernel, **options)
        jobs[f"diffuse {kernel}, coupled"] = partial(
            ht.diffuse, cmyk, kernel, hysteresis=1, interference=-0.2
        )
    for kind, array in inputs.items():
        jobs[f"diffuse {kind}, curve"] = partial(ht.diffuse, array, printer=curve)
        for levels in (2, 4, 7):
            jobs[f"diffuse {kind}, {levels}"] = partial(ht.diffuse, array, levels=levels)
            for mask in ("bayer", "blue-noise"):
                jobs[f"threshold {kind}, {mask}, {levels}"] = partial(
                    ht.threshold, array, mask, levels=levels, origin=(5, -3), packed=levels < 7
                )
    for name, inks in (("blue-noise", 1), ("jointly-blue", 3), ("jointly-blue", 4)):
        jobs[f"mask {name}, {inks}"] = lambda name=name, inks=inks: (
            ht.masks.shipped(name, inks).thresholds
        )
    tones = {
        "plain": {},
        "linear": {"linear": True},
        "negative": {"invert": True, "gamma": 2},
        "gamma in light": {"gamma": 0.5, "linear": True},
        "curve": {"printer": curve},
        "4 levels": {"levels": 4},
        "cmy": {"inks": "cmy"},
        "cmyk": {"inks": "cmyk"},
    }
    pictures = {"L": gray, "LA": np.dstack([gray, gray[::-1, ::-1]])}
    for tone, options in tones.items():
        for method in ("floyd-steinberg", "blue-noise"):
            for mode, pixels in pictures.items():
                jobs[f"halftone {mode}, {method}, {tone}"] = partial(
                    ht.halftone, Image.fromarray(pixels), method, **options
                )
    return jobs


def jobs_since_0_2():
    deep, drops = page()[..., 0], (0, 0.15, 0.5, 1)
    jobs = {}
    for kernel in ht.KERNELS:
        jobs[f"diffuse {kernel}, drop sizes"] = partial(ht.diffuse, deep, kernel, levels=drops)
        jobs[f"diffuse {kernel}, dot overlap"] = partial(
            ht.diffuse, deep, kernel, printer=ht.DotOverlap(1.25)
        )
    for inks in (2, 3, 5, 8):
        jobs[f"diffuse balanced, {inks} inks"] = partial(
            ht.diffuse, page(inks), "balanced", threads=4
        )
    jobs["diffuse balanced, the CMY of CMYK"] = lambda: ht.diffuse(page(4), "balanced")[..., :3]
    for mask in ("blue-noise", "green-noise", "jointly-blue"):
        jobs[f"threshold {mask}, drop sizes"] = partial(ht.threshold, page(4), mask, levels=drops)
    jobs["mask green-noise, 4"] = lambda: ht.masks.shipped("green-noise", 4).thresholds
    ways = {
        "gray": {},
        "cmy in light": {"inks": "cmy", "linear": True},
        "points": {"white_point": 230, "black_point": 12},
        "shrunk": {"width": 300, "resample": "smooth"},
        "turned and padded": {"width": 90, "height": 800, "rotate": 90, "resample": "smooth"},
    }
    for way, options in ways.items():
        jobs[f"halftone RGB, {way}"] = partial(ht.halftone, page(3), **options)
    return jobs


def digest(dots):
    array = np.asarray(dots).astype("<u2")
    return hashlib.sha256(repr(array.shape).encode() + array.tobytes()).hexdigest()[:16]


def pickled_objects():
    """What users send to workers, or keep."""
    functions = [value for _, value in public_objects() if inspect.isfunction(value)]
    return [
        ht.masks.bayer(4).compensated(ht.DotOverlap(1.25)),
        ht.Kernel.named("stucki"),
        ht.DotOverlap(1.25),
        ht.ToneCurve([0, 0.5, 1], [0, 0.7, 1]),
        *functions,
    ]


def save_json(path, table):
    lines = (f" {json.dumps(key)}: {json.dumps(value)}" for key, value in table.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    for part, table in interface().items():
        save_json(folder / f"{part}.json", table)
    save_json(folder / "dots.json", {name: digest(job()) for name, job in dot_jobs().items()})
    (folder / "objects.pickle").write_bytes(pickle.dumps(pickled_objects(), 4))
