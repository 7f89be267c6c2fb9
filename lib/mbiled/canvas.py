"""A 24-bit picture with the drawing methods of MicroPython's `framebuf`. See docs/library.md."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Sequence
    from typing import Any

if not TYPE_CHECKING and sys.implementation.name == "micropython":
    from framebuf import GS8, MONO_HLSB, RGB565, FrameBuffer
else:
    from .raster import GS8, MONO_HLSB, RGB565, FrameBuffer

__all__ = ["Canvas"]

WHITE = 0xFFFFFF
_CLEAR = 0x100  # in a palette: no plane's value, so it can mark what is transparent


class Canvas:
    """Colours are 0xRRGGBB. A `mono` canvas keeps the strongest of the three.

    Each colour is an 8-bit plane that `framebuf` draws on at the speed of C. A plane starts with
    one byte that stays black, for the outputs that have no LED.
    """

    def __init__(self, width: int, height: int, *, mono: bool = False) -> None:
        if not (0 < width <= 0xFFFF and 0 < height <= 0xFFFF):
            raise ValueError(f"a canvas cannot be {width}x{height}: give 1 to 65535 for each")
        self._width = self._stride = width  # they differ in the sign's regions
        self._height = height
        size = width * height + 1
        self._buffer = bytearray(size if mono else 3 * size)
        whole = memoryview(self._buffer)
        self._bytes = [whole[at + 1 : at + size] for at in range(0, len(whole), size)]
        self._planes = [FrameBuffer(plane, width, height, GS8) for plane in self._bytes]
        self._indices = tuple(range(len(self._planes)))

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._height

    def fill(self, colour: int) -> None:
        for i in self._indices:
            self._planes[i].fill(self._part(colour, i))

    def pixel(self, x: int, y: int, colour: "int | None" = None) -> "int | None":
        """Set a pixel; or with no colour, read it, which gives None off the canvas."""
        if colour is not None:
            for i in self._indices:
                self._planes[i].pixel(x, y, self._part(colour, i))
        elif 0 <= x < self._width and 0 <= y < self._height:
            at, planes = y * self._stride + x, self._bytes
            return planes[0][at] << 16 | planes[len(planes) // 2][at] << 8 | planes[-1][at]
        return None

    def hline(self, x: int, y: int, width: int, colour: int) -> None:
        self.rect(x, y, width, 1, colour, True)

    def vline(self, x: int, y: int, height: int, colour: int) -> None:
        self.rect(x, y, 1, height, colour, True)

    def line(self, x1: int, y1: int, x2: int, y2: int, colour: int) -> None:
        for i in self._indices:
            self._planes[i].line(x1, y1, x2, y2, self._part(colour, i))

    def rect(
        self, x: int, y: int, width: int, height: int, colour: int, fill: bool = False
    ) -> None:
        for i in self._indices:
            self._planes[i].rect(x, y, width, height, self._part(colour, i), fill)

    def fill_rect(self, x: int, y: int, width: int, height: int, colour: int) -> None:
        self.rect(x, y, width, height, colour, True)

    def ellipse(
        self,
        x: int,
        y: int,
        x_radius: int,
        y_radius: int,
        colour: int,
        fill: bool = False,
        quadrants: int = 15,
    ) -> None:
        if x_radius < 0 or y_radius < 0:  # `framebuf` may never return
            raise ValueError(f"radii {x_radius} and {y_radius}: give 0 or more")
        for i in self._indices:
            part = self._part(colour, i)
            self._planes[i].ellipse(x, y, x_radius, y_radius, part, fill, quadrants)

    def poly(self, x: int, y: int, points: "array[int]", colour: int, fill: bool = False) -> None:
        for i in self._indices:
            self._planes[i].poly(x, y, points, self._part(colour, i), fill)

    def scroll(self, x_step: int, y_step: int) -> None:
        for plane in self._planes:
            plane.scroll(x_step, y_step)

    def text(self, text: str, x: int, y: int, colour: int = WHITE) -> None:
        """One line in the built-in 6x10 font, with its top left corner at (x, y)."""
        from . import font  # 2 KB, which a program that draws no text is spared

        palettes = self._palettes((-1, colour), -1)
        for character in text:
            if x >= self._width:
                break
            if x > -font.WIDTH:
                glyph = font.glyph(character), font.WIDTH, font.HEIGHT, MONO_HLSB
                for i in self._indices:
                    self._planes[i].blit(glyph, x, y, _CLEAR, palettes[i])
            x += font.WIDTH

    def blit(
        self, source: "Any", x: int, y: int, key: int = -1, palette: "Sequence[int] | None" = None
    ) -> None:
        """Draw another canvas, leaving out the pixels of colour `key`.

        With a `palette` of colours, `source` is instead a `FrameBuffer` of up to 8 bits a pixel, or
        a tuple of the arguments that make one. The palette needs a colour for each of its values.
        """
        if isinstance(source, Canvas) == (palette is not None):
            raise ValueError("give a Canvas and no palette, or a FrameBuffer and a list of colours")
        if palette is not None:
            # Padded, because `framebuf` would read past the end of a short one.
            for i, colours in enumerate(self._palettes(palette, key, 256)):
                self._planes[i].blit(source, x, y, _CLEAR, colours)
        elif key < 0 and len(source._planes) <= len(self._planes):
            for i in self._indices:
                self._planes[i].blit(source._planes[i % len(source._planes)], x, y)
        else:
            for row in range(max(0, -y), min(source.height, self._height - y)):
                for column in range(max(0, -x), min(source.width, self._width - x)):
                    colour = source.pixel(column, row)
                    if colour != key:
                        self.pixel(x + column, y + row, colour)

    def blit_rgb(self, data: "Any", x: int, y: int, width: int, height: int) -> None:
        """Draw rows of red, green and blue bytes, as Pillow's `tobytes` gives them."""
        if len(data) != 3 * width * height:
            raise ValueError(f"{width}x{height} takes {3 * width * height} bytes, not {len(data)}")
        left, right = max(0, -x), min(width, self._width - x)
        count = right - left
        data = memoryview(data)
        for row in range(max(0, -y), min(height, self._height - y) if count > 0 else 0):
            source = 3 * (row * width + left)
            target = (y + row) * self._stride + x + left
            if len(self._planes) == 1:
                for at in range(count):
                    self._bytes[0][target + at] = max(data[source + 3 * at : source + 3 * at + 3])
                continue
            # Seen as a column with a stride of 3, one colour of a row is copied in C.
            for i in self._indices:
                column = FrameBuffer(self._bytes[i][target:], 1, count, GS8)
                column.blit((data[source + i :], 1, count, GS8, 3), 0, 0)

    def _part(self, colour: int, plane: int) -> int:
        if not isinstance(colour, int) or not 0 <= colour <= WHITE:
            raise ValueError(f"{colour!r} is not a colour: give 0xRRGGBB")
        if len(self._planes) == 1:
            return max(colour >> 16, colour >> 8 & 0xFF, colour & 0xFF)
        return colour >> 16 - 8 * plane & 0xFF

    def _palettes(self, colours: "Sequence[int]", key: int, size: int = 2) -> "list[FrameBuffer]":
        palettes = [FrameBuffer(bytearray(2 * size), size, 1, RGB565) for _ in self._indices]
        for index, colour in enumerate(colours):
            for i in self._indices:
                palettes[i].pixel(index, 0, _CLEAR if colour == key else self._part(colour, i))
        return palettes
