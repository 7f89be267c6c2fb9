"""The board's half of `mbiled bench`. The PC takes the time, from the emulator's clock and pins."""

import gc
from time import ticks_diff, ticks_us

import mbiled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mbiled.display import Display


def free_bytes() -> int:
    gc.collect()
    return int(gc.mem_free())


def open_display(settings: "dict[str, Any]") -> "Display":
    display = mbiled.open(**settings)
    # No loop branches on a pixel's value, but a black frame would prove little on the pins.
    for y in range(0, display.height, 3):
        display.hline(0, y, display.width, y * 0x2F6B1D & 0xFFFFFF)
    return display


def show_frames(display: "Display", count: int) -> None:
    """As fast as they will go, and then one dimmer. Prints what the fast ones allocated."""
    before = free_bytes()
    for _ in range(count):
        display.show()
    after = gc.mem_free()
    display.show()  # counting the heap took a while, so the time starts again here
    display.brightness /= 2
    display.show()
    print(before - after)


def weigh_display() -> None:
    """Prints the heap that is free with only the code loaded, and what the open display takes."""
    opened = free_bytes()
    del globals()["display"]
    mbiled.blank()  # closes it and lets go
    loaded = free_bytes()
    print(loaded, loaded - opened)


class Bands:
    """Bands through each module of inner loops, with no hardware running."""

    def __init__(self) -> None:
        from mbiled import encoders
        from mbiled.colour import Colour
        from mbiled.encoders.lanes import Layout
        from mbiled.panel import Panel
        from mbiled.ports.rp2.packets import HEADER_BYTES

        self._panel = panel = Panel(None)
        self._canvas = bytearray(panel.planes * (panel.width * panel.height + 1))
        self._layout = Layout(panel, HEADER_BYTES)
        self._pixel_map = self._layout.pixel_map(encoders.fastest(), panel)
        self._band = bytearray(self._layout.band_bytes)
        self._colour = Colour({})

    def time(self, name: str, bands: "int | None" = None) -> None:
        """Prints the microseconds for a frame, from its first `bands` or from all."""
        from mbiled.encoders.lanes import LaneEncoder

        loops = __import__("mbiled.encoders." + name, None, None, ("gather",))
        part = self._pixel_map[:bands]
        encoder = LaneEncoder(loops, self._panel, self._layout, part)
        encoder.set_colour(self._colour, 14, 2)
        gc.collect()
        start_us = ticks_us()
        encoder.encode(self._canvas, self._band, self._band, len)
        print(ticks_diff(ticks_us(), start_us) * len(self._pixel_map) // len(part))


class Frames:
    """Whole frames through any engine's `load`, with a bus that sends nothing."""

    def __init__(self, settings: "dict[str, Any]") -> None:
        from mbiled import ports
        from mbiled.board import Board
        from mbiled.display import opening_settings
        from mbiled.panel import Panel

        self._panel, self._board = Panel(None), Board(None)
        self._settings = opening_settings(self._panel, settings)
        self._port = ports.find(self._board)

    def __getattr__(self, name: str) -> "Any":
        """This stands in for the port, too."""
        return getattr(self._port, name)

    def bus(self, kind: str, board: "Any", lanes: int) -> "Any":
        self._bus = Muted(self._port.bus(kind, board, lanes))
        return self._bus

    def time(self, name: str, bands: "int | None" = None) -> None:
        """Prints the microseconds for a frame."""
        from mbiled import encoders, engines
        from mbiled.colour import Colour

        panel, colour = self._panel, Colour({})
        canvas = bytearray(panel.planes * (panel.width * panel.height + 1))
        loops = __import__("mbiled.encoders." + name, None, None, ("gather",))
        fastest, encoders.fastest = encoders.fastest, lambda: loops
        engine = engines.find(panel)(panel, self._board, self._settings, self)
        try:
            engine.start()
            engine.load(canvas, colour, False)  # which fills the colour tables
            while engine.busy():
                pass
            gc.collect()
            self._bus.is_muted = True
            start_us = ticks_us()
            engine.load(canvas, colour, False)
            print(ticks_diff(ticks_us(), start_us))
        finally:
            encoders.fastest = fastest
            self._bus.is_muted = False
            engine.close()


class Muted:
    """A bus whose sending can be switched off."""

    def __init__(self, bus: "Any") -> None:
        self._bus = bus
        self.is_muted = False

    def __getattr__(self, name: str) -> "Any":
        return getattr(self._bus, name)

    def send(self, buffer: bytearray) -> None:
        if not self.is_muted:
            self._bus.send(buffer)
