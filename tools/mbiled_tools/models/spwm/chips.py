"""Every chip of a panel, command by command: registers, the two SRAM banks and the latch counter.

Where the documents are silent, this assumes that VSYNC clears the latch counter and always swaps
the banks, and that a reset ends detection and leaves the line counter as VSYNC does.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..verdict import Referee
from .facts import Facts
from .serial import Command, Words

_LATCH, _START_DETECTION, _RESET, _PRE_ACTIVE = 1, 7, 10, 14
_WRITES, _READS = (4, 8, 16), (5, 9, 17)  # of registers 1, 2 and 3


@dataclass(frozen=True)
class Mode:
    lines: int
    pulses_per_line: int
    depth_bits: int
    multiplier: bool

    @property
    def sections(self) -> int:
        """Scans in one whole PWM cycle."""
        return (1 << self.depth_bits) // ((self.pulses_per_line - 1) << self.multiplier)


@dataclass(frozen=True)
class Period:
    """A stretch of time in one mode and with one picture."""

    start_ns: float
    mode: Mode
    counted: bool  # whether it starts on line 0, in dead time; else the counters are unknown
    levels: Words | None  # [lane, line, output along the chain]; None while blanked


class Chips:
    def __init__(self, facts: Facts, lanes: int, chips: int, referee: Referee) -> None:
        self._facts = facts
        self._referee = referee
        count = len(facts.power_up_registers)
        self._writes, self._reads = _WRITES[:count], _READS[:count]
        self.registers = np.empty((count, lanes, chips), np.uint16)
        self.registers[:] = np.array(facts.power_up_registers)[:, None, None]
        # SRAM wakes up full of rubbish.
        shape = 2, lanes, 1 << facts.scan_field_bits, chips, 16
        self._front, self._back = np.random.default_rng(0).integers(0, 1 << 16, shape, np.uint16)
        self._latches = 0  # in this frame
        self._latched_since_reset = True
        self._pre_active = False
        self._detecting_since_ns: float | None = None
        self.mode = self._modes()[0]
        self.periods = [Period(-np.inf, self.mode, False, None)]
        self.latches: list[Command] = []
        self.vsyncs: list[Command] = []
        self.latches_per_frame: list[int] = []
        self.detections_ns: list[tuple[float, float]] = []  # from and until

    def answer(self, command: Command, detect: Callable[[], Words]) -> Words | None:
        """What `command`, not yet obeyed, loads into the shift registers for SDO."""
        if command.width in self._reads:
            words: Words = self.registers[self._reads.index(command.width)]
            return words
        if command.width == _LATCH and self._detecting_since_ns is not None:
            return detect()
        return None

    def obey(self, command: Command) -> None:
        width, time_ns = command.width, command.end_ns
        was_pre_active, self._pre_active = self._pre_active, width == _PRE_ACTIVE
        if width == _LATCH and self._detecting_since_ns is not None:
            lasted_ns = command.start_ns - self._detecting_since_ns
            self._referee.at_least("tERR-C", time_ns, lasted_ns, self._facts.detection_ns)
            self.detections_ns.append((self._detecting_since_ns, time_ns))
            self._detecting_since_ns = None
        elif width == _LATCH:
            self._latch(command)
        elif width in self._facts.vsync_widths:
            self._vsync(command)
        elif width in self._writes:
            self._referee.forbid("pre-active", time_ns, not was_pre_active, width, _PRE_ACTIVE)
            if was_pre_active:
                self._write(self._writes.index(width), command)
        elif width == _START_DETECTION:
            self._detecting_since_ns = time_ns
        elif width == _RESET:
            self._latches = 0
            self._latched_since_reset = False
            self._detecting_since_ns = None
            self.periods.append(Period(time_ns, self.mode, True, None))
        elif width not in (*self._reads, _PRE_ACTIVE):
            self._referee.forbid("unknown-command", time_ns, True, width, 0)

    def forget(self) -> None:
        """Drop the history, in a run too long to keep it."""
        del self.periods[:-1], self.latches[:-16], self.vsyncs[:-1], self.latches_per_frame[:-1]
        self.detections_ns.clear()

    def _latch(self, command: Command) -> None:
        self._check_length(command)
        if unclean := np.count_nonzero(command.words & (0xFFFF >> self.mode.depth_bits)):
            self._referee.forbid("padding", command.end_ns, True, unclean, 0)
        line, latch = divmod(self._latches, 16)
        self._back[:, line % self.mode.lines, :, 15 - latch] = command.words
        self._latches += 1
        self._latched_since_reset = True
        self.latches.append(command)

    def _vsync(self, command: Command) -> None:
        time_ns, wanted = command.end_ns, 16 * self.mode.lines
        self._referee.at_least("early-vsync", time_ns, len(self.latches), 16)
        if len(self.latches) < 16:
            return
        # The datasheets have a bare VSYNC end a reset.
        is_wrong = self._latches != wanted and self._latched_since_reset
        self._referee.forbid("latch-count", time_ns, is_wrong, self._latches, wanted)
        kinds = len(self._modes())
        self._referee.forbid("chips-disagree", time_ns, kinds > 1, kinds, 1)
        self.latches_per_frame.append(self._latches)
        self._latches = 0
        self._front, self._back = self._back, self._front
        levels = self._front.reshape(*self._front.shape[:2], -1) >> 16 - self.mode.depth_bits
        self.periods.append(Period(time_ns, self.mode, True, levels))
        self.vsyncs.append(command)

    def _write(self, index: int, command: Command) -> None:
        self._check_length(command)
        self.registers[index] = command.words
        mode = self._modes()[0]
        if mode != self.mode:
            self.mode = mode
            self.periods.append(Period(command.end_ns, mode, False, self.periods[-1].levels))

    def _check_length(self, command: Command) -> None:
        if command.clocks < (needed := 16 * command.words.shape[1]):
            self._referee.at_least("short-word", command.end_ns, command.clocks, needed)

    def _modes(self) -> list[Mode]:
        """Every mode that some chip is in, the first chip's first."""
        facts = self._facts
        each_chip = self.registers.reshape(len(self.registers), -1).T.tolist()
        modes = []
        for first, *others in dict.fromkeys(map(tuple, each_chip)):
            shallow, multiplier = first >> 7 & 1, first >> 6 & 1
            double = others[0] >> 10 & 1 if facts.has_double_refresh else 0
            lines = (first >> 8) % (1 << facts.scan_field_bits) + 1
            pulses = facts.section_gclks[shallow] // 2 ** (multiplier + double) + 1
            modes.append(Mode(lines, pulses, facts.depths[shallow], bool(multiplier)))
        return list(dict.fromkeys(modes))
