"""MicroPython on the ESP32 and ESP32-S3. Experimental: see docs/esp32.md."""

import sys

from .. import processor_of, wires
from . import pins

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...board import Board

__all__ = ["Wires", "bus", "system_hz"]

SLEEP_OVERHEAD_US = 5  # what sleep_us takes off, for the time that a call is expected to take

_IS_S3 = processor_of(sys.implementation._machine) == "esp32s3"


class Wires(wires.Wires):
    def __init__(self, board: "Board") -> None:
        pins.check(board)
        super().__init__(board)


def system_hz() -> int:
    """What the parallel output divides down. It does not follow the processor's clock."""
    return 160_000_000 if _IS_S3 else 40_000_000


def bus(kind: str, board: "Board", lanes: int) -> "Any":
    pins.check(board)
    return __import__("mbiled.ports.esp32." + kind, None, None, ("BUS",)).BUS(board, lanes)
