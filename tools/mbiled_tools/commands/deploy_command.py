"""Install on a board that is plugged in."""

import argparse
import tempfile
from pathlib import Path
from typing import TypeVar

from mbiled import ConfigError, HardwareError, ports
from mbiled.board import Board
from mbiled.panel import Panel

from .. import commands
from ..errors import InputError
from ..install import bundle, changes, network, remote, uf2
from ..progress import Progress
from ..rig import rehearse
from ..signs import option as sign_option
from . import Outcome

_Part = TypeVar("_Part", Panel, Board)
_INLINE_BYTES = 512  # littlefs keeps a file of up to this in its folder
_MPY_FORMAT, _MPY_FORMAT_MASK = 3 << 8 | 6, 0x3FF  # 6.3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands.add_hardware(parser, required=False)
    sign_option.add(parser)
    network.add_arguments(parser)
    parser.add_argument("--port", help="the serial port (default: the one board plugged in)")
    parser.add_argument(
        "--overwrite",
        action="store_true",
        help="replace your own main.py, boot.py, sign.json and settings too, keeping .bak files",
    )
    parser.epilog = "Without --panel or --board, the ones on the board stay."


def run(arguments: argparse.Namespace) -> Outcome:
    panel = Panel(arguments.panel) if arguments.panel else None
    board = Board(arguments.board) if arguments.board else None
    if board and "micropython" not in ports.PORTS[board.processor]:
        raise InputError(
            f"board {board.name} needs no deploy: pip install mbiled's folder on that computer"
        )
    if panel and board:
        rehearse(panel, board)  # before the board is disturbed
    sign = sign_option.files(arguments, panel) if panel else {}
    online = network.settings_file(arguments, panel) if panel else {}
    online |= network.secrets_file(arguments)
    port = arguments.port or remote.find_port()

    with Progress(quiet=arguments.json) as progress, remote.connect(port) as device:
        try:
            firmware = device.firmware()
            progress.stage(f"Comparing with {firmware}")
            present = device.digests()
            settings = _settings(device, firmware, present, panel, board)
            if not panel:
                panel = _deployed(device, Panel, "panel")
                sign = sign_option.files(arguments, panel)
                online |= network.settings_file(arguments, panel)
            present |= device.root_digests(*sign, *online)
            wanted = bundle.library(_architecture(firmware)) | settings | bundle.programs() | sign
            wanted |= online
            record = device.read(bundle.RECORD) if bundle.RECORD in present else None
            todo = changes.plan(wanted, present, record, arguments.overwrite, bool(arguments.sign))
            if online:
                board = board or _deployed_or_default(device, present)
            warnings = network.warnings(online, panel, board) if board else []
            _apply(device, todo, present, progress)
            device.set_clock()
        except InputError:
            device.restart()  # back to what it was doing
            raise
        device.restart()

    copied = [path for path in todo.write if path != bundle.RECORD]
    lines = [f"{firmware}, at {port}: {len(copied)} copied, {todo.unchanged} already up to date."]
    lines += [f"Your {path} is now {backup}." for path, backup in todo.back_up.items()]
    lines += [f"Kept your own {path}; --overwrite replaces it." for path in todo.kept]
    if sign:
        lines.append('The clock is set, to UTC: "timezone" in sign.json makes that local time.')
    if bundle.SECRETS in online:
        lines.append("To see its address once it has joined: import sign; sign.address()")
    lines += warnings
    if "/boot.py" in todo.kept:
        lines.append("Have it start with `import mbiled; mbiled.blank()`, or a row can stay lit.")
    data = {"port": port, "firmware": str(firmware), "copied": copied, "unchanged": todo.unchanged}
    data |= {"removed": todo.remove + todo.unused, "kept": todo.kept, "backed_up": todo.back_up}
    return Outcome("\n".join(lines), data)


def install_library(device: remote.Remote, board: Board, progress: Progress) -> None:
    """And nothing else: the board's programs and settings stay as they are."""
    firmware = device.firmware()
    ports.choose(board, firmware.name, firmware.version, firmware.machine)
    wanted, present = bundle.library(_architecture(firmware)), device.digests()
    record = device.read(bundle.RECORD) if bundle.RECORD in present else None
    _apply(device, changes.plan(wanted, present, record, False), present, progress)


def deployed_board(device: remote.Remote) -> Board:
    try:
        return _deployed(device, Board, "board")
    except FileNotFoundError:
        return Board(commands.DEFAULT_BOARD)


def _architecture(firmware: remote.Firmware) -> str:
    if not firmware.architecture or firmware.mpy & _MPY_FORMAT_MASK != _MPY_FORMAT:
        raise InputError(
            f"{firmware} does not load this mbiled's .mpy files: upgrade mbiled, or install its"
            " source with mpremote mip"
        )
    return firmware.architecture


def _settings(
    device: remote.Remote,
    firmware: remote.Firmware,
    present: dict[str, str],
    panel: Panel | None,
    board: Board | None,
) -> dict[str, bytes]:
    """The panel and board files to install, once they are known to go with any that stay."""
    if not panel and "/panel.json" not in present:
        raise InputError("the board has no panel file yet: add --panel; mbiled list shows them")
    if not board and "/board.json" not in present:
        board = Board(commands.DEFAULT_BOARD)
    controller = board or _deployed(device, Board, "board")
    try:
        ports.choose(controller, firmware.name, firmware.version, firmware.machine)
    except HardwareError as error:
        raise InputError(str(error)) from None
    rehearse(panel or _deployed(device, Panel, "panel"), controller)
    return bundle.settings(*[part.document for part in (panel, board) if part])


def _deployed_or_default(device: remote.Remote, present: dict[str, str]) -> Board:
    is_there = "/board.json" in present
    return _deployed(device, Board, "board") if is_there else Board(commands.DEFAULT_BOARD)


def _deployed(device: remote.Remote, read: type[_Part], kind: str) -> _Part:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"{kind}.json")
        path.write_bytes(device.read(f"/{kind}.json"))
        try:
            return read(read(str(path)).document.layers[-1])
        except ConfigError as error:
            problem = str(error).replace(str(path), f"/{kind}.json on the board")
            raise InputError(f"{problem}; or replace it with --{kind}") from None


def _apply(
    device: remote.Remote, todo: changes.Changes, present: dict[str, str], progress: Progress
) -> None:
    def sectors(data: bytes) -> float:
        return len(data) // uf2.SECTOR_BYTES + (1 if len(data) > _INLINE_BYTES else 1 / 8)

    for path in todo.remove:
        device.remove(path)
    # A file that is replaced needs its room twice, but only for a moment.
    new = [data for path, data in todo.write.items() if path not in present or path in todo.back_up]
    needed = sum(map(sectors, new)) + max(map(sectors, todo.write.values()), default=0)
    if (needed_bytes := round(needed * uf2.SECTOR_BYTES)) > (free_bytes := device.free_bytes()):
        raise InputError(
            f"this needs {needed_bytes:,} bytes of flash and {free_bytes:,} are free: remove some"
            " files from the board, or use smaller pictures"
        )
    for path, backup in todo.back_up.items():
        device.write(backup, device.read(path))
    for count, (path, data) in enumerate(todo.write.items(), 1):
        progress.stage(f"Copying {count} of {len(todo.write)}: {path}")
        device.write(path, data)
    for path in todo.unused:
        device.remove(path)
