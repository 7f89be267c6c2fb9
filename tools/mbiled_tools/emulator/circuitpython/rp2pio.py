"""`rp2pio`, and the registers that `memorymap` reaches beside it, as in CircuitPython 10.2.

It shares the MicroPython mock's account of which words, machines and channels are taken.
"""

import errno
import struct
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..mock import rp2350
from ..mock.machine import select_function
from .checks import Options, check
from .pins import Pins

if TYPE_CHECKING:
    from ..mock import MockBoard

_PIO0, _PIO_STEP = 0x5020_0000, 0x10_0000
_CTRL, _FLEVEL, _TXF, _RXF, _INSTRUCTIONS = 0x00, 0x0C, 0x10, 0x20, 0x48
_CLKDIV, _EXECCTRL, _SHIFTCTRL, _INSTR, _PINCTRL = 0xC8, 0xCC, 0xD0, 0xD8, 0xDC
_PADS = {"rp2040": 0x4001_C004, "rp2350": 0x4003_8004}  # of GPIO 0
_DRIVE, _PULLS, _PULL_DOWN = 0x30, 0x0C, 0x04
_SET_PINS, _SET_PINDIRS = 0xE000, 0xE080
_FUNCTION_PIO0 = 6


class Rp2pio:
    def __init__(self, board: "MockBoard", pins: Pins, processor: str) -> None:
        self.board = board
        self.pins = pins
        self.machines: list[StateMachine] = []
        self._pads = _PADS[processor]

    def state_machine(self, program: Any, frequency: int, **keywords: Any) -> "StateMachine":
        self.board.call()
        options = Options(frequency, **keywords)
        code = memoryview(program).cast("B").cast("H").tolist()
        check(code, options)
        for pin in options.pins():
            self.pins.check_free(pin)
        machine = StateMachine(self, program, options, *self._place(program, len(code)))
        self.machines.append(machine)
        return machine

    def address_range(self, *, start: int, length: int) -> "AddressRange":
        return AddressRange(self, start, length)

    def register(self, address: int, value: int | None = None) -> int:
        """Read or write one of those that the driver has any business with."""
        board, (slot, offset) = self.board, divmod(address - _PIO0, _PIO_STEP)
        if 0 <= address - self._pads < 4 * 30:
            address += _PADS["rp2040"] - self._pads
        elif not 0 <= slot < len(board.pio.blocks) or offset >= _CLKDIV:
            raise AssertionError(f"unknown register 0x{address:08X}")
        elif offset == _CTRL and value is None:
            return sum(1 << number for number in self._taken(slot))
        elif offset == _FLEVEL or offset >= _TXF:
            address = board.pio.blocks[slot].base + offset
        else:
            raise AssertionError(f"PIO register 0x{offset:02X} is for rp2pio to change")
        if value is None:
            return board.read(address)
        board.write(address, value)
        return value

    def _taken(self, slot: int) -> set[int]:
        others = {number % 4 for number in self.board.pio.claimed_elsewhere if number // 4 == slot}
        return others | {machine.number for machine in self.machines if machine.block.slot == slot}

    def _place(self, program: Any, words: int) -> tuple[Any, int, int]:
        """Beside the same program if that is loaded; else as high as it fits."""
        loaded = [(m.block, m.offset) for m in self.machines if m.program is program]
        fresh = [
            (block, offset)
            for block in reversed(self.board.pio.blocks)
            for offset in range(32 - words, -1, -1)
            if block.used_words.isdisjoint(range(offset, offset + words))
        ]
        for block, offset in sorted(loaded, key=lambda place: place[0].slot) + fresh:
            if free := {0, 1, 2, 3} - self._taken(block.slot):
                return block, min(free), offset
        raise RuntimeError("All state machines in use")


class StateMachine:
    """It runs from the moment it is made. One with no pins only takes up room here."""

    def __init__(
        self, rp2pio: Rp2pio, program: Any, options: Options, block: Any, number: int, offset: int
    ) -> None:
        self._rp2pio = rp2pio
        self._board = rp2pio.board
        self.program, self.block, self.number, self.offset = program, block, number, offset
        self._code = memoryview(program).cast("B").cast("H").tolist()
        self._pins = options.pins()
        self._channel: Any = None
        self._has_completed = False
        self._format: tuple[int, bool] | None = None
        block.used_words.update(range(offset, offset + len(self._code)))
        rp2pio.pins.claimed.update(self._pins)
        self._is_emulated = bool(self._pins) and not isinstance(block, rp2350.SpareBlock)
        if self._is_emulated:
            self._start(options)

    def run(self, instructions: Any) -> None:
        self._check_alive()
        for instruction in memoryview(instructions).cast("B").cast("H"):
            self._write(_INSTR, instruction)

    def background_write(self, once: Any, *, swap: bool = False) -> None:
        self._check_alive()
        view = memoryview(once)
        if not self._channel:
            try:
                self._channel = self._board.dma()
            except OSError:
                raise OSError(errno.EIO) from None
            self._format = view.itemsize, swap
        if self._format != (view.itemsize, swap):
            raise ValueError("Mismatched data size or swap flag")
        if view.itemsize != 4 or self._channel.active():
            raise NotImplementedError("the mock sends 32-bit words, and queues no buffers")
        control = self._channel.pack_ctrl(
            inc_write=False, treq_sel=8 * self.block.slot + self.number, bswap=swap
        )
        fifo = self.block.base + _TXF + 4 * self.number
        self._channel.config(read=view, write=fifo, count=len(view), ctrl=control, trigger=True)
        self._has_completed = False

    @property
    def writing(self) -> bool:
        """True from the start, until a write has ended."""
        self._check_alive()
        if self._channel and not self._channel.active():
            self._has_completed = True
        return not self._has_completed

    def stop_background_write(self) -> None:
        self._check_alive()
        if self._channel:
            self._channel.active(False)
            self._channel.close()
        self._channel = None

    def deinit(self) -> None:
        rp2pio = self._rp2pio
        if self not in rp2pio.machines:
            return
        if self._is_emulated:
            self.block.machines[self.number].active(0)
        self.stop_background_write()
        rp2pio.machines.remove(self)
        if not any(m.program is self.program and m.block is self.block for m in rp2pio.machines):
            self.block.used_words -= set(range(self.offset, self.offset + len(self._code)))
        for pin in self._pins:
            rp2pio.pins.reset(pin)

    def _start(self, options: Options) -> None:
        board, block, offset = self._board, self.block, self.offset
        for address, word in enumerate(self._code, offset):
            board.write(block.base + _INSTRUCTIONS + 4 * address, word + offset * (word >> 13 == 0))
        slots = [-1] * 3
        slots[block.slot] = offset
        wrap = options.wrap % len(self._code)
        shifts = [options.auto_push, options.auto_pull]
        shifts += [options.in_shift_right, options.out_shift_right]
        shiftctrl = sum(flag << bit for bit, flag in enumerate(shifts, 16))
        shiftctrl |= options.push_threshold % 32 << 20 | options.pull_threshold % 32 << 25
        # The same call of the SDK as MicroPython makes: it empties the FIFOs, and restarts.
        machine = block.machines[self.number]
        machine.init([self.program, *slots, wrap << 12, shiftctrl, None, None, None])
        self._take_pins(options)
        self._write(_PINCTRL, _pinctrl(options))
        self._write(_CLKDIV, _divider_256ths(board.mcu.system_hz, options.frequency) << 8)
        machine.active(1)

    def _take_pins(self, options: Options) -> None:
        board, first_set, first_in = self._board, options.first_set_pin, options.first_in_pin
        high = options.initial_set_pin_state % (1 << options.set_pin_count)
        high = high << first_set.number if first_set else 0
        inputs = range(first_in.number, first_in.number + options.in_pin_count) if first_in else ()
        for pin in self._pins:
            self._write(_PINCTRL, 1 << 26 | pin << 5)
            self._write(_INSTR, _SET_PINS | high >> pin & 1)
            self._write(_INSTR, _SET_PINDIRS | (pin not in inputs))
            select_function(board, pin, _FUNCTION_PIO0 + self.block.index)
            pad = _PADS["rp2040"] + 4 * pin
            pull = _PULL_DOWN if pin in inputs and options.pull_in_pin_down else 0
            board.write(pad, board.read(pad) & ~(_DRIVE | _PULLS) | pull)  # 2 mA

    def _write(self, register: int, value: int) -> None:
        self._board.write(self.block.base + register + 0x18 * self.number, value)

    def _check_alive(self) -> None:
        self._board.call()
        if self not in self._rp2pio.machines:
            raise ValueError("Object has been deinitialized and can no longer be used.")


class AddressRange:
    def __init__(self, rp2pio: Rp2pio, start: int, length: int) -> None:
        self._rp2pio = rp2pio
        self._addresses = range(start, start + length)

    def __getitem__(self, where: slice) -> bytearray:
        return bytearray(struct.pack("<I", self._rp2pio.register(self._word(where))))

    def __setitem__(self, where: slice, data: bytes) -> None:
        self._rp2pio.register(self._word(where), *struct.unpack("<I", data))

    def _word(self, where: slice) -> int:
        self._rp2pio.board.call()
        addresses: Sequence[int] = self._addresses[where]
        if len(addresses) != 4 or addresses[0] % 4:
            raise RuntimeError("Unable to access unaligned IO register")
        return addresses[0]


def _pinctrl(options: Options) -> int:
    """The counts are set even where no pin is named, and then start from GPIO 0."""
    firsts = [options.first_out_pin, options.first_set_pin]
    firsts += [options.first_sideset_pin, options.first_in_pin]
    bases = sum(pin.number << 5 * index for index, pin in enumerate(firsts) if pin)
    counts = options.out_pin_count << 20 | options.set_pin_count << 26
    return bases | counts | bool(options.first_sideset_pin) << 29


def _divider_256ths(system_hz: int, frequency: int) -> int:
    """The remainder that it looks at is that of the divider, and not of the frequency."""
    divider = 256 * system_hz // (frequency or system_hz)
    if frequency > system_hz or divider >> 8 > 0x10000:
        raise ValueError("frequency out of range")
    return divider + (256 * system_hz % divider > 0)
