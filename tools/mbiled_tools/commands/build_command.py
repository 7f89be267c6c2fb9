"""Make a UF2 file to drag onto a board, or a folder for CircuitPython."""

import argparse
from pathlib import Path

from mbiled import ports
from mbiled.board import Board
from mbiled.panel import Panel
from mbiled.ports.mismatch import oldest

from .. import commands
from ..errors import InputError
from ..install import bundle, circuitpy, image, network, uf2
from ..rig import rehearse
from ..signs import option as sign_option
from . import Outcome

# Without an image to go by: the UF2 family, the architecture of the code, and a word about that.
_FILES_ALONE = {
    "rp2040": (uf2.RP2040, "armv6m", ""),
    "rp2350": (uf2.ABSOLUTE, "armv7emsp", ", built for Arm (for RISC-V, add --firmware)"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands.add_hardware(parser)
    sign_option.add(parser)
    network.add_arguments(parser)
    commands.add_firmware(parser, "to join with the files, for a board that has none yet")
    parser.add_argument(
        "--circuitpython", action="store_true", help="make the folder to copy to CIRCUITPY instead"
    )
    parser.add_argument("--out", type=Path, help="default: mbiled.uf2, or the folder circuitpy")


def run(arguments: argparse.Namespace) -> Outcome:
    panel, board = Panel(arguments.panel), Board(arguments.board)
    if "micropython" not in ports.PORTS[board.processor]:
        raise InputError(
            f"board {board.name} needs nothing built: pip install mbiled's folder on that computer"
        )
    if arguments.circuitpython:
        return _folder(arguments, panel, board)
    arguments.out = arguments.out or Path("mbiled.uf2")
    named = [arguments.firmware, arguments.sign, arguments.secrets, arguments.network]
    commands.check_outputs([arguments.out], [panel.name, board.name, *named])
    if board.processor.startswith("esp32"):
        raise InputError(
            f"board {board.name} has an {board.processor.upper()}, which takes no UF2 of this kind:"
            " flash MicroPython with esptool, then run mbiled deploy"
        )
    rehearse(panel, board)
    regions = {}
    if arguments.firmware:
        stock = image.Image.load(arguments.firmware, board.processor)
        family, (_, architecture) = stock.family, image.BUILDS[stock.family]
        regions[0], start, size = stock.code, stock.files_start, stock.files_bytes
        contents = f"MicroPython {stock.version} and mbiled"
    else:
        start, size = _files_region(board)
        family, architecture, build = _FILES_ALONE[board.processor]
        contents = f"mbiled, for a board that already has MicroPython 1.26 or later{build}"

    sign = sign_option.files(arguments, panel) | network.settings_file(arguments, panel)
    sign |= network.secrets_file(arguments)
    files = bundle.everything(architecture, panel.document, board.document, sign=sign)
    # All of it: a block left over from an earlier file system could pass for one of ours.
    regions[start] = image.file_system(files, size)
    packed = uf2.pack(regions, family)
    with commands.replacing(arguments.out) as path:
        path.write_bytes(packed)
    text = (
        f"Wrote {arguments.out} ({len(packed):,} bytes): {contents}.\n"
        "Hold BOOTSEL while you plug the board in, and drag the file onto the drive that appears.\n"
        "This replaces every file on the board; mbiled deploy keeps them."
    )
    if bundle.SECRETS in files:
        text += "\nYour passwords can be read from this file: do not pass it on."
    text = "\n".join([text, *network.warnings(files, panel, board)])
    return Outcome(text, {"out": str(arguments.out), "bytes": len(packed), "files": sorted(files)})


def _folder(arguments: argparse.Namespace, panel: Panel, board: Board) -> Outcome:
    if arguments.firmware:
        raise InputError("CircuitPython is flashed by itself: leave out --firmware")
    if network.is_wanted(arguments):
        raise InputError("the network needs MicroPython: leave out --circuitpython")
    rehearse(panel, board, circuitpython=True)
    folder = arguments.out or Path("circuitpy")
    files = circuitpy.contents(panel.document, board.document) | sign_option.files(arguments, panel)
    files, warnings = circuitpy.fit(files, panel, board)
    done = circuitpy.write(folder, files, bool(arguments.sign))
    size = sum(map(len, files.values()))
    lines = [
        f"Wrote {folder} ({size:,} bytes): mbiled, for CircuitPython {oldest('circuitpython')} or"
        " later.",
        "Copy what is in it to the CIRCUITPY drive, unless that is where it is.",
        *[f"Your {path} is now {backup}." for path, backup in done.back_up.items()],
        *[f"Kept your own {path}; remove it to get ours." for path in done.kept],
        *warnings,
    ]
    return Outcome("\n".join(lines), {"out": str(folder), "bytes": size, "files": sorted(files)})


def _files_region(board: Board) -> tuple[int, int]:
    start, size = (board.memory.get(key, 0) for key in ("files_start", "files_bytes"))
    if not start or not size or (start | size) % uf2.SECTOR_BYTES or start + size > 16 << 20:
        raise InputError(
            f'board {board.name} needs "memory.files_start" and "memory.files_bytes", in whole'
            " sectors of its flash: add them, or name the image with --firmware"
        )
    return start, size
