"""From the canvas to what the chips are sent: pixel map, gamma and transposition.

The inner loops exist four times. `plain` is the reference and runs anywhere; `viper` has the same
functions for any MicroPython with a native emitter, and a faster way for RGB panels; `thumb`
replaces that faster way with ARM assembly; `bulk` is for CircuitPython. docs/architecture.md
explains the method.
"""

import sys

from ..compat import IS_CIRCUITPYTHON, IS_MICROPYTHON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_THUMB_ARCHITECTURES = range(4, 9)  # armv6m to armv7emdp, as .mpy files number them


def fastest() -> "Any":
    """The best inner loops for this interpreter and processor."""
    if IS_CIRCUITPYTHON:
        return _load("bulk").Loops()
    architecture = getattr(sys.implementation, "_mpy", 0) >> 10 & 0xF
    if not IS_MICROPYTHON or not architecture:
        return _load("plain")
    return _load("thumb" if architecture in _THUMB_ARCHITECTURES else "viper")


def _load(name: str) -> "Any":
    return __import__("mbiled.encoders." + name, None, None, ("__name__",))
