"""The scan bus on single pins: a second or more for each scan. `buses/scan.pyi` says what it does.

Whoever holds the lock finishes the line before letting go, so every rest falls in dead time.
"""

from ...errors import ConfigError
from .software import SoftwareBus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...timing import Timing
    from ..buses.scan import Command

_PARKED = 1  # a packet's flag
_GUARD_PULSES = 32  # no latch starts with fewer left of its line


class SoftwareScanBus(SoftwareBus):
    def fit(self, timing: "Timing") -> None:
        if timing.registers.multiplier:
            raise ConfigError(
                '"multiplier" needs a GCLK with equal halves, which single pins cannot make: set it'
                " to false"
            )
        # Dark for as long as it was lit, since a slow scan keeps each row on for long.
        timing.slow_to(2, 2, 1, 2 * timing.pulses_per_line)

    def start(self, timing: "Timing") -> None:
        self._timing = timing
        self._line = self._pulses = 0  # the second counts those made in this line
        self._is_scanning = False
        self._take(self._board.address)
        self._select_row()
        self._start_thread()

    def commands(self, commands: "Sequence[Command]", parked: bool) -> bytearray:
        return bytearray(b"".join([self._command(each, _PARKED * parked) for each in commands]))

    def send(self, buffer: bytearray) -> None:
        self.busy()
        with self._lock:
            try:
                self._play(buffer)
            finally:
                self._dclk(0)
                self._le(0)
                while self._pulses:
                    self._advance()

    def _play(self, buffer: bytearray) -> None:
        is_parked = False
        for flags, before, during in self._packets(buffer):
            if flags & _PARKED and not is_parked:
                self._park()
                is_parked = True
            # GCLK must keep up with DCLK while data is latched: so one pulse for each clock.
            clock = self._clock if is_parked else self._clock_and_advance
            for sample in before:
                clock(sample)
            last = self._timing.pulses_per_line - _GUARD_PULSES
            while not is_parked and not 0 < self._pulses < last:
                self._advance()
            self._le(1)
            for sample in during:
                clock(sample)
            self._le(0)
        self._is_scanning |= is_parked

    def _park(self) -> None:
        if self._is_scanning:
            for _ in range(self._timing.gclks_before_vsync):
                self._advance()
            while self._line or self._pulses:
                self._advance()

    def _run_alone(self) -> float:
        timing = self._timing
        for _ in range(timing.pulses_per_line * self._is_scanning):
            self._advance()
        return timing.dead_low_cycles / timing.system_hz

    def _clock_and_advance(self, sample: int) -> None:
        self._clock(sample)
        self._advance()

    def _advance(self) -> None:
        """One GCLK pulse. The last of a line is its dead time, in which the row changes."""
        self._pulse()
        self._pulses += 1
        if self._pulses == self._timing.pulses_per_line:
            self._line, self._pulses = (self._line + 1) % self._timing.scan_lines, 0
            self._select_row()

    def _select_row(self) -> None:
        """A pin takes microseconds to move, which is longer than any step has to last."""
        rows = self._timing.rows
        for levels, _ in rows.steps(self._line) if rows else ((self._line, 0),):
            self._address.put(levels)


BUS = SoftwareScanBus
