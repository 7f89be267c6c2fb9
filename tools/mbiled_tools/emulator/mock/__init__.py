"""A board without firmware: the driver runs under CPython, and all below it in rp2040py."""

import contextlib
import io
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from ..mcu import SYSTEM_HZ, Mcu
from ..native import Emitters
from . import machine, rp2350, runtime
from .dma import Controller
from .pio import Pio
from .sandbox import Sandbox

# Python itself takes no emulated time here, so each call into the firmware is charged this. It is
# set so that frames come no faster than on real firmware, which a test checks.
CALL_CYCLES = 5000
PICO_HEAP_BYTES = 170_000  # what a Pico has free with the driver's code loaded
# What each build of the firmware calls its processor, and the number of its .mpy architecture.
_BUILDS = {"rp2040": ("RP2040", 4), "rp2350": ("RP2350", 7), "rp2350-riscv": ("RP2350-RISCV", 11)}


class MockBoard:
    """`mbiled` is the unchanged library, imported as this board would import it."""

    method = "driver under CPython; PIO, DMA and machine code in rp2040py"

    def __init__(
        self,
        files: dict[str, bytes] | None = None,
        system_hz: int | None = None,
        heap_free_bytes: int = PICO_HEAP_BYTES,
        version: tuple[int, int, int] = (1, 26, 0),
        build: str = "rp2040",
        pio_block: int = 0,
    ) -> None:
        """`pio_block` is one that must be able to run, as the emulator has only two."""
        is_rp2350 = build != "rp2040"
        self.mcu = Mcu(system_hz or (rp2350.SYSTEM_HZ if is_rp2350 else SYSTEM_HZ))
        self.heap_free_bytes = heap_free_bytes
        self.uptime_us = 0
        self.call_cycles: Callable[[], int] = lambda: CALL_CYCLES
        self.pio = rp2350.Pio(self, spare=1 if pio_block == 2 else 2) if is_rp2350 else Pio(self)
        self.dma = Controller(self, rp2350.Channel if is_rp2350 else None)
        if is_rp2350:
            self.method += ", as an RP2040 with the RP2350's clock and DMA bits"
        self.emitters = Emitters(self.mcu.run)
        file_system = runtime.Files(files or {})
        self.sandbox = Sandbox(self._modules(file_system, version, build))
        self.sandbox.builtins["open"] = file_system.open
        self.mbiled: Any = self.sandbox.load("mbiled")
        self._canvas_bytes = 0
        self.sandbox.load("mbiled.canvas").bytearray = self._canvas_buffer
        self.globals: dict[str, Any] = {"__builtins__": self.sandbox.builtins}

    def exec(self, source: str) -> str:
        """Run code as the REPL would, and return what it printed."""
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(source, self.globals)
        return printed.getvalue()

    def call(self) -> None:
        self.mcu.run(self.call_cycles())

    def mem_free(self) -> int:
        """Only the newest canvas counts. The driver adds up its other needs itself."""
        return self.heap_free_bytes - self._canvas_bytes

    def _modules(
        self, files: runtime.Files, version: tuple[int, int, int], build: str
    ) -> dict[str, Any]:
        name, architecture = _BUILDS[build]
        identity = "rp2", f"Mock with {name}", architecture
        return runtime.modules(self, self.emitters, files, version, *identity) | {
            "machine": machine.module(self),
            "rp2": SimpleNamespace(PIO=self.pio, StateMachine=self.pio.state_machine, DMA=self.dma),
        }

    def _canvas_buffer(self, size: int) -> bytearray:
        """`bytearray`, as the canvas's module sees it."""
        if size > self.heap_free_bytes:
            raise MemoryError
        self._canvas_bytes = size
        return bytearray(size)

    def sleep_us(self, microseconds: float) -> None:
        self.mcu.run_us(microseconds)

    def now_us(self) -> float:
        return self.mcu.now_ns / 1000

    def read(self, address: int) -> int:
        return int(self.mcu.chip.read_uint32(address))

    def write(self, address: int, value: int) -> None:
        self.mcu.chip.write_uint32(address, value)
