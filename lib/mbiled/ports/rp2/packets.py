"""What the data program reads. A packet is little-endian, and fills whole 32-bit words:

32 bits    clocks with LE low, less one
16 bits    clocks with LE high, which may be none
16 bits    the gate: a PIO instruction, run between the two
samples    one for each clock, of one or two bytes
"""

import struct

from ...timing import divide_up
from . import pio
from .programs import GUARD, HOLD, PARKED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...timing import Timing
    from ..buses.scan import Command

HEADER = "<IHH"
HEADER_BYTES = 8


def latches(count: int, clocks: int, le_clocks: int, sample_bytes: int) -> bytearray:
    """Packets of zeros whose LE waits until dead time is neither here nor near.

    The last samples share a word, so a dry FIFO cannot hold up a latch once it is past the gate.
    """
    size = HEADER_BYTES + clocks * sample_bytes
    buffer = bytearray(count * size)
    for at in range(0, len(buffer), size):
        struct.pack_into(
            HEADER, buffer, at, clocks - le_clocks - 1, le_clocks, pio.wait_irq(0, GUARD)
        )
    return buffer


def commands(
    listed: "Sequence[Command]", parked: bool, timing: "Timing", sample_bytes: int
) -> bytearray:
    """The commands, and a last packet that only leaves the FIFO once they have left the pins."""

    def packet(samples: bytes, le_clocks: int, gate: int, idle_cycles: int = 0) -> bytes:
        given = len(samples) // sample_bytes
        idle = max(1, divide_up(idle_cycles, timing.dclk_cycles))
        clocks = divide_up(max(given, le_clocks + idle), 4) * 4
        header = struct.pack(HEADER, clocks - le_clocks - 1, le_clocks, gate)
        return header + bytes((clocks - given) * sample_bytes) + samples

    parts = []
    if parked:
        # Idle clocks serve as delays. The first lets the last latch reach the SRAM even across a
        # dead time. The second outlasts the moment for which PARKED is up in a scan that goes on.
        dead_cycles = timing.dead_high_cycles + timing.dead_low_cycles + 6 * timing.gclk_cycles
        flush_cycles = timing.gclks_before_vsync * timing.gclk_cycles + dead_cycles
        parts.append(packet(b"", 0, pio.irq(1, HOLD), flush_cycles))
        parts.append(packet(b"", 0, pio.wait_irq(1, PARKED), 2 * timing.gclk_cycles))
    for samples, repeats, le_clocks in listed:
        word = b"".join([sample.to_bytes(sample_bytes, "little") for sample in samples])
        parts.append(packet(word * repeats, le_clocks, pio.NOP, timing.before_vsync_cycles))
    parts.append(packet(b"", 0, pio.irq(0, HOLD) if parked else pio.NOP))
    return bytearray(b"".join(parts))
