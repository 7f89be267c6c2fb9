"""Panel files that the tools write."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from mbiled import ConfigError, pixelmap
from mbiled.chips.spwm import SpwmChip
from mbiled.encoders import plain
from mbiled.panel import Panel
from mbiled.timing import Timing

from .emulator.mcu import SYSTEM_HZ

_LINE_LENGTH = 100


def fault(data: dict[str, Any]) -> str | None:
    """Why no board could open this scanning panel, whatever its pins and memory."""
    try:
        panel = Panel(data)
        assert isinstance(panel.chip, SpwmChip)
        Timing(panel.chip, panel, data["settings"], SYSTEM_HZ)
        pixelmap.build(plain, panel, range(panel.chips * panel.chip.outputs), panel.groups)
    except ConfigError as error:
        return str(error).removeprefix("panel (dict): ")
    return None


def register_setting(rgb: Sequence[int]) -> str | list[str]:
    texts = [f"0x{word:04X}" for word in rgb]
    return texts[0] if len(set(texts)) == 1 else texts


def write(data: dict[str, Any], path: Path) -> None:
    path.write_text(_layout(data, "") + "\n", newline="\n")


def _layout(value: Any, indent: str, key: str = "") -> str:
    """As a person would type it: on one line where it fits."""
    line = indent + key + json.dumps(value)
    if not isinstance(value, dict | list) or (indent and len(line) < _LINE_LENGTH):
        return line
    if isinstance(value, dict):
        parts = [_layout(each, indent + "  ", f"{json.dumps(n)}: ") for n, each in value.items()]
    else:
        parts = [_layout(each, indent + "  ") for each in value]
    opening, closing = "{}" if isinstance(value, dict) else "[]"
    return f"{indent}{key}{opening}\n" + ",\n".join(parts) + f"\n{indent}{closing}"
