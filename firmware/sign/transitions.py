"""From one page to the next. Both stand still meanwhile."""

from array import array

from mbiled.compat import mem_free

from . import system
from .player import FULL
from .region import frame_at, frame_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

    from .player import Player

_LENGTH_MS = 500
_SPARE_BYTES = 32_768  # to be left beside a second canvas, for the page and for a command


def play(player: "Player", name: str, begin: "Callable[[], None]") -> "Generator[int, None, None]":
    """`begin` draws the new page."""
    display = player.display
    canvas, new = display._buffer, None
    if name != "fade" and mem_free() >= len(canvas) + _SPARE_BYTES:
        try:
            new = bytearray(canvas)
        except MemoryError:
            pass
    if new is None:  # a fade needs no memory
        has_begun = False
        while player.age_ms < _LENGTH_MS or not has_begun:
            if 2 * player.age_ms >= _LENGTH_MS and not has_begun:
                begin()
                has_begun, player.age_ms = True, _LENGTH_MS // 2
            player.fade = abs(FULL - 2 * FULL * player.age_ms // _LENGTH_MS)
            player.touch(0, display.height)
            yield frame_ms(frame_at(player.age_ms) + 1)
        player.fade = FULL
        return

    begin()
    for at in range(0, len(canvas), 256):  # trade places: the old page is to go first
        end = min(at + 256, len(canvas))
        canvas[at:end], new[at:end] = new[at:end], canvas[at:end]
    width, height = display.width, display.height
    job = array("i", (0, 0, 0, width, len(display._planes), width * height + 1))
    loop = system.loops().copy

    def copy(source: bytearray, at: int, start: int, columns: int, rows: int) -> None:
        job[0], job[1], job[2] = 1 + start, columns, rows
        loop(canvas, source, 1 + at, job)

    span, done = height if name == "roll" else width, 0
    while done < span:
        yield frame_ms(frame_at(player.age_ms) + 1)
        stride = min(span, span * player.age_ms // _LENGTH_MS) - done
        kept = span - stride
        if name == "wipe":
            copy(new, done, done, stride, height)
        elif name == "slide":
            copy(canvas, 0, stride, kept, height)
            copy(new, kept, done, stride, height)
        else:
            copy(canvas, 0, stride * width, width, kept)
            copy(new, kept * width, done * width, width, stride)
        done += stride
        player.touch(0, height)
