"""A sign that plays by itself, and its commands for the REPL. See docs/sign.md.

    import sign
    sign.say("Back in five minutes")

Public are the names in `__all__`. Each command's code is in memory only while it runs.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .player import Player

__all__ = [
    "add",
    "address",
    "brightness",
    "clear",
    "get_player",
    "help",
    "log",
    "network",
    "pages",
    "password",
    "reload",
    "remove",
    "run",
    "save",
    "say",
    "set",
    "status",
    "stop",
    "time",
    "wifi",
]
USAGE = "type sign.help()"  # for MicroPython's help(sign), which shows no docstrings

_player: "Player | None" = None


def get_player() -> "Player":
    """The one player. The first call opens the display and reads sign.json."""
    global _player
    if not _player or _player.is_closed:
        import mbiled

        from .system import load, make_room, tidily

        display = tidily(lambda: mbiled.open(frame_rate=None))  # first, for its large buffers
        make_room()
        _player = load("player").Player(display)
        load("runner")
    return _player


def run() -> None:
    """Play under the watchdog until Ctrl-C, and then go on playing behind the prompt."""
    playing = get_player()
    from .runner import run

    run(playing)


def say(text: object, seconds: float = 60, **style: "Any") -> None:
    _command("say", text, seconds, style)


def clear() -> None:
    _command("clear")


def add(text: object = None, **page: "Any") -> None:
    _command("add", text, page)


def pages() -> None:
    _command("pages")


def remove(number: int) -> None:
    _command("remove", number)


def set(**settings: "Any") -> None:
    _command("change", settings)


def brightness(value: "float | None" = None) -> "Any":
    return _command("brightness", value)


def time(when: "str | None" = None) -> "Any":
    return _command("time", when)


def status() -> None:
    _command("status")


def log() -> None:
    _command("log")


def save() -> None:
    _command("save")


def reload() -> None:
    _command("reload")


def wifi(name: "str | None", password: "str | None" = None) -> None:
    _command("secrets", {"wifi_name": name, "wifi_password": password}, module="net.console")


def password(password: "str | None") -> None:
    _command("secrets", {"password": password}, module="net.console")


def network(**settings: "Any") -> None:
    _command("change", settings, module="net.console")


def address() -> "Any":
    return _command("address", module="net.console")


def stop() -> None:
    """Go dark and let go of the display. Changes that were not saved are dropped."""
    global _player
    if _player:
        from .runner import pause

        pause()
        _player.close()
        _player = None


def help() -> None:
    from .system import borrow

    borrow("usage", "show")


def _command(name: str, *arguments: "Any", module: str = "console") -> "Any":
    playing = get_player()
    from .runner import pause, resume
    from .system import borrow

    pause()  # or the timer could step the player in the middle of a change
    try:
        return borrow(module, name, playing, *arguments)
    finally:
        resume(playing)
