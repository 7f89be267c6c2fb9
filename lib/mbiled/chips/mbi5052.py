"""Macroblock MBI5052. See docs/chips/mbi5052.md."""

from .mbi505x import member

CHIP = member("mbi5052", scan_bits=4, section_gclks=(1024, 512))
