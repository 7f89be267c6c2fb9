"""Macroblock MBI5153: datasheet V1.00 and application note V1.02. See docs/chips/mbi5153.md."""

from .chip import FLAG, Field
from .spwm import Limits, SpwmChip

CHIP = SpwmChip(
    "mbi5153",
    evidence="modelled from the datasheet; the model decodes a capture of a working panel",
    reset_words={1: 0x032B, 2: 0x1010, 3: None},
    fields={
        # name: register, high bit, low bit, meaning of each code
        "ghost_elimination": Field(1, 15, 15, FLAG),
        "scan_lines": Field(1, 12, 8, range(1, 33)),
        "depth_bits": Field(1, 7, 7, (14, 13)),
        "multiplier": Field(1, 6, 6, FLAG),
        "gain": Field(1, 5, 0),
        "double_refresh": Field(2, 10, 10, FLAG),
        "dim_line_ns": Field(2, 3, 1, (0, 5, 10, 15, 20, 25, 30, 35)),
    },
    section_gclks={14: 512, 13: 512},
    vsync_clocks=2,
    limits_5v=Limits(
        dclk_hz=30_000_000,
        gclk_hz=33_000_000,
        multiplied_gclk_hz=16_600_000,
        clock_width_ns=12,
        command_gap_ns=50,
    ),
    limits_3v3=Limits(
        dclk_hz=25_000_000,
        gclk_hz=20_000_000,
        multiplied_gclk_hz=10_000_000,
        clock_width_ns=13,
        command_gap_ns=52,
    ),
)
