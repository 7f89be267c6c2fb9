"""FM6353. See docs/chips/icn2053.md."""

from .icn205x import Icn205x

CHIP = Icn205x(
    "fm6353",
    evidence="no datasheet; modelled as the ICN2053, with the words and depth of a working driver",
    words=(0x1F70, 0x6707, 0x40F7, 0x0040, 0x0008),
    depth_bits=14,
)
