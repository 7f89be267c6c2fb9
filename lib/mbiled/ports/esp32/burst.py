"""Plays a few samples once, by DMA, for a command whose length matters to within nanoseconds."""

from time import ticks_diff, ticks_ms

from ...errors import HardwareError
from . import descriptors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dma import Player

_TIMEOUT_MS = 20


def play(player: "Player", samples: "list[int]", divider: int) -> None:
    """The pins are low before and after."""
    try:
        before, during, after = player.borrow(3)
        data = player.peripheral.packed(samples + [0] * (-len(samples) % 4))
        descriptors.store(during + descriptors.BYTES, data)
        descriptors.chain(during, during + descriptors.BYTES, (len(data),), after)
        waiting, end = descriptors.drain(before), descriptors.drain(after)
        player.start(waiting, divider)
        descriptors.link(waiting, during)
        start_ms = ticks_ms()
        while True:
            is_late = ticks_diff(ticks_ms(), start_ms) > _TIMEOUT_MS
            if player.has_fetched(end):
                break
            if is_late:
                raise HardwareError(
                    f"DMA did not send a command in {_TIMEOUT_MS} ms ({player.state()}): see that"
                    " nothing else uses I2S 1"
                )
    finally:
        player.free()
