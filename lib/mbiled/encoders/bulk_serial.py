"""`plain_serial` for CircuitPython, with ulab doing the looping."""

from .bulk import Stretches, grid, np

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any


class Loops:
    def __init__(self) -> None:
        self._stretches = Stretches()

    def pack_bits(self, buffer: bytearray, at: int, words: "Any", count: int, bits: int) -> int:
        # The fewest words that fill whole bytes make a row, and each column is done at once.
        across = next(n for n in (1, 2, 4, 8) if n * bits % 8 == 0)
        end = at + count * bits // 8
        source = grid(memoryview(words)[:count], np.uint16, count // across)
        target = grid(memoryview(buffer)[at:end], np.uint8, count // across)
        for byte in range(across * bits // 8):
            column: Any = 0
            for word in range(8 * byte // bits, (8 * byte + 7) // bits + 1):
                shift = 8 * (byte + 1) - bits * (word + 1)
                move = np.left_shift if shift > 0 else np.right_shift
                column = np.bitwise_and(move(source[:, word], abs(shift)), 0xFF) + column
            target[:, byte] = column
        return end

    def pack_zones(
        self,
        buffer: bytearray,
        at: int,
        words: "array[int]",
        count: int,
        pixels: memoryview,
        boosts: bytearray,
        mask: int,
    ) -> int:
        self.pack_bits(buffer, at, words, count, 16)
        packed = grid(memoryview(buffer)[at : at + 2 * count], np.uint8, count)
        if mask:
            stretch = self._stretches.find(pixels, count, len(boosts))
            codes = stretch.gather(grid(boosts, np.uint8, 1)[:, 1:], np.uint8)[0]
            packed[:, 0] = np.bitwise_or(packed[:, 0], np.bitwise_and(codes, mask) * 16)
        # ulab's own sum goes through floats.
        total: int = 256 * sum(packed[:, 0].tolist()) + sum(packed[:, 1].tolist())
        return total
