"""The board's half of `mbiled bench`. The PC takes the time, from the emulator's clock and pins."""

import gc

import mbiled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mbiled.display import Display


def scribble(display: "Display") -> None:
    """No loop branches on a pixel's value, but a black frame would prove nothing on the pins."""
    for y in range(0, display.height, 3):
        display.hline(0, y, display.width, y * 0x2F6B1D & 0xFFFFFF)


def free_bytes() -> int:
    gc.collect()
    return int(gc.mem_free())


def measure_heap(settings: "dict[str, Any]") -> None:
    """Prints what the code takes, and then an open display."""
    empty = free_bytes()
    mbiled.open(**settings).close()
    mbiled.blank()  # lets go of the closed display
    loaded = free_bytes()
    display = mbiled.open(**settings)
    display.show()
    print(empty - loaded, loaded - free_bytes())
    mbiled.blank()


def show_frames(display: "Display", count: int) -> None:
    """Prints the bytes allocated meanwhile."""
    before = free_bytes()
    for _ in range(count):
        display.show()
    print(before - gc.mem_free())


def dim_between_frames(display: "Display") -> None:
    display.show()
    display.brightness = 0.5
    display.show()


class Encoding:
    """A frame through one module of inner loops, with no hardware running."""

    def __init__(self, name: str) -> None:
        from mbiled.colour import Colour
        from mbiled.encoders.lanes import LaneEncoder, Layout
        from mbiled.panel import Panel
        from mbiled.ports.rp2.packets import HEADER_BYTES

        panel = Panel(None)
        loops = __import__("mbiled.encoders." + name, None, None, ("gather",))
        self._layout = Layout(panel, HEADER_BYTES)
        self._encoder = LaneEncoder(loops, panel, self._layout)
        self._encoder.set_colour(Colour({}), 14, 2)
        self._canvas = bytearray(panel.planes * (panel.width * panel.height + 1))
        self._band = bytearray(self._layout.band_bytes)

    def run(self, frames: int) -> None:
        encoder, canvas, band = self._encoder, self._canvas, self._band
        for _ in range(frames):
            for index in range(self._layout.bands):
                encoder.encode(index, canvas, band)
