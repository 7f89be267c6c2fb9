"""What the datasheets say of each chip: limits, registers and commands. No I/O.

A module that is named after a part number has a `CHIP`, and is imported when a panel names it.
"""

import os

from .. import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chip import Chip


def names() -> "list[str]":
    stems = [name.split(".")[0] for name in os.listdir(__file__.rsplit("__init__", 1)[0][:-1])]
    return sorted(set([stem for stem in stems if stem[-4:].isdigit()]))


def find(name: object) -> "Chip":
    module = "mbiled.chips." + check.choice("chip", name, names())
    chip: Chip = __import__(module, None, None, ("CHIP",)).CHIP
    return chip
