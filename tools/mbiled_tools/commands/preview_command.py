"""Play a sign.json into a GIF, through the sign's own code."""

import argparse
import tempfile
import time
from pathlib import Path

from mbiled import check
from mbiled.panel import Panel

from .. import commands
from ..pictures import gif
from ..signs import project
from ..signs.virtual import VirtualSign
from . import Outcome

MAX_SECONDS = 600
_RATE_HZ = 30  # every other frame; viewers slow a GIF down that asks for over 50
_LONG_SIDE = 480
_MAX_SIDE = 0xFFFF


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sign", type=Path, metavar="SIGN.json")
    parser.add_argument("--panel", required=True, help="a preset's name or a JSON file")
    parser.add_argument("--seconds", default="10", metavar="N", help="default: 10")
    parser.add_argument(
        "--out", type=Path, default=Path("sign.gif"), metavar="GIF", help="default: sign.gif"
    )
    parser.add_argument(
        "--time", help='the local time to start at, as in "2027-03-01 14:30", or "unknown"'
    )
    parser.add_argument("--scale", metavar="N", help="pixels for each LED, 1 to 16")


def run(arguments: argparse.Namespace) -> Outcome:
    panel = Panel(arguments.panel)
    length_ms = round(1000 * check.number("--seconds", arguments.seconds, 0.1, MAX_SECONDS))
    side = max(panel.width, panel.height)
    scale = arguments.scale or min(8, max(1, _LONG_SIDE // side))
    pitch = check.integer("--scale", scale, 1, min(16, _MAX_SIDE // side))
    commands.check_outputs([arguments.out], [arguments.sign, panel.name])
    read: list[Path] = []
    contents = project.prepare(arguments.sign, panel, read)
    commands.check_outputs([arguments.out], read)

    with tempfile.TemporaryDirectory() as folder:
        project.unpack(contents, Path(folder))
        is_unknown = str(arguments.time).lower() == "unknown"
        sign = VirtualSign(panel, Path(folder), None if is_unknown else time.time())
        if arguments.time and not is_unknown:
            sign.command("time", arguments.time)
        with commands.replacing(arguments.out) as path, path.open("wb") as file:
            frames = gif.write(file, sign.film(length_ms, _RATE_HZ), length_ms, pitch)
    faults = sign.player.faults
    lines = [f"Wrote {arguments.out}: {length_ms / 1000:g} seconds in {frames} frames."]
    lines += [f"Fault: {fault}" for fault in faults]
    data = {"out": str(arguments.out), "frames": frames, "faults": faults}
    return Outcome("\n".join(lines), data, commands.VIOLATIONS if faults else 0)
