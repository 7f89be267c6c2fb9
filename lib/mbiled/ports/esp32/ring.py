"""The DMA ring that makes GCLK and the row address, as bits of one sample: they cannot drift apart.

    line 0 -> line 1 -> ... -> last line -+-> drain -> park -+
      ^-----------------------------------+             ^----+
      ^------------------------------------------------------+

Each fork is one word, so a late processor only lengthens a dark gap. Bit 0 of a sample is GCLK, and
the address lies above it. A line's memory is a block of pulses, which is played as often as needed,
and then the dead time.
"""

from ...clocks import divide_up
from . import descriptors
from .dma import BUFFER_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ...timing import Timing

_BLOCK_PULSES = 128
_SETTLE_PART = 4  # the address changes this fraction of the low time before the line


def row_samples(timing: "Timing", line: int, half_cycles: int) -> "list[int]":
    """What leads a row driver to `line`. The last sample is what it has while that is lit."""
    assert timing.rows
    samples = []
    for levels, ns in timing.rows.steps(line):
        samples += [levels << 1] * divide_up(timing.cycles(ns), half_cycles)
    return samples


class Ring:
    """Making one only works out sizes."""

    def __init__(self, timing: "Timing", peripheral: "Any") -> None:
        half_cycles = timing.gclk_cycles // 2
        self._timing = timing
        self._lines = timing.scan_lines
        self._peripheral = peripheral
        self._high = timing.dead_high_cycles // half_cycles
        self._low = timing.dead_low_cycles // half_cycles
        # Pulses that fill no block come after the last.
        self._block_pulses = min(_BLOCK_PULSES, timing.pulses_per_line - 1)
        self._blocks, self._odd_pulses = divmod(timing.pulses_per_line - 1, self._block_pulses)
        samples = 2 * (self._block_pulses + self._odd_pulses) + self._high + self._low
        self._line_bytes = samples * peripheral.SAMPLE_BYTES
        self._slot_bytes = self._blocks * descriptors.BYTES + self._line_bytes
        self._slots = BUFFER_BYTES // self._slot_bytes
        self.buffer_count = 1 + (self._lines + self._slots - 1) // self._slots

    def build(self, buffers: "Sequence[int]") -> None:
        """Parked. The first buffer has the drain and the park, and the others the lines."""
        self._drain = buffers[0]
        self.park = descriptors.drain(
            self._drain, self._peripheral.packed(self._change(0)[-1:] * 2)
        )
        starts = [
            buffers[1 + line // self._slots] + line % self._slots * self._slot_bytes
            for line in range(self._lines)
        ]
        block_bytes = 2 * self._block_pulses * self._peripheral.SAMPLE_BYTES
        sizes = (block_bytes,) * (self._blocks - 1) + (self._line_bytes,)
        for line, start in enumerate(starts):
            following = (line + 1) % self._lines
            data = start + self._blocks * descriptors.BYTES
            descriptors.store(data, self._line(self._change(line)[-1], self._change(following)))
            self._last = descriptors.chain(start, data, sizes, starts[following])
        self._first = starts[0]

    def close_park(self) -> None:
        """Make the park a dead end, as it has to be before `divert`."""
        descriptors.link(self.park, self.park)

    def divert(self) -> None:
        """Go to the park when this scan ends, or the next."""
        descriptors.link(self._last, self._drain)

    def release(self) -> None:
        descriptors.link(self._last, self._first)
        descriptors.link(self.park, self._first)

    def _change(self, line: int) -> "list[int]":
        """The end of the dead time before `line`. Until then, the chips pre-charge."""
        timing = self._timing
        if timing.rows:
            return row_samples(timing, line, timing.gclk_cycles // 2)
        return [line << 1] * max(1, self._low // _SETTLE_PART)

    def _line(self, row: int, change: "list[int]") -> bytes:
        dead = [row | 1] * self._high + [row] * (self._low - len(change)) + change
        pulses = self._block_pulses + self._odd_pulses
        packed = self._peripheral.packed
        return bytes(packed([row | 1, row]) * pulses + packed(dead))
