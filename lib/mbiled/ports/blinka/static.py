"""The static bus on single pins, with a GCLK of some kHz. `buses/static.pyi` says what it does."""

from ..digital import Pin
from .software import HEADER, SoftwareBus

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...static_timing import StaticTiming
    from ..buses.scan import Command

_BURST_PULSES = 64


class SoftwareStaticBus(SoftwareBus):
    def start(self, timing: "StaticTiming") -> None:
        self._take()

    def start_gclk(self) -> None:
        self._start_thread()

    def set_last_latch(self, buffer: bytearray, clocks: int, le_clocks: int) -> None:
        at = len(buffer) - clocks * self._sample_bytes - HEADER.size
        HEADER.pack_into(buffer, at, clocks, le_clocks, 0)

    def commands(self, commands: "Sequence[Command]") -> bytearray:
        return bytearray(b"".join([self._command(each) for each in commands]))

    def send(self, buffer: bytearray) -> None:
        for _, before, during in self._packets(buffer):
            self._latch(before, during)

    def busy(self) -> bool:
        # Whoever asks is waiting for GCLK, and would starve the thread by asking.
        if self._thread:
            with self._lock:
                self._run_alone()
        return super().busy()

    def read(self, le_clocks: "Sequence[int]", dclk_cycles: int, count: int) -> "list[int]":
        for width in le_clocks:
            self._latch([], [0] * width)
        assert self._board.sdo is not None
        sdo = Pin(self._board.sdo, Pin.IN, Pin.PULL_DOWN).value
        words = [0] * count
        for bit in range(16 * count):
            words[bit // 16] = words[bit // 16] << 1 | sdo()
            self._clock(0)
        return words

    def _latch(self, before: "list[int]", during: "list[int]") -> None:
        with self._lock:
            try:
                for sample in before:
                    self._clock(sample)
                self._le(1)
                for sample in during:
                    self._clock(sample)
            finally:
                self._dclk(0)
                self._le(0)

    def _run_alone(self) -> float:
        for _ in range(_BURST_PULSES):
            self._pulse()
        return 1e-6  # which lets `send` have the lock


BUS = SoftwareStaticBus
