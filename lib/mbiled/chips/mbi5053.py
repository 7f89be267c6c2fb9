"""Macroblock MBI5053. See docs/chips/mbi5053.md."""

from .mbi505x import member

CHIP = member("mbi5053", scan_bits=5, section_gclks=(1024, 512))
