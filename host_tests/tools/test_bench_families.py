"""`mbiled bench` beyond the scanning family. Emulated cycles repeat exactly."""

import json

import pytest


@pytest.mark.parametrize(
    ("panel", "depth_bits", "least_frames"),
    [("mbi5031-row", 12, 50), ("mbi6023-strip", 16, 500), ("mbi6353-backlight", 12, 200)],
)
def test_every_family_gives_the_same_keys(command, panel, depth_bits, least_frames):
    code, out, _ = command("bench", "--panel", panel, "--speed", "safe", "--json")
    figures = json.loads(out)
    assert (code, figures["violations"], figures["depth_bits"]) == (0, [], depth_bits)
    assert figures["frames_per_second"] >= least_frames
    assert figures["encode_cycles_per_value"] > 0
    assert figures["refresh_hz"] > 1000
    assert 500 < figures["driver_heap_bytes"] < 8000


def test_the_table_marks_a_calculated_refresh_and_compares_with_no_other_chip(command):
    out = command("bench", "--panel", "mbi6023-strip")[1]
    assert "11,719 Hz at 16 bits, calculated" in out
    assert "ublished" not in out
