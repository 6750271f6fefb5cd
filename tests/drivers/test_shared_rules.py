"""The rules that the package and the filter share, against plain NumPy."""

import numpy as np
import pytest

import halftone_c as ht
from halftone_c import color
from halftone_c._levels import Levels
from halftone_c._native import rules

EVERY_VALUE = np.arange(65536, dtype=np.uint16)[None]
NOMINAL = np.linspace(0, 1, 257)


def inverse(nominal, printed):
    values = np.rint(65535 * np.interp(np.linspace(0, 1, 65536), printed, nominal))
    return [0, *values[1:-1], 65535]


def dot_gain(percent):
    return NOMINAL, 1 - (1 - NOMINAL) ** -np.log2(0.5 - percent / 100)


@pytest.mark.parametrize("percent", [-45, -7.5, 0, 15, 45])
def test_dot_gain_is_a_power_law(percent):
    curve = ht.ToneCurve.from_dot_gain(percent)
    assert curve.printed(0.5) == pytest.approx(0.5 + percent / 100)
    np.testing.assert_array_equal(curve.correct(EVERY_VALUE)[0], inverse(*dot_gain(percent)))


def test_a_curve_may_have_flats_and_jumps():
    nominal, printed = [0, 0.1, 0.25, 0.25, 0.5, 0.9, 1], [0, 0, 0.2, 0.6, 0.6, 1, 1]
    curve = ht.ToneCurve(nominal, printed)
    np.testing.assert_array_equal(curve.correct(EVERY_VALUE)[0], inverse(nominal, printed))
    wanted = np.interp((np.arange(10) + 0.5) / 10, nominal, printed)
    np.testing.assert_allclose(curve.rank_tones(np.arange(10)[None], 0), wanted, rtol=1e-15)


def test_srgb_in_linear_light():
    def light(values):
        return np.rint(65535 * color.srgb_to_linear(values))

    np.testing.assert_array_equal(rules.srgb_decoding(), light(EVERY_VALUE[0] / 65535))
    for count in range(2, 257):
        shown = np.rint(np.linspace(0, 255, count))[::-1]
        assert Levels.of_srgb(count).coverages == tuple(65535 - light(shown / 255))


@pytest.mark.parametrize(
    "shares", [[0, 2, 1], [0, -0.5, 1], [1e-9, 1], [0, 1 - 1e-9], [0, 1e-6, 1], [0, 0.6, 0.5, 1]]
)
def test_levels_must_rise_from_0_to_1(shares):
    with pytest.raises(ValueError, match="must rise from 0"):
        Levels.parse(shares)


def test_a_program_links_only_the_rule_that_it_calls(tool, tmp_path):
    (tmp_path / "gain.c").write_text("""
        #include <halftone.h>
        #include <math.h>
        #include <stdio.h>
        int main(void) {
            uint16_t values[256];
            if (!ht_undo_dot_gain(NAN, values, 256) || !ht_undo_dot_gain(45.1, values, 256) ||
                !ht_undo_dot_gain(0, values, 1) || !ht_undo_dot_gain(0, values, 65537) ||
                !ht_undo_dot_gain(0, NULL, 256) || ht_undo_dot_gain(15, values, 256))
                return 1;
            fwrite(values, sizeof values, 1, stdout);
        }""")
    tool("cc", "gain.c", f"-I{ht.get_include()}", f"-L{ht.get_library_dir()}", "-lhalftone", "-lm")
    values = np.frombuffer(tool(tmp_path / "a.out"), np.uint16)
    np.testing.assert_array_equal(values, inverse(*dot_gain(15))[::257])
    linked = tool("nm", "a.out")
    assert b"ht_undo_dot_gain" in linked
    assert not [word for word in (b"srgb", b"level", b"edge", b"diffuser") if word in linked]
