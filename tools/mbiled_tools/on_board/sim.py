"""The board's half of `mbiled sim`: show one picture."""

from array import array

import mbiled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def show(path: str, is_deep: bool, settings: "dict[str, Any]") -> None:
    display = mbiled.open(**settings)
    with open(path, "rb") as file:
        if is_deep:
            display.show(array("H", file.read()))
        else:
            for y in range(display.height):
                display.blit_rgb(file.read(3 * display.width), 0, y, display.width, 1)
            display.show()
    print(display.refresh_hz)
