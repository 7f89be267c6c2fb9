"""MicroPython on the RP2040: PIO makes the waveforms, and DMA feeds it."""

import machine

from ..wires import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...board import Board
    from .. import ScanBus

__all__ = ["Wires", "scan_bus", "system_hz"]


def system_hz() -> int:
    return machine.freq()


def scan_bus(board: "Board", lanes: int) -> "ScanBus":
    from .scan import PioScanBus

    return PioScanBus(board, lanes)
