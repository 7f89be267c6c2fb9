"""The real interpreter, ulab and bitops, against the mock of them that the other tests use."""

import json
import os
import random
import subprocess

import pytest

from mbiled.encoders import plain
from on_board import encoding
from support import micropython
from support.lab import noise
from support.ports import PortLab, encoder_case

CASES = [
    ("dmg1083", {}),
    ("mbi5031-row", {}),
    ("mbi6023-strip", {}),
    ("mbi6023-strip", {"depth_bits": 10}),
    ("mbi6353-backlight", {"checksum": True, "high_luminance": True, "current_ma": 10}),
]


@pytest.fixture
def run(tmp_path):
    if not (executable := os.environ.get("MBILED_CIRCUITPYTHON")):
        pytest.skip("set MBILED_CIRCUITPYTHON to CircuitPython's unix port, with bitops and ulab")

    def run(job, *words):
        path = tmp_path / "job.json"
        path.write_text(json.dumps(job))
        command = executable, "-X", "heapsize=16M", *words, path
        done = subprocess.run(
            command, env=micropython.environment(), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout[-2000:] + done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    return run


def test_the_encoder_gives_the_references_bytes(run):
    cases = [encoder_case(random.Random(seed)) for seed in range(24)]
    program = (
        "import json, sys, encoding\n"
        "class Board: delay_us = ticks_ms = None\n"
        "sys.modules['microcontroller'] = sys.modules['supervisor'] = Board\n"
        "for case in json.load(open(sys.argv[-1])):\n"
        "    loops = encoding.load('mbiled.encoders').fastest()\n"
        "    print(json.dumps(encoding.bands(encoding.load, loops, case)))"
    )
    assert run(cases, "-c", program) == [encoding.bands(encoding.load, plain, c) for c in cases]


@pytest.mark.parametrize(("panel", "settings"), CASES)
def test_the_library_sends_what_it_does_under_micropython(panel, settings, run, tmp_path):
    lab, sent = PortLab(panel), bytearray()
    (tmp_path / "picture").write_bytes(noise(lab.panel).tobytes())
    job = {"panel": panel, "settings": settings}
    job |= {name: str(tmp_path / name) for name in ("stream", "picture")}
    assert run(job, micropython.PROGRAMS / "circuitpython_driver.py") == [2]

    feed = lab.board.sandbox.load("mbiled.ports.rp2.hardware").Feed
    feed.send = lambda self, buffer: sent.extend(buffer)
    display = lab.open(**settings)
    if settings.get("high_luminance"):
        display.chip.high_luminance(3, 2, 2, 7, 3)
    lab.show()
    display.show()
    assert (tmp_path / "stream").read_bytes() == sent
