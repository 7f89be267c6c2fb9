"""The serial chips' engines under the real interpreter."""

import pytest

from support import micropython
from support.serial_lab import chain


@pytest.mark.parametrize(
    ("panel", "commands", "changes", "last"),
    [
        (
            chain("mbi6023", 1, settings={"depth_bits": 10}),
            [],
            {"brightness": 1},
            "2b000000" + "ff" * 15,
        ),
        (
            chain("mbi6353", 1),
            ["lock", "sleep", "wake", "reset", "reset_faults", "vsync", "unlock"],
            {"checksum": True, "current_ma": 50, "masked_channels": [3]},
            "010000300020" + "0fff" * 48 + "0010",
        ),
    ],
)
def test_frames_are_right_and_allocate_nothing(panel, commands, changes, last, tmp_path):
    job = {"panel": panel, "commands": commands, "changes": changes}
    assert micropython.run("serial_driver", job, tmp_path) == [[last, 65535]]
