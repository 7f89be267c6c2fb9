"""The only code that touches hardware. A port is a package that knows no chip, and has:

system_hz()                the clock that its cycles count
bus(kind, board, lanes)    what `buses/<kind>.pyi` describes
Wires(board)               the same pins, moved one at a time
"""

import sys

from ..errors import HardwareError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..board import Board

OLDEST_MICROPYTHON = (1, 26)


def find(board: "Board") -> "Any":
    runtime = sys.implementation
    if runtime.name != "micropython" or sys.platform != "rp2":
        raise HardwareError(
            f"board {board.name} needs MicroPython on an RP2040, and this is {runtime.name} on"
            f" {sys.platform}: run it on the board, or try mbiled sim"
        )
    if runtime.version[:2] < OLDEST_MICROPYTHON:
        raise HardwareError(
            f"MicroPython {runtime.version[0]}.{runtime.version[1]} is too old: flash 1.26 or later"
        )
    return __import__("mbiled.ports.rp2", None, None, ("Wires",))
