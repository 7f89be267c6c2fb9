"""A logic capture of a working DMG1075 tile. Expected values are those recorded with it."""

from dataclasses import replace

import numpy as np
import pytest

from mbiled_tools.captures import sigrok
from mbiled_tools.models.spwm import Trace


@pytest.fixture(scope="module")
def capture(captures):
    recorded = sigrok.read(captures / "mbi5153-dmg1075.sr")
    return replace(recorded, signals=recorded.signals | {"GCLK": recorded["D0"]})


@pytest.fixture(scope="module")
def trace(capture):
    return Trace(capture, "mbi5153", ["D4"], chips=5)


def test_commands(trace):
    assert [command.width for command in trace.commands] == [10, 14, 4, 14, 8, 10, *[1] * 320, 3]
    assert {latch.clocks for latch in trace.chips.latches[1:]} == {5 * 16}
    assert trace.chips.latches_per_frame == [320]


def test_registers(trace):
    assert trace.chips.registers[:2, 0].tolist() == [[0xD30F] * 5, [0x901E] * 5]


def test_the_registers_pulse_count_is_the_one_on_the_row_pins(capture, trace):
    # The lowest address line falls at every second line.
    pulses = np.diff(np.searchsorted(capture["GCLK"].rises, capture["D1"].falls)) / 2
    assert set(pulses.tolist()) == {trace.chips.mode.pulses_per_line} == {513}
    assert trace.chips.mode.lines == 20


def test_its_dead_time_is_reported_as_too_short(trace):
    found = {violation.rule: violation for violation in trace.violations}
    # That driver also runs its two clocks apart, and parks GCLK high for VSYNC.
    assert set(found) == {"tdth", "tdtl", "latch-in-dead-time", "tH2"}
    assert found["tdtl"].measured == pytest.approx(250, abs=42)
