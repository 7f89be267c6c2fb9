"""Finds the inner loops that only some chips need, so that no other board loads them."""

from .. import encoders

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def loops(job: str) -> "Any":
    """The module `viper_<job>` where there is a native emitter, else its twin `plain_<job>`."""
    kind = "viper" if encoders.fastest().__name__[-5:] in ("viper", "thumb") else "plain"
    return __import__(f"mbiled.encoders.{kind}_{job}", None, None, ("TYPE_CHECKING",))
