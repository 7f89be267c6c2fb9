"""Adafruit Blinka on a Raspberry Pi or an FT232H: SPI for one lane, single pins for the rest."""

from ..host import processor
from ..wires import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...board import Board

__all__ = ["Wires", "bus", "system_hz"]

# Estimates, on the slow side: a system call for each change, or five USB transfers.
_PIN_CHANGES_HZ = {"raspberrypi": 50_000, "ft232h": 500}


def system_hz() -> int:
    """A cycle here is one change of one pin."""
    return _PIN_CHANGES_HZ[processor()]


def bus(kind: str, board: "Board", lanes: int) -> "Any":
    return __import__("mbiled.ports.blinka." + kind, None, None, ("BUS",)).BUS(board, lanes)
