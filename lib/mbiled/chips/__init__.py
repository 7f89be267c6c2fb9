"""What the datasheets say of each chip: limits, registers and commands. No I/O."""

from .. import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .chip import Chip

# Each is a module of this package with a `CHIP`, imported only when a panel names it.
NAMES = ("mbi5153",)


def find(name: object) -> "Chip":
    module = "mbiled.chips." + check.choice("chip", name, NAMES)
    chip: Chip = __import__(module, None, None, ("CHIP",)).CHIP
    return chip
