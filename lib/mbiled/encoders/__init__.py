"""From the canvas to what the chips are sent: pixel map, gamma and transposition.

The inner loops exist three times. `plain` is the reference and runs anywhere; `viper` has the same
functions for any MicroPython with a native emitter, and a faster way for RGB panels; `thumb`
replaces that faster way with ARM assembly. docs/architecture.md explains the method.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_THUMB_ARCHITECTURES = range(4, 9)  # armv6m to armv7emdp, as .mpy files number them


def fastest() -> "Any":
    """The best module of inner loops for this interpreter and processor."""
    architecture = getattr(sys.implementation, "_mpy", 0) >> 10 & 0xF
    if sys.implementation.name != "micropython" or not architecture:
        name = "plain"
    else:
        name = "thumb" if architecture in _THUMB_ARCHITECTURES else "viper"
    return __import__("mbiled.encoders." + name, None, None, ("gather",))
