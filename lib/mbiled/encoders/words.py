"""The first half of encoding, the same for every chip: the word that each output is to get."""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..colour import Colour
    from ..panel import Panel


class WordEncoder:
    """Fills `words` from stretches of the pixel map that are `entries` long."""

    def __init__(self, loops: "Any", panel: "Panel", entries: int) -> None:
        self._entries = entries
        self.words = array("H", bytes(2 * entries * len(panel.lane_planes)))
        self.table = array("H", bytes(2 * 256 * panel.planes))  # each plane's word for each value
        self._loops = loops
        self._scales = array("I", [0] * panel.planes)
        plane_bytes = panel.width * panel.height + 1
        shape = [plane_bytes, panel.planes, 0, 0, len(panel.lane_planes)]
        self._shape = array("I", shape + [plane * plane_bytes for plane in panel.lane_planes])

    @staticmethod
    def heap_bytes(panel: "Panel", entries: int) -> int:
        return 2 * entries * len(panel.lane_planes) + 2 * 256 * panel.planes

    def set_colour(self, colour: "Colour", depth_bits: int, pad_bits: int) -> None:
        """Words are levels of `depth_bits`, with `pad_bits` zeros below. Allocates nothing."""
        self._shape[2] = 16 - depth_bits
        self._shape[3] = pad_bits
        for plane in range(len(self._scales)):
            self._scales[plane] = colour.scales[plane]
            self._loops.scale(self.table, colour.curve, plane, self._shape, self._scales)

    def gather(self, source: "bytearray | array[int]", pixels: memoryview) -> None:
        """`source` is the canvas's buffer, or an array of 16-bit levels."""
        loops, words, count = self._loops, self.words, self._entries
        if isinstance(source, bytearray):
            loops.gather(words, source, pixels, count, self._shape, self.table)
        else:
            loops.gather_levels(words, source, pixels, count, self._shape, self._scales)
