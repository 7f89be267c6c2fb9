"""The scan bus on a DMA ring and the processor. `buses/scan.pyi` says what it does.

The processor cannot tell where the scan is, so a latch may fall in dead time. `fit` keeps dead time
shorter than the interval between latches, so that no two fall in one.
"""

from ...clocks import divide_up
from . import Wires
from .ring import row_samples
from .scanner import Scanner
from .shifter import HEADER_BYTES, Shifter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...board import Board
    from ...timing import Timing
    from ..buses.scan import Command

# A first packet of no clocks, which moves no pin, marks the commands that wait for the park.
_PARKED = bytes(HEADER_BYTES)
_SPARE_CLOCKS = 2  # of a latch, beyond those that outlast dead time


class RingScanBus:
    header_bytes = HEADER_BYTES

    def __init__(self, board: "Board", lanes: int) -> None:
        self._board = board
        self._shifter = Shifter(board, lanes)
        self._scanner = Scanner(board)
        self._is_started = False
        self._is_checked = False  # in this frame
        self.send = self._send  # binding a method allocates

    def fit(self, timing: "Timing") -> None:
        """A sample is half a pulse, and DMA moves whole words of samples."""
        peripheral = self._scanner.peripheral
        half = peripheral.divider(timing.gclk_cycles // 2)
        high = divide_up(timing.dead_high_cycles, half)
        change = len(row_samples(timing, 0, half)) if timing.rows else 1
        samples = high + max(1 + change, divide_up(timing.dead_low_cycles, half))
        pulse_samples = 2 * (timing.pulses_per_line - 1)
        samples += -(pulse_samples + samples) % (4 // peripheral.SAMPLE_BYTES)
        dclk_cycles = divide_up(samples * half, timing.latch_clocks - _SPARE_CLOCKS)
        timing.slow_to(2 * half, dclk_cycles, high * half, (samples - high) * half)

    def start(self, timing: "Timing") -> None:
        self._is_started = True
        self._shifter.start(timing.dclk_cycles, timing.system_hz)
        self._scanner.start(timing)

    def latches(self, count: int, clocks: int, le_clocks: int) -> bytearray:
        return self._shifter.blank_packets(count, clocks, le_clocks)

    def commands(self, commands: "Sequence[Command]", parked: bool) -> bytearray:
        return bytearray(_PARKED if parked else b"") + self._shifter.packets(commands)

    def busy(self) -> bool:
        return False

    def wait(self) -> None:
        pass

    def stop(self) -> None:
        if self._is_started:
            self._scanner.stop()
            self._shifter.stop()
        self._is_started = False

    def wires(self) -> Wires:
        return Wires(self._board)

    def _send(self, buffer: bytearray) -> None:
        """Returns when all is sent."""
        if buffer[0] or buffer[1] or buffer[2] or buffer[3]:
            if not self._is_checked:
                self._scanner.check()
                self._is_checked = True
            self._shifter.send(buffer)
        else:
            self._is_checked = False
            self._scanner.park()
            self._shifter.send(buffer)
            self._scanner.release()


BUS = RingScanBus
