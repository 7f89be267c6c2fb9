"""Words into the bytes of one lane, in plain Python: the definition of `viper_serial`."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array


def pack_bits(buffer: bytearray, at: int, words: "array[int]", count: int, bits: int) -> int:
    """Put `count` words of `bits` each end to end, top bit first. They must fill whole bytes.

    Returns where they end.
    """
    held = waiting = 0
    for index in range(count):
        held = (held & 0xFF) << bits | words[index]
        waiting += bits
        while waiting >= 8:
            waiting -= 8
            buffer[at] = held >> waiting & 0xFF
            at += 1
    return at


def pack_zones(
    buffer: bytearray,
    at: int,
    words: "array[int]",
    count: int,
    pixels: memoryview,
    boosts: bytearray,
    mask: int,
) -> int:
    """Put big-endian words, each with its pixel's boost in bits 13:12. Returns their sum."""
    total = 0
    for index in range(count):
        word = words[index] | (boosts[pixels[index]] & mask) << 12
        buffer[at] = word >> 8
        buffer[at + 1] = word & 0xFF
        at += 2
        total += word
    return total
