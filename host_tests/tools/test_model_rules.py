"""Each rule is broken once. Limits are typed from the MBI5153's switching tables."""

import numpy as np
import pytest

from mbiled_tools import models
from mbiled_tools.captures import Signal
from mbiled_tools.models.spwm.facts import RULES
from support.lab import Lab, is_close
from support.waveform import REGISTER_2, Waveform

WORDS = list(range(4, 4 * 33, 4))


def test_the_datasheets_waveform_passes_and_output_15_comes_first():
    trace = Waveform().frame(WORDS).trace()
    assert trace.violations == []
    light = trace.scanner.scans[-1].light()
    assert light[0, :2].tolist() == [list(range(16, 0, -1)), list(range(32, 16, -1))]


# The rule, its limits at 5 V and 3.3 V, and the times that give it a chosen measurement.
SWITCHING = [
    ("tSU0", 5, 7, lambda ns: {"sdi_setup": ns}),
    ("tH0", 6, 8, lambda ns: {"sdi_setup": 100 - ns}),
    ("tSU1", 8, 10, lambda ns: {"le_setup": ns}),
    ("tH1", 8, 10, lambda ns: {"le_hold": ns}),
    ("tSU2", 1200, 1200, lambda ns: {"after_vsync": ns}),
    ("tSU3", 50, 52, lambda ns: {"after_le": ns - 40}),
    ("tH2", 300, 300, lambda ns: {"before_vsync": ns}),
    ("tw(LE)", 15, 16, lambda ns: {"le_setup": 8, "le_hold": ns - 8}),
    ("Tcc", 50, 52, lambda ns: {"after_le": ns}),
    ("tw(CLK)", 12, 13, lambda ns: {"dclk_high": ns, "dclk_low": 100 - ns}),
    ("FDCLK", 1000 / 30, 1000 / 25, lambda ns: {"dclk_high": ns / 2, "dclk_low": ns / 2}),
    ("FGCLK", 1000 / 16.6, 1000 / 10, lambda ns: {"gclk_high": ns / 2, "gclk_low": ns / 2}),
    ("tdth", 300, 300, lambda ns: {"dead_high": ns}),
    ("tdtl", 1200, 1200, lambda ns: {"dead_low": ns}),
]


@pytest.mark.parametrize(("rule", "at_5v", "at_3v3", "times"), SWITCHING)
@pytest.mark.parametrize("volts", [5, 3.3])
def test_each_switching_limit_is_exact(rule, at_5v, at_3v3, times, volts):
    limit = at_5v if volts == 5 else at_3v3
    assert rule not in Waveform(**times(limit)).frame().broken(volts)
    violation = Waveform(**times(limit - 1)).frame().broken(volts)[rule]
    assert (violation.measured, violation.limit) == pytest.approx((limit - 1, limit))
    assert violation.time_ns >= 1000
    assert rule in str(violation)


def without_pre_active(wave):
    wave.send(4, 0x016B)


def with_pre_active_interrupted(wave):
    wave.send(14, clocks=14)
    wave.send(5)
    wave.send(4, 0x016B)


def with_a_short_word(wave):
    wave.send(14, clocks=14)
    wave.send(8, REGISTER_2, clocks=15)


def with_brief_detection(wave):
    wave.send(7)
    wave.now += 90_000
    wave.send(1)


def with_an_early_vsync(wave):
    wave.configure()
    wave.upload(WORDS[:15])
    wave.vsync()


def with_a_latch_too_many(wave):
    wave.configure()
    wave.upload([*WORDS, 0])
    wave.vsync()


def with_vsync_hard_on_the_last_latch(wave):
    wave.configure()
    wave.upload(WORDS, spare_scans=0, latch_from=4000)
    wave.vsync()


def with_a_latch_in_dead_time(wave):
    wave.configure()
    wave.line(0, [0], latch_from=128 * 200 - 1000)


def with_gclk_stopped(wave):
    wave.send(1)


PROTOCOL = [
    ("pre-active", {}, without_pre_active),
    ("pre-active", {}, with_pre_active_interrupted),
    ("short-word", {}, with_a_short_word),
    ("tERR-C", {}, with_brief_detection),
    ("unknown-command", {}, lambda wave: wave.send(6)),
    ("early-vsync", {}, with_an_early_vsync),
    ("latch-count", {}, with_a_latch_too_many),
    ("gclks-before-vsync", {}, with_vsync_hard_on_the_last_latch),
    ("latch-in-dead-time", {}, with_a_latch_in_dead_time),
    ("padding", {}, lambda wave: wave.frame([1] * 32)),
    ("R(GCLK/DCLK)", {}, with_gclk_stopped),
    ("R(GCLK/DCLK)", {"gclk_high": 255, "gclk_low": 255}, Waveform.frame),
    ("gclk-duty", {"gclk_high": 90, "gclk_low": 110}, Waveform.frame),
    ("row-change-while-lit", {"row_change": -10}, Waveform.frame),
    ("row-change-while-lit", {"row_change": 1510}, Waveform.frame),
]


@pytest.mark.parametrize(("rule", "times", "script"), PROTOCOL)
def test_each_protocol_rule_is_caught_and_alone(rule, times, script):
    wave = Waveform(**times)
    script(wave)
    assert set(wave.broken()) == {rule}


def test_every_rule_has_a_test():
    assert {case[0] for case in SWITCHING + PROTOCOL} | {"chips-disagree"} == set(RULES)


def test_reset_blanks_until_vsync_and_keeps_the_registers():
    wave = Waveform().frame()
    wave.send(10)
    chips = wave.trace().chips
    assert chips.periods[-1].levels is None
    assert chips.registers[:2].ravel().tolist() == [0x016B, 0x1410]


@pytest.fixture(scope="module")
def good():
    """The driver's own pins, for the tests below to damage."""
    lab = Lab()
    lab.open(double_refresh=True, gain=1)
    wanted = lab.show()
    lab.run_scans(30, lab.display.refresh_hz)
    return lab, wanted, lab.assert_shows(wanted).swaps_ns[0]


def judge_damaged(good, name, damage):
    lab, wanted, _ = good
    capture = lab.capture()
    capture.signals[name] = Signal(0, damage(capture[name].edges.copy()))
    verdict = models.judge(capture, lab.panel)
    is_right = bool(verdict.pictures) and is_close(verdict.pictures[-1], wanted)
    return {violation.rule for violation in verdict.violations}, is_right


def test_one_dropped_gclk_pulse(good):
    def drop(edges):
        first = np.searchsorted(edges, good[2]) + 20
        return np.delete(edges, [first, first + 1])

    rules, is_right = judge_damaged(good, "GCLK", drop)
    assert "row-change-while-lit" in rules
    assert not is_right


def test_shortened_dead_time(good):
    def shorten(edges):
        edges[np.searchsorted(edges, good[2]) + 2 * 129 - 1] += 100
        return edges

    assert judge_damaged(good, "GCLK", shorten)[0] == {"tdtl"}


def test_omitted_pre_active(good):
    rules, is_right = judge_damaged(good, "LE", lambda edges: np.delete(edges, [2, 3]))
    assert "pre-active" in rules
    assert not is_right


def test_a_lost_latch(good):
    rules, is_right = judge_damaged(good, "LE", lambda edges: np.delete(edges, [40, 41]))
    assert rules == {"latch-count"}
    assert not is_right


def test_a_lane_that_misses_its_registers(good):
    start = good[0].capture()["LE"].falls[5]
    assert "chips-disagree" in judge_damaged(good, "G2", lambda edges: edges[edges > start])[0]
