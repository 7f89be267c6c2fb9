"""A rectangle of the display that one thing plays in.

Each kind of thing is a module with a generator, `play(region, spec)`. It draws, and yields the
page's age at which it wants to go on.
"""

import sys
from array import array

from mbiled.canvas import Canvas

from . import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from .player import Player

if not TYPE_CHECKING and sys.implementation.name == "micropython":
    from framebuf import GS8, FrameBuffer
else:
    from mbiled.raster import GS8, FrameBuffer

__all__ = ["DAY_MS", "GS8", "FrameBuffer", "Region", "frame_at", "frame_ms"]

DAY_MS = 86_400_000


def frame_at(age_ms: int) -> int:
    """Frames come at 60 a second, counted from the start of the page."""
    return age_ms * 3 // 50


def frame_ms(frame: int) -> int:
    return (frame * 50 + 2) // 3


class Region(Canvas):
    """A canvas that shares the display's pixels, so drawing is clipped and nothing is copied."""

    def __init__(self, player: "Player", box: "tuple[int, int, int, int]") -> None:
        display = player.display
        self.player = player
        self.box = box
        x, y, self._width, self._height = box
        self._stride = stride = display.width
        self._bytes = [plane[y * stride + x :] for plane in display._bytes]
        self._planes = [FrameBuffer(each, box[2], box[3], GS8, stride) for each in self._bytes]
        self._indices = display._indices
        self.wake_ms = 0
        self.is_midway = False  # through a pass, which the page waits for
        self.script: Generator[int, None, None] = _NOTHING

    def start(self, spec: "dict[str, Any]") -> None:
        if "background" in spec:
            self.fill(spec["background"])
        self.script = system.load(spec["kind"]).play(self, spec)
        self.wake_ms = next(self.script)

    def part(self, x: int, y: int, width: int, height: int) -> "Region":
        return Region(self.player, (self.box[0] + x, self.box[1] + y, width, height))

    def touch(self) -> None:
        self.player.touch(self.box[1], self.box[1] + self._height)

    def end_pass(self) -> None:
        """Let the page end here, if it has had its time."""
        self.is_midway = self.player.age_ms < self.player.length_ms

    def copy_job(self) -> "array[int]":
        """For `copy` in the inner loops: all of the region. The caller sets the start."""
        plane_bytes = self._stride * self.player.display.height + 1
        shape = 0, self._width, self._height, self._stride, len(self._planes), plane_bytes
        return array("i", shape)


_NOTHING = (age_ms for age_ms in (DAY_MS,))
