"""MicroPython on the RP2040: PIO makes the waveforms, and DMA feeds it."""

import machine

from ..wires import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...board import Board

__all__ = ["Wires", "bus", "system_hz"]


def system_hz() -> int:
    return machine.freq()


def bus(kind: str, board: "Board", lanes: int) -> "Any":
    return __import__("mbiled.ports.rp2." + kind, None, None, ("BUS",)).BUS(board, lanes)
