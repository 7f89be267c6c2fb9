"""MicroPython's `machine` on the RP2040, over the emulated registers."""

from types import SimpleNamespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import MockBoard

_GPIO_CTRL = 0x4001_4004  # + 8 x pin
_SIO_OUT_SET, _SIO_OUT_CLEAR, _SIO_OE_SET = 0xD000_0014, 0xD000_0018, 0xD000_0024
_SIO_IN, _SIO_OE_CLEAR = 0xD000_0004, 0xD000_0028
PAD = 0x4001_C004  # + 4 x pin
_INPUT_ENABLE = 1 << 6
_FUNCTION_SIO = 5


def select_function(board: "MockBoard", pin: int, function: int) -> None:
    board.write(PAD + 4 * pin, board.read(PAD + 4 * pin) | _INPUT_ENABLE)
    board.write(_GPIO_CTRL + 8 * pin, function)


def module(board: "MockBoard") -> SimpleNamespace:
    class Pin:
        IN, OUT = 0, 1
        PULL_UP, PULL_DOWN = 1, 2

        def __init__(
            self,
            number: int,
            mode: int | None = None,
            pull: int | None = None,
            *,
            value: int | None = None,
        ) -> None:
            board.call()
            if number not in range(30):
                raise ValueError("invalid pin")
            if mode not in (None, Pin.IN, Pin.OUT):
                raise NotImplementedError(f"the mock has no pin mode {mode}")
            self.number = number
            if mode is not None:
                if value is not None:
                    self._drive(value)
                board.write(_SIO_OE_SET if mode == Pin.OUT else _SIO_OE_CLEAR, 1 << number)
                select_function(board, number, _FUNCTION_SIO)
                pulls = (pull == Pin.PULL_UP) << 3 | (pull == Pin.PULL_DOWN) << 2
                board.write(PAD + 4 * number, board.read(PAD + 4 * number) & ~0b1100 | pulls)

        def value(self, level: int | None = None) -> int | None:
            board.call()
            if level is None:
                return board.read(_SIO_IN) >> self.number & 1
            self._drive(level)
            return None

        def _drive(self, level: int) -> None:
            board.write(_SIO_OUT_SET if level else _SIO_OUT_CLEAR, 1 << self.number)

    return SimpleNamespace(Pin=Pin, freq=lambda: board.mcu.system_hz)
