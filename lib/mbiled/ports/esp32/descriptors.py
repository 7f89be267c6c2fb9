"""Lists of DMA descriptors, which are alike on both processors: flags and size, data, next."""

import struct

from machine import mem32
from uctypes import bytearray_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

BYTES = 12
IDLE_BYTES = 128  # of one that loops on itself; shorter ones might starve the FIFO
# DMA reads ahead of the pins. By the time it fetches the last of these, all before the first has
# left them, if it is no more than three descriptors and 512 bytes of FIFO ahead.
_DRAIN_BYTES = 512, IDLE_BYTES, IDLE_BYTES, IDLE_BYTES, IDLE_BYTES
_OWNED_BY_DMA = 1 << 31


def store(address: int, data: bytes) -> None:
    memoryview(bytearray_at(address, len(data)))[:] = data


def chain(first: int, data: int, sizes: "Sequence[int]", then: int) -> int:
    """Descriptors in a row that each play the start of `data`. Returns the address of the last."""
    last = first + (len(sizes) - 1) * BYTES
    for at, size in zip(range(first, last + 1, BYTES), sizes):
        following = then if at == last else at + BYTES
        store(at, struct.pack("<III", _OWNED_BY_DMA | size << 12 | size, data, following))
    return last


def link(descriptor: int, following: int) -> None:
    """One store, so it is safe while DMA runs."""
    mem32[descriptor + 8] = following


def drain(buffer: int, idle: bytes = b"\0") -> int:
    """`idle` over and over from `buffer` on, ending in a loop. Returns the loop's descriptor."""
    data = buffer + len(_DRAIN_BYTES) * BYTES
    store(data, idle * (max(_DRAIN_BYTES) // len(idle)))
    return chain(buffer, data, _DRAIN_BYTES, data - BYTES)
