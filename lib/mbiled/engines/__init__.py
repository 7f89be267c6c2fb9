"""Engines get frames into one family of chips, through whichever port the board has."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ..board import Board
    from ..colour import Colour
    from ..panel import Panel
    from ..scheduler import Scheduler


class Engine:
    """What the scheduler drives. Making one checks everything, allocates little, drives nothing.

    `load` and `swap` allocate nothing, unless they have to restart the hardware.
    """

    heap_bytes: int  # what `start` will allocate
    module_bytes = 0  # the part of that which smaller modules would save
    depth_bits: int
    refresh_hz: float
    frame_rate_limit_hz: float
    registers: "dict[int, Any]"

    def __init__(
        self, panel: "Panel", board: "Board", settings: "dict[str, Any]", port: "Any"
    ) -> None:
        raise NotImplementedError

    def start(self) -> None:
        """Allocate the buffers, then take the hardware and leave the panel dark."""
        raise NotImplementedError

    def configure(self, settings: "dict[str, Any]") -> None:
        """Use these from the next frame on, or raise ConfigError and change nothing."""
        raise NotImplementedError

    def load(self, source: "bytearray | array[int]", colour: "Colour", refresh: bool) -> None:
        """Send a frame, not yet to be shown. With `refresh`, rewrite the registers too."""
        raise NotImplementedError

    def swap(self) -> None:
        """Have the loaded frame shown as soon as it can be, without waiting for that."""
        raise NotImplementedError

    def busy(self) -> bool:
        """Whether anything is still on its way. Raises HardwareError once that takes too long."""
        raise NotImplementedError

    def recover(self) -> None:
        """Get to a known state from any other, such as half a frame."""
        raise NotImplementedError

    def controls(self, scheduler: "Scheduler") -> "Any":
        """What `Display.chip` gives: the commands that only this family has."""
        raise NotImplementedError

    def close(self) -> None:
        """Leave the panel dark, and give the hardware back."""
        raise NotImplementedError


def find(panel: "Panel") -> "type[Engine]":
    module = __import__("mbiled.engines." + panel.chip.engine, None, None, ("ENGINE",))
    engine: type[Engine] = module.ENGINE
    return engine
