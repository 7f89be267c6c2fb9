"""Finds the inner loops that only some chips need, so that no other board loads them."""

from .. import encoders
from ..compat import IS_CIRCUITPYTHON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def loops(job: str) -> "Any":
    """The module `viper_<job>` where there is a native emitter, else its twin `plain_<job>`."""
    if IS_CIRCUITPYTHON and job == "serial":
        from .bulk_serial import Loops

        return Loops()
    name = getattr(encoders.fastest(), "__name__", "")
    kind = "viper" if name[-5:] in ("viper", "thumb") else "plain"
    return __import__(f"mbiled.encoders.{kind}_{job}", None, None, ("TYPE_CHECKING",))
