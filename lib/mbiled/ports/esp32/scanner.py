"""Runs the ring, parks it, and sees to it that it turns."""

from time import sleep_us, ticks_diff, ticks_ms

import machine
from machine import Pin, mem32

from ...errors import HardwareError, StallError
from . import gpio, loan
from .loan import ADDRESS_MASK
from .ring import PARK_BYTES, Ring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ...board import Board
    from ...timing import Timing

_SLOWEST_CPU_HZ = 80_000_000  # below it the PLL is off, and with it the output's clock
_SPARE_MS = 20
_SLEEP_OVERHEAD_US = 5  # what sleep_us takes off, for the time that a call is expected to take
_LOOKS_AFTER_TIMEOUT = 32


class Scanner:
    def __init__(self, board: "Board", peripheral: "Any") -> None:
        self._board = board
        self._peripheral = peripheral  # the module `lcd_cam` or `i2s`
        self._pins = (board.gclk,) + board.address
        self._lender: machine.I2S | None = None
        self._output: Any = None
        self._is_running = False
        self._stall: StallError | None = None
        # Bound here, because that allocates.
        self._tests = self._is_parked, self._gclk_is_high, self._gclk_is_low

    def start(self, timing: "Timing") -> None:
        """Parked. LE and DCLK must be low: the first lane toggles meanwhile."""
        board, peripheral = self._board, self._peripheral
        if machine.freq() < _SLOWEST_CPU_HZ:
            raise HardwareError(
                f"the processor runs at {machine.freq() // 1_000_000} MHz, which leaves no clock"
                " for GCLK: call machine.freq(240_000_000)"
            )
        self._plan_waits(timing)
        self._ring = ring = Ring(timing, peripheral.SAMPLE_BYTES)
        gpio.lower(self._pins)
        self._gclk = Pin(board.gclk)
        self._lender = loan.take(ring.buffer_count, board.lanes[0])
        gpio.lower(board.lanes[:1])
        output = peripheral.Output()
        output.stop_dma()
        ring.build(loan.buffers(ring.buffer_count, output.link_register, peripheral.DMA_MEMORY))
        self._output = output
        output.start(ring.park, timing.gclk_cycles // 2)
        for bit, pin in enumerate(self._pins):
            gpio.route(board.processor, pin, peripheral.FIRST_SIGNAL + bit)
        self._is_running = True

    def check(self) -> None:
        """Raise StallError unless GCLK moves on its pin."""
        self._check_owner()
        self._await(self._tests[1], "GCLK stayed low")
        self._await(self._tests[2], "GCLK stayed high")

    def park(self) -> None:
        """Return with GCLK low at the end of a scan, once the last latch has reached the SRAM."""
        self._check_owner()
        self._ring.close_park()
        sleep_us(self._before_park_us)
        self._ring.divert()
        self._await(self._tests[0], "no scan ended")

    def release(self) -> None:
        """Return once the first line has begun, so that no latch can fall in the long gap."""
        self._check_owner()
        self._ring.release()
        self._await(self._tests[1], "GCLK stayed low")

    def stop(self) -> None:
        """From any state. If it can, at the end of a scan, so that no pulse is cut short."""
        if self._is_running:
            try:
                self.park()
            except StallError:
                pass
        self._is_running = False
        gpio.lower(self._pins)
        if self._output and self._is_ours():
            self._output.stop()
        self._output = self._stall = None
        if self._lender:
            self._lender.deinit()
        self._lender = None

    def _plan_waits(self, timing: "Timing") -> None:
        dead_cycles = timing.dead_high_cycles + timing.dead_low_cycles
        flush_cycles = (timing.gclks_before_vsync + 1) * timing.gclk_cycles + dead_cycles
        # Just after a release, the park may still be the descriptor in hand.
        leaving_cycles = PARK_BYTES * timing.gclk_cycles
        cycles_per_us = timing.system_hz // 1_000_000
        self._before_park_us = max(flush_cycles, leaving_cycles) // cycles_per_us + 1
        self._before_park_us += _SLEEP_OVERHEAD_US
        # Three lines stand for the drain and the FIFOs.
        longest_cycles = (2 * timing.scan_lines + 3) * timing.line_cycles
        self._timeout_ms = 2 * longest_cycles // cycles_per_us // 1000 + _SPARE_MS

    def _await(self, is_done: "Callable[[], bool]", complaint: str) -> None:
        start_ms = ticks_ms()
        looks = _LOOKS_AFTER_TIMEOUT  # a flash write may have held up the processor, but not DMA
        while not is_done():
            if ticks_diff(ticks_ms(), start_ms) > self._timeout_ms:
                looks -= 1
                if not looks:
                    raise self._stalled(f"{complaint} for {self._timeout_ms} ms")

    def _check_owner(self) -> None:
        if self._stall:
            raise self._stall
        if not self._is_ours():  # and nor is the memory, so it must not be written to
            raise self._stalled("another driver has taken its DMA channel")

    def _stalled(self, seen: str) -> StallError:
        refused, ran_dry = self._output.errors()
        flags = ", descriptor error" * bool(refused) + ", FIFO ran dry" * bool(ran_dry)
        self._stall = StallError(
            f"the scan is not turning: {seen} (GPIO {self._board.gclk}, descriptor"
            f" 0x{mem32[self._output.descriptor_register] & 0xFFFF_FFFF:08X}{flags}). See that"
            ' nothing else uses I2S 1 or drives that pin, or try "speed": "safe"'
        )
        return self._stall

    def _is_ours(self) -> bool:
        return not (mem32[self._output.link_register] ^ self._ring.park) & ADDRESS_MASK

    def _is_parked(self) -> bool:
        return not (mem32[self._output.descriptor_register] ^ self._ring.park) & ADDRESS_MASK

    def _gclk_is_high(self) -> bool:
        return bool(self._gclk.value())

    def _gclk_is_low(self) -> bool:
        return not self._gclk.value()
