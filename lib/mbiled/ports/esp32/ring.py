"""The DMA ring that makes GCLK and the row address, as bits of one sample: they cannot drift apart.

    line 0 -> line 1 -> ... -> last line -+-> drain -> park -+
      ^-----------------------------------+             ^----+
      ^------------------------------------------------------+

Each fork is one word, so a late processor only lengthens a dark gap. Bit 0 of a sample is GCLK, and
the address lies above it. A line's memory is a block of pulses, which is played as often as needed,
and then the dead time.
"""

import struct

from machine import mem32
from uctypes import bytearray_at

from .loan import BUFFER_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...timing import Timing

PARK_BYTES = 128

_BLOCK_PULSES = 128
_SETTLE_PART = 4  # the address changes this fraction of the low time before the line
_DESCRIPTOR_BYTES = 12
_NEXT = 8  # within a descriptor
_OWNED_BY_DMA = 1 << 31
# DMA reads ahead of the pins. By the time it fetches the park, the last line has left them, if it
# is no more than three descriptors and 512 bytes of FIFO ahead.
_DRAIN_BYTES = 512, PARK_BYTES, PARK_BYTES, PARK_BYTES


class Ring:
    """Making one only works out sizes."""

    def __init__(self, timing: "Timing", sample_bytes: int) -> None:
        half_cycles = timing.gclk_cycles // 2
        self._lines = timing.scan_lines
        self._sample_bytes = sample_bytes
        self._high = timing.dead_high_cycles // half_cycles
        self._low = timing.dead_low_cycles // half_cycles
        # Pulses that fill no block come after the last.
        self._block_pulses = min(_BLOCK_PULSES, timing.pulses_per_line - 1)
        self._blocks, self._odd_pulses = divmod(timing.pulses_per_line - 1, self._block_pulses)
        samples = 2 * (self._block_pulses + self._odd_pulses) + self._high + self._low
        self._line_bytes = samples * sample_bytes
        self._slot_bytes = self._blocks * _DESCRIPTOR_BYTES + self._line_bytes
        self._slots = BUFFER_BYTES // self._slot_bytes
        self.buffer_count = 1 + (self._lines + self._slots - 1) // self._slots

    def build(self, buffers: "Sequence[int]") -> None:
        """Parked. The first buffer has the drain and the park, and the others the lines."""
        self._drain = buffers[0]
        zeros = self._drain + (len(_DRAIN_BYTES) + 1) * _DESCRIPTOR_BYTES
        _store(zeros, bytes(max(_DRAIN_BYTES)))
        self.park = self._chain(self._drain, zeros, _DRAIN_BYTES + (PARK_BYTES,), self._drain)
        self._park_fork = self.park + _NEXT
        mem32[self._park_fork] = self.park

        starts = [
            buffers[1 + line // self._slots] + line % self._slots * self._slot_bytes
            for line in range(self._lines)
        ]
        block_bytes = 2 * self._block_pulses * self._sample_bytes
        sizes = (block_bytes,) * (self._blocks - 1) + (self._line_bytes,)
        for line, start in enumerate(starts):
            following = (line + 1) % self._lines
            data = start + self._blocks * _DESCRIPTOR_BYTES
            _store(data, self._line(line << 1, following << 1))
            self._scan_fork = self._chain(start, data, sizes, starts[following]) + _NEXT
        self._first = starts[0]

    def close_park(self) -> None:
        """Make the park a dead end, as it has to be before `divert`."""
        mem32[self._park_fork] = self.park

    def divert(self) -> None:
        """Go to the park when this scan ends, or the next."""
        mem32[self._scan_fork] = self._drain

    def release(self) -> None:
        mem32[self._scan_fork] = self._first
        mem32[self._park_fork] = self._first

    def _chain(self, first: int, data: int, sizes: "Sequence[int]", then: int) -> int:
        """Descriptors that each play the start of `data`. Returns the address of the last."""
        at = first
        for index, size in enumerate(sizes):
            at = first + index * _DESCRIPTOR_BYTES
            following = then if index == len(sizes) - 1 else at + _DESCRIPTOR_BYTES
            _store(at, struct.pack("<III", _OWNED_BY_DMA | size << 12 | size, data, following))
        return at

    def _line(self, row: int, next_row: int) -> bytes:
        """Up to the change of address the chips pre-charge; after it, the row switch settles."""
        settle = max(1, self._low // _SETTLE_PART)
        dead = [row | 1] * self._high + [row] * (self._low - settle) + [next_row] * settle
        pulses = self._block_pulses + self._odd_pulses
        return self._packed([row | 1, row]) * pulses + self._packed(dead)

    def _packed(self, samples: "list[int]") -> bytes:
        if self._sample_bytes == 1:
            return bytes(samples)
        return struct.pack(f"<{len(samples)}H", *[samples[at ^ 1] for at in range(len(samples))])


def _store(address: int, data: bytes) -> None:
    memoryview(bytearray_at(address, len(data)))[:] = data
