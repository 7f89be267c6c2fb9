"""Chipone ICN2053. See docs/chips/icn2053.md."""

from .icn205x import Icn205x

CHIP = Icn205x(
    "icn2053",
    evidence="no datasheet; modelled from a capture of a working panel, which the model decodes",
    words=(0x1F70, 0xFFFF, 0x40F3, 0x0000, 0x0000),
    depth_bits=16,
)
