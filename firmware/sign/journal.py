"""The log of faults: the latest in memory, and one copy of each in flash, for after a reset."""

from . import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .player import Player

_FILE = "/sign.log"
_HEADER = "mbiled sign log, version 1"
_MAX_FAULTS = 8
_MAX_FILE_BYTES = 2048
_MAX_WRITES = 16  # for each boot, however much goes wrong
_STAMP = "{:04}-{:02}-{:02} {:02}:{:02}Z  "
_NO_STAMP = "(time unknown)     "


def add(player: "Player", fault: str) -> None:
    player.faults = player.faults[1 - _MAX_FAULTS :] + [fault]
    if player.log_writes >= _MAX_WRITES:
        return
    fault = " ".join(fault.split())
    lines = read(player)
    if fault in [line[len(_NO_STAMP) :] for line in lines]:
        return
    now = system.utc()
    lines.append((_STAMP.format(*now[:5]) if now else _NO_STAMP) + fault)
    while sum([len(line.encode()) + 1 for line in lines]) + len(_HEADER) >= _MAX_FILE_BYTES:
        del lines[0]
    player.log_writes += 1
    try:
        system.write(player.folder + _FILE, "\n".join([_HEADER] + lines + [""]))
    except OSError:
        player.log_writes = _MAX_WRITES  # read-only or full


def read(player: "Player") -> "list[str]":
    try:
        with open(player.folder + _FILE, "rb") as file:
            return str(file.read(_MAX_FILE_BYTES), "utf-8").split("\n")[1:-1]
    except (OSError, UnicodeError):
        return []
