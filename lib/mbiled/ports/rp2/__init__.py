"""The RP2040 and RP2350: PIO makes the waveforms, and DMA feeds it.

The buses and their programs are the same under both interpreters. Below them is `hardware` for
MicroPython, or `circuitpython`.
"""

from ...compat import IS_MICROPYTHON
from ..wires import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ...board import Board

__all__ = ["Wires", "bus", "system_hz"]


if IS_MICROPYTHON:
    import machine

    def system_hz() -> int:
        return machine.freq()

else:
    import microcontroller

    def system_hz() -> int:
        return microcontroller.cpu.frequency


def bus(kind: str, board: "Board", lanes: int) -> "Any":
    return __import__("mbiled.ports.rp2." + kind, None, None, ("BUS",)).BUS(board, lanes)
