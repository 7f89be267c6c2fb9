from collections.abc import Sequence
from typing import Protocol, TypeAlias

from ...timing import Timing
from ..wires import Wires

# Samples, how often to repeat them, and over how many of the last clocks LE is high.
# The bus puts idle clocks in front as it needs.
Command: TypeAlias = tuple[Sequence[int], int, int]

class ScanBus(Protocol):
    """Scans GCLK and the rows without the CPU, and clocks data and LE alongside.

    One that cannot make every plan also has `fit(timing)`, which calls `timing.slow_to`.
    """

    header_bytes: int

    def start(self, timing: Timing) -> None:
        """Take the hardware. The scan stays parked until the first parked commands."""

    def latches(self, count: int, clocks: int, le_clocks: int) -> bytearray:
        """A buffer for the encoder to fill, whose latches will keep out of dead time."""

    def commands(self, commands: Sequence[Command], parked: bool) -> bytearray:
        """A buffer to send. If `parked`, they wait for the end of a scan, and it for them."""

    def send(self, buffer: bytearray) -> None:
        """Wait until the buffer before is free to change, then start on this one."""

    def busy(self) -> bool:
        """Whether anything is still to be sent. Raises HardwareError on a time-out."""

    def wait(self) -> None:
        """Return once not busy."""

    def stop(self) -> None:
        """Free the hardware, from any state, and leave the pins low."""

    def wires(self) -> Wires:
        """The pins of a stopped bus."""
