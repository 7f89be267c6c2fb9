"""MicroPython's `machine` on the RP2040, over the emulated registers."""

from types import SimpleNamespace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from . import MockBoard

_GPIO_CTRL = 0x4001_4004  # + 8 x pin
_SIO_OUT_SET, _SIO_OUT_CLEAR, _SIO_OE_SET = 0xD000_0014, 0xD000_0018, 0xD000_0024
_FUNCTION_SIO = 5


def select_function(board: "MockBoard", pin: int, function: int) -> None:
    board.write(_GPIO_CTRL + 8 * pin, function)


def module(board: "MockBoard") -> SimpleNamespace:
    class Pin:
        OUT = 1

        def __init__(
            self, number: int, mode: int | None = None, *, value: int | None = None
        ) -> None:
            board.call()
            if number not in range(30):
                raise ValueError("invalid pin")
            self.number = number
            if mode is not None:
                if mode != Pin.OUT:
                    raise NotImplementedError("the mock has only outputs")
                if value is not None:
                    self._drive(value)
                board.write(_SIO_OE_SET, 1 << number)
                select_function(board, number, _FUNCTION_SIO)

        def value(self, level: int) -> None:
            board.call()
            self._drive(level)

        def _drive(self, level: int) -> None:
            board.write(_SIO_OUT_SET if level else _SIO_OUT_CLEAR, 1 << self.number)

    return SimpleNamespace(Pin=Pin, freq=lambda: board.mcu.system_hz)
