"""Chipone ICND2153. See docs/chips/icn2053.md."""

from .icn205x import Icn205x

CHIP = Icn205x(
    "icnd2153",
    evidence="no datasheet; modelled as the FM6353, which a working driver treats as the same chip",
    words=(0x1F70, 0x6707, 0x40F7, 0x0040, 0x0008),
    depth_bits=14,
)
