"""Says why no port fits, and what to do. Loaded only then."""

from ..errors import HardwareError
from . import OLDEST, PORTS, processor_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..board import Board

_TITLES = {"micropython": "MicroPython", "circuitpython": "CircuitPython", "cpython": "CPython"}


def explain(
    board: "Board", interpreter: str, version: "tuple[Any, ...]", machine: str
) -> HardwareError:
    processor, title = processor_of(machine), _TITLES.get(interpreter, interpreter)
    if "cpython" in PORTS[board.processor] and interpreter != "cpython":
        return HardwareError(
            f"board {board.name} is for a computer with Blinka, and this is {title} on {machine}:"
            " choose another; mbiled list shows them"
        )
    if processor not in PORTS:
        cure = "run it on the board, or try mbiled sim"
        if " with " in machine:  # a board, but not one of ours
            cure = "mbiled runs on the RP2040, RP2350, ESP32 and ESP32-S3"
        return HardwareError(
            f"board {board.name} needs MicroPython on an {board.processor.upper()}, and this is"
            f" {title} on {machine}: {cure}"
        )
    if interpreter not in PORTS[processor]:
        return HardwareError(
            f"{title} cannot drive a panel from an {processor.upper()}: flash MicroPython"
            f" {oldest('micropython')} or later, from micropython.org"
        )
    if processor != board.processor:
        return HardwareError(
            f'board {board.name} is for the "{board.processor}", and this is a {machine}: choose a'
            f' board whose "processor" is "{processor}"; mbiled list shows them'
        )
    found = _dotted(version[: len(OLDEST[interpreter])])
    return HardwareError(f"{title} {found} is too old: flash {oldest(interpreter)} or later")


def oldest(interpreter: str) -> str:
    return _dotted(OLDEST[interpreter])


def _dotted(version: "tuple[Any, ...]") -> str:
    return ".".join([str(part) for part in version])
