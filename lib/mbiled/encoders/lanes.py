"""Encodes a frame for parallel lanes, a band at a time: one sample for each DCLK.

A latch is a header that belongs to the port, then 16 samples for each chip, farthest first.
Latches run from output 15 down to 0 within a line, and from line 0 up.

RGB panels take a faster way where the inner loops have one. Its job is an array of 32-bit words:

    0       whether samples have 16 bits    4       bytes in a plane of the canvas
    1       latches in a band               5       mask of the fields that a pair trades
    2       pairs of pixels in a latch      8-23    the 16 nibbles, spread out
    3       bytes in a header               24-     3 planes x 256 values x 2 words
"""

from array import array

from .words import WordEncoder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..colour import Colour
    from ..panel import Panel

_OUTPUTS = 16
_WORD_BITS = 16
_BAND_BYTES = 4300  # larger bands would save little time, at the cost of heap
_JOB_BYTES = 4 * (24 + 3 * 256 * 2)


def word_samples(panel: "Panel", words: "Sequence[int]") -> "list[int]":
    """The 16 samples that give each lane the word of its colour: red, green or blue."""
    masks = [0, 0, 0]
    for lane, plane in enumerate(panel.lane_planes * panel.groups):
        masks[plane] |= 1 << lane
    red, green, blue = words
    return [
        (red >> bit & 1) * masks[0] | (green >> bit & 1) * masks[1] | (blue >> bit & 1) * masks[2]
        for bit in range(_WORD_BITS - 1, -1, -1)
    ]


class Layout:
    """The sizes of a panel's frame, known before anything is allocated."""

    def __init__(self, panel: "Panel", header_bytes: int) -> None:
        self.is_rgb = len(panel.lane_planes) == 3
        # The faster way takes its pixels in pairs.
        self.groups = panel.groups + (panel.groups & 1 if self.is_rgb else 0)
        self.lanes = self.groups * len(panel.lane_planes)
        self.sample_bytes = 2 if self.lanes > 8 else 1
        self.header_bytes = header_bytes
        self.latch_clocks = panel.chips * _WORD_BITS
        latch_bytes = header_bytes + self.latch_clocks * self.sample_bytes
        self.band_latches = _OUTPUTS
        while self.band_latches > 1 and self.band_latches * latch_bytes > _BAND_BYTES:
            self.band_latches //= 2
        self.band_bytes = self.band_latches * latch_bytes
        self.band_entries = self.band_latches * panel.chips * self.groups
        self.bands = panel.scan_lines * _OUTPUTS // self.band_latches
        self.heap_bytes = (
            2 * self.bands * self.band_entries
            + panel.module_width * panel.module_height  # to check the map with
            + WordEncoder.heap_bytes(panel, self.band_entries)
            + (_JOB_BYTES if self.is_rgb else 0)
        )

    def slot(self, chip: int, output: int) -> int:
        """How many words of a line are sent before this output's. Chip 0 is the nearest."""
        return (_OUTPUTS - output) * (self.latch_clocks // _WORD_BITS) - 1 - chip

    def pixel_map(self, loops: "Any", panel: "Panel") -> "list[memoryview]":
        """Each band's part of it."""
        from .. import pixelmap  # here, so that the sign can unload it afterwards

        slot = self.slot
        slots = [slot(chip, output) for chip in range(panel.chips) for output in range(_OUTPUTS)]
        return [
            memoryview(line)[first : first + self.band_entries]
            for line in pixelmap.build(loops, panel, slots, self.groups)
            for first in range(0, len(line), self.band_entries)
        ]


class LaneEncoder:
    def __init__(
        self, loops: "Any", panel: "Panel", layout: Layout, pixel_map: "list[memoryview]"
    ) -> None:
        self._loops = loops
        self._layout = layout
        self._lane_planes = panel.lane_planes
        self._chips = panel.chips
        self._pixel_map = pixel_map
        self._words = WordEncoder(loops, panel, layout.band_entries)
        self._wide = layout.sample_bytes == 2
        self._job = self._new_job(panel) if layout.is_rgb and loops.HAS_RGB_PATH else None

    def set_colour(self, colour: "Colour", depth_bits: int, pad_bits: int) -> None:
        self._words.set_colour(colour, depth_bits, pad_bits)
        if self._job:
            for lane in range(3):
                plane = self._lane_planes[lane]
                self._loops.spread(self._job, self._words.table, plane, lane, self._wide)

    def encode(
        self,
        source: "bytearray | array[int]",
        band: bytearray,
        spare: bytearray,
        send: "Callable[[bytearray], object]",
    ) -> None:
        """Pass the canvas's buffer, or an array of levels, to `send` in two bands by turns.

        `send` must not return while the band before is still in use.
        """
        job, loops, layout = self._job, self._loops, self._layout
        if job and type(source) is bytearray:
            encode_rgb = loops.encode_rgb  # each look-up in this loop would cost microseconds
            for pixels in self._pixel_map:
                encode_rgb(job, source, pixels, band)
                send(band)
                band, spare = spare, band
            return
        words, latches, chips = self._words.words, layout.band_latches, self._chips
        for pixels in self._pixel_map:
            self._words.gather(source, pixels)
            loops.transpose(band, words, latches, chips, layout.lanes, layout.header_bytes)
            send(band)
            band, spare = spare, band

    def _new_job(self, panel: "Panel") -> "array[int]":
        layout = self._layout
        job = array("I", bytes(_JOB_BYTES))
        job[0] = int(self._wide)
        job[1] = layout.band_latches
        job[2] = panel.chips * layout.groups // 2
        job[3] = layout.header_bytes
        job[4] = panel.width * panel.height + 1
        job[5] = 0x01C701C7 if self._wide else 0x07070707
        # Where a nibble's four clocks go in a table word, top bit first.
        positions = (0, 16, 3, 19) if self._wide else (0, 8, 16, 24)
        for nibble in range(16):
            for clock, position in enumerate(positions):
                job[8 + nibble] |= (nibble >> 3 - clock & 1) << position
        return job
