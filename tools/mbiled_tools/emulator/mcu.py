"""An RP2040 in rp2040py, stepped so that every PIO edge falls on its exact cycle."""

from array import array
from collections.abc import Callable
from typing import Any

import numpy as np
from rp2040py import ConsoleLogger, GPIOPinState, LogLevel, Simulator
from rp2040py.peripherals.pio_registers import WaitType

from ..captures import Capture, Signal

SYSTEM_HZ = 125_000_000
_LONGEST_STEP_CYCLES = 1 << 24


class Mcu:
    """The peripherals and the clock. Whoever plays the CPU calls `run` as time passes."""

    def __init__(self, system_hz: int = SYSTEM_HZ) -> None:
        self.chip: Any = Simulator().rp2040
        self.chip.logger = ConsoleLogger(LogLevel.ERROR)
        self.system_hz = system_hz
        self.on_progress: Callable[[float], None] | None = None
        self._edges = [self._record(gpio) for gpio in self.chip.gpio]

    @property
    def now_ns(self) -> float:
        return float(self.chip.clock.nanos)

    def run(self, cycles: int) -> None:
        """Let PIO, DMA and the timers run."""
        tick, cycle_ns = self.chip.clock.tick, 1e9 / self.system_hz
        blocks = [block for block in self.chip.pio if not block.stopped]
        # DMA that the CPU has just started may wake a stalled machine, which moves pins at once.
        tick(0)
        for block in self.chip.pio:
            block.check_changed_pins()
        # One block signals another through a pin; within a block there are IRQ flags.
        machines = (
            [m for block in blocks for m in block.machines if m.enabled] if blocks[1:] else []
        )
        while cycles > 0:
            step = min(cycles, _LONGEST_STEP_CYCLES)
            for block in blocks:  # they count in 256ths of a cycle
                due = (block.next_due_fp - block.cycle_fp + 255) >> 8
                if due < step:
                    step = max(due, 1)
            tick(step * cycle_ns)
            for block in blocks:
                block.advance(step)
            if machines:
                self._read_back(machines)
            cycles -= step
        if self.on_progress:
            self.on_progress(self.now_ns)

    def run_us(self, microseconds: float) -> None:
        self.run(round(microseconds * self.system_hz / 1e6))

    def watch(self, pin: int, on_edge: Callable[[bool], None]) -> None:
        """For a model that has to answer while the program runs."""
        high = GPIOPinState.HIGH

        def on_change(state: GPIOPinState, before: GPIOPinState) -> None:
            if state is high or before is high:
                on_edge(state is high)

        self.chip.gpio[pin].add_listener(on_change)

    def level(self, pin: int) -> bool:
        return self.chip.gpio[pin].value is GPIOPinState.HIGH

    def drive(self, pin: int, level: bool) -> None:
        """Set an input from outside."""
        self.chip.gpio[pin].set_input_value(level)

    def capture(self, pins: dict[str, int]) -> Capture:
        """Everything since power-up. A pin that nothing drives counts as low."""
        signals = {name: Signal(0, np.array(self._edges[pin])) for name, pin in pins.items()}
        return Capture(signals, self.now_ns)

    def _read_back(self, machines: list[Any]) -> None:
        """A real pad's input follows its output, which rp2040py leaves out."""
        for machine in machines:
            if machine.waiting and machine.wait_type == WaitType.PIN:
                gpio = self.chip.gpio[machine.wait_index]
                if gpio.output_enable and gpio.input_value != self.level(machine.wait_index):
                    gpio.set_input_value(self.level(machine.wait_index))

    def _record(self, gpio: Any) -> "array[float]":
        edges: array[float] = array("d")
        append, clock, high = edges.append, self.chip.clock, GPIOPinState.HIGH

        def on_change(state: GPIOPinState, before: GPIOPinState) -> None:
            if state is high or before is high:
                append(clock.nanos)

        gpio.add_listener(on_change)
        return edges
