"""`plain_serial` in viper."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper_types import ptr8, ptr16


@micropython.viper
def pack_bits(buffer: ptr8, first: int, words: ptr16, count: int, bits: int) -> int:
    at = first
    held = 0
    waiting = 0
    for index in range(count):
        held = held << bits | words[index]
        waiting += bits
        while waiting >= 8:
            waiting -= 8
            buffer[at] = held >> waiting
            at += 1
    return at


@micropython.viper
def pack_zones(
    buffer: ptr8, first: int, words: ptr16, count: int, pixels: ptr16, boosts: ptr8, mask: int
) -> int:
    at = first
    total = 0
    for index in range(count):
        word = words[index] | (boosts[pixels[index]] & mask) << 12
        buffer[at] = word >> 8
        buffer[at + 1] = word
        at += 2
        total += word
    return total
