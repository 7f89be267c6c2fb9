"""The patterns, through PIO and the pins."""

import re

import numpy as np
import pytest

from mbiled import ConfigError
from support import ROOT
from support.hidden import HiddenPanel
from support.lab import Lab, small_panel

PANEL = small_panel(row_driver="shift")


def patterns_on(lab):
    return lab.board.sandbox.load("mbiled.patterns")


def test_one_output_lights_dimly_however_many_chips_are_assumed():
    dot = {"chip": "mbi5153", "scan_lines": 4, "row_driver": "shift", "chips_per_lane": 3}
    dot |= {"lanes": [4], "lines": [2], "outputs": [17]}
    lab = Lab(PANEL)
    patterns_on(lab).light(**dot)
    lab.mcu.run_us(2500)
    verdict = lab.judge()
    wanted = np.zeros((8, 32, 3))
    wanted[4 + 2, 31 - 17, 1] = 16384 / 32
    assert verdict.violations == []
    assert np.allclose(verdict.pictures, [wanted])

    hidden = HiddenPanel(PANEL)  # the fast path, which set-up is tested on
    hidden.light(**dot)
    assert np.allclose(hidden.look(), wanted)


def test_off_darkens_a_chip_that_another_kinds_commands_have_lit():
    lab = Lab(small_panel())
    patterns_on(lab).light("icn2053", 4, chips_per_lane=2)
    assert lab.judge().lit_at_end
    patterns_on(lab).off()
    assert not lab.judge().lit_at_end


def test_patterns_and_displays_close_each_other():
    lab = Lab(small_panel())
    display = lab.open()
    patterns_on(lab).light("mbi5153", 4, chips_per_lane=2)
    assert "closed" in repr(display)
    lab.open()
    assert not lab.judge().lit_at_end


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"lanes": [12]}, '"lanes" is 12: give a whole number from 0 to 11'),
        ({"lines": 1}, "a list or a range"),
        ({"level": 1}, "from 0 to 0.25"),
        ({"chips_per_lane": 65}, "from 1 to 64"),
        ({"chip": "mbi5031", "scan_lines": 1}, "does not scan"),
    ],
)
def test_a_bad_pattern_moves_no_pin(given, message):
    lab = Lab(small_panel())
    with pytest.raises(ConfigError, match=message):
        patterns_on(lab).light(**{"chip": "mbi5153", "scan_lines": 4} | given)
    assert not any(len(signal.edges) for signal in lab.capture().signals.values())


def test_the_manuals_example_runs():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/setup.md").read_text(), re.S)
    hidden = HiddenPanel("hub75-64x32")
    *lines, last = code.strip().splitlines()
    lit = []
    for line in lines:
        hidden.board.exec(line)
        lit.append(np.count_nonzero(hidden.look()[0]))
    stripes = sum((x - y) % 7 == 0 for x in range(64) for y in range(32))
    assert lit[-3:] == [64 * 16, 1, stripes]
    hidden.board.exec(last)
    assert not hidden.look()[0].any()
