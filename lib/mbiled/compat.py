"""What differs between MicroPython, CircuitPython and CPython, settled once.

The clock has MicroPython's functions everywhere: ticks wrap, so compare them with `ticks_diff`.
"""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = [
    "IS_CIRCUITPYTHON",
    "IS_MICROPYTHON",
    "async_sleep_ms",
    "every_nth",
    "mem_free",
    "sleep_ms",
    "sleep_us",
    "ticks_add",
    "ticks_diff",
    "ticks_ms",
    "ticks_us",
]

IS_MICROPYTHON = sys.implementation.name == "micropython"
IS_CIRCUITPYTHON = sys.implementation.name == "circuitpython"

if IS_MICROPYTHON:
    from time import sleep_ms, sleep_us, ticks_add, ticks_diff, ticks_ms, ticks_us
else:
    import time

    _PERIOD = 1 << 29  # that of CircuitPython's `supervisor.ticks_ms`

    def ticks_us() -> int:
        return time.monotonic_ns() // 1000 % _PERIOD

    def ticks_add(ticks: int, delta: int) -> int:
        return (ticks + delta) % _PERIOD

    def ticks_diff(end: int, start: int) -> int:
        span = (end - start) % _PERIOD
        return span if span < _PERIOD // 2 else span - _PERIOD

    def sleep_ms(milliseconds: int) -> None:
        time.sleep(max(0, milliseconds) / 1000)

    if IS_CIRCUITPYTHON:
        from microcontroller import delay_us
        from supervisor import ticks_ms

        def sleep_us(microseconds: int) -> None:
            delay_us(max(0, microseconds))  # `time.sleep` counts whole milliseconds

    else:

        def ticks_ms() -> int:
            return time.monotonic_ns() // 1_000_000 % _PERIOD

        def sleep_us(microseconds: int) -> None:
            time.sleep(max(0, microseconds) / 1_000_000)


def async_sleep_ms(milliseconds: int) -> "Any":
    """To be awaited. On CircuitPython, asyncio is a library that has to be installed."""
    import asyncio

    if hasattr(asyncio, "sleep_ms"):
        return asyncio.sleep_ms(milliseconds)
    return asyncio.sleep(milliseconds / 1000)


def every_nth(data: "Any", step: int) -> bytes:
    """`data[::step]`, which only CPython can slice. MicroPython has `framebuf` for the purpose."""
    if IS_CIRCUITPYTHON:
        from ulab import numpy

        np: Any = numpy  # its stub lacks `frombuffer`
        return bytes(np.frombuffer(data, dtype=np.uint8)[::step].flatten().tobytes())
    return bytes(data[::step])


def mem_free() -> int:
    """Free bytes of heap. A computer has more than any panel needs."""
    return int(gc.mem_free()) if hasattr(gc, "mem_free") else 1 << 29
