"""Macroblock MBI5051. See docs/chips/mbi5051.md."""

from .mbi505x import member

CHIP = member("mbi5051", scan_bits=3, section_gclks=(1024, 1024))
