"""The panel's pins moved one at a time: slow, but independent of any other hardware."""

from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..board import Board


class Wires:
    """Making one takes the control pins and sets them low.

    A call to a pin takes microseconds, which meets every set-up and hold time of these chips.
    """

    def __init__(self, board: "Board") -> None:
        self._gclk = Pin(board.gclk, Pin.OUT, value=0)
        self._dclk = Pin(board.dclk, Pin.OUT, value=0)
        self._le = Pin(board.le, Pin.OUT, value=0)

    def command(self, le_clocks: int) -> None:
        self._clock()  # with LE low, to part this from whatever went before
        self._le.value(1)
        for _ in range(le_clocks):
            self._clock()
        self._le.value(0)

    def _clock(self) -> None:
        self._dclk.value(1)
        self._dclk.value(0)
