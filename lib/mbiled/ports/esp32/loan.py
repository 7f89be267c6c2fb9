"""Borrows DMA memory and a DMA channel from `machine.I2S`.

With PSRAM, no Python object lies where DMA can reach. And ESP-IDF resets and gates the DMA block as
its clients come and go, Wi-Fi among them, sparing only channels that it knows of. An I2S object
gets both by the book, and on a soft reset stops the channel before it frees the memory.
"""

from machine import I2S, Pin, mem32

from ...errors import HardwareError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

BUFFER_BYTES = 2048  # 256 frames of 32-bit stereo
ADDRESS_MASK = 0xFFFFF  # what a link register holds of a descriptor's address


def take(count: int, spare_pin: int) -> I2S:
    """Starts `count` buffers of silence, two or more. The caller takes the pin back."""
    pin = Pin(spare_pin)
    size = count * BUFFER_BYTES
    try:
        return I2S(
            1, sck=pin, ws=pin, sd=pin, mode=I2S.TX, bits=32, format=I2S.STEREO, rate=8000, ibuf=size
        )
    except OSError as error:
        raise HardwareError(
            f"I2S 1 could not get a DMA channel and {size} bytes of internal RAM ({error}): open"
            " the display before Wi-Fi, Bluetooth and other drivers"
        ) from None


def buffers(count: int, link_register: int, dma_memory: "tuple[Any, ...]") -> "list[int]":
    """Their addresses, from the audio driver's own ring of descriptors."""
    low, high = dma_memory
    first = descriptor = low & ~ADDRESS_MASK | mem32[link_register] & ADDRESS_MASK
    found: list[int] = []
    while len(found) < count and low <= descriptor < high and not descriptor & 3:
        address = mem32[descriptor + 4]
        if mem32[descriptor] & 0xFFF != BUFFER_BYTES or address in found:
            break
        if not low <= address <= high - BUFFER_BYTES:
            break
        found.append(address)
        descriptor = mem32[descriptor + 8]
    if len(found) < count or descriptor != first:
        raise HardwareError(
            f"I2S 1 did not make a ring of {count} buffers in DMA memory, as it does in"
            " MicroPython 1.26 to 1.28: flash one of those"
        )
    return found
