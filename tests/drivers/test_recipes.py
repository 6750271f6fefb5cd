"""The manual's recipes: each library's commands must hold our dots, unchanged."""

import pickle
import re
import sys

import numpy as np
from PIL import Image

from bench.harness import photograph
from tests.places import ROOT


def unpacked(data, row_bytes):
    return np.unpackbits(np.frombuffer(data, np.uint8).reshape(-1, row_bytes), axis=1) == 1


def test_each_library_sends_our_dots(tool, tmp_path, child_environment):
    Image.fromarray(photograph(mode="RGB", size=(160, 120))).save(tmp_path / "photo.jpg")
    recipes = re.findall(r"```python\n(.*?)```", (ROOT / "docs/drivers.md").read_text(), re.DOTALL)
    results = "(receipt, tape, label), printer.output, commands, zpl"
    script = "".join(recipes) + f"import pickle; pickle.dump(({results}), open('sent', 'wb'))"
    tool(sys.executable, "-c", script, env=child_environment)
    pictures, escpos, brother, zpl = pickle.loads((tmp_path / "sent").read_bytes())
    receipt, tape, label = (~np.asarray(picture) for picture in pictures)
    assert all(0.2 < each.mean() < 0.8 for each in (receipt, tape, label))

    assert escpos.startswith(b"\x1dv0")
    np.testing.assert_array_equal(unpacked(escpos[8:], 48), receipt)

    first = brother.index(b"g\x00\x5a")  # each row: this, then 90 bytes from right to left
    rows = unpacked(brother[first : first + 93 * len(tape)], 93)[:, 24:]
    np.testing.assert_array_equal(rows[:, ::-1][:, 12:-12], tape)

    row_bytes, digits = re.search(r"\^GFA,\d+,\d+,(\d+),(\w+)", zpl).groups()
    np.testing.assert_array_equal(unpacked(bytes.fromhex(digits), int(row_bytes))[:, :812], label)
