"""Chip and panel models. They see only pins, and take no constant from the driver."""

from typing import TYPE_CHECKING

from ..captures import Capture
from . import spwm
from .verdict import Verdict

if TYPE_CHECKING:
    from mbiled.panel import Panel

_JUDGES = dict.fromkeys(spwm.CHIPS, spwm.judge)


def judge(capture: Capture, panel: "Panel") -> Verdict:
    """What the panel would light, and which of its chips' rules were broken."""
    return _JUDGES[panel.chip.name](capture, panel)
