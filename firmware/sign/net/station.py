"""Runs the player beside whatever network.json and secrets.json enable."""

import asyncio
import sys

from mbiled.compat import async_sleep_ms, mem_free

from .. import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..player import Player
    from ..runner import Watch

INPUTS = ("ddp", "sacn", "artnet", "adalight")
_NAP_MS = 20  # at most: how soon a request or a stream is noticed
# Heap that must stay free: to turn a page, and to answer a request; and the API's share of that.
_PAGE_BYTES, _REQUEST_BYTES, _API_BYTES = 10_000, 20_000, 8_000


class Station:
    """A part that cannot start is logged and left out, and the sign plays on."""

    def __init__(self, player: "Player", settings: "dict[str, Any]", host: str = "0.0.0.0") -> None:
        self.player = player
        self.settings = settings  # as `settings.checked` gives them
        self.host = host  # to listen on
        self.address = None if host == "0.0.0.0" else host  # at which others reach it
        self.wifi: Any = None
        self.server: Any = None
        self.live: Any = None

    def start(self, secrets: "dict[str, str]") -> None:
        """Live input comes last, so that if it does not fit, the page is there to say so."""
        if "wifi_name" in secrets:
            self.wifi = self._try("Wi-Fi", "wifi", secrets)
        if "password" in secrets:
            self.server = self._try("the web server", "web", secrets["password"])
        if self._wants_live():
            self.live = self._try("live input", "live")

    def change(self, settings: "dict[str, Any]") -> None:
        """Start live input afresh. If that fails, raise, and go back to how it was."""
        before, self.settings = self.settings, settings
        if had_live := bool(self.live):
            self.live.close()
        self.live = None
        try:
            if self._wants_live():
                self.live = self._open("live", _REQUEST_BYTES - _API_BYTES)
        except Exception:
            self.settings = before
            if had_live:
                self.live = self._try("live input", "live")
            raise

    def run(self, watch: "Watch") -> None:
        """Until Ctrl-C, which leaves asyncio at once: so no task has a `finally` to rely on."""
        try:
            asyncio.run(self._play(watch))
        finally:
            self.close()
            if hasattr(asyncio, "sleep_ms"):  # MicroPython would resume the tasks at the next run
                asyncio.new_event_loop()

    def close(self) -> None:
        for part in (self.live, self.server):
            if part:
                part.close()
        self.live = self.server = None  # asyncio holds on to its last task, and so to this

    async def _play(self, watch: "Watch") -> None:
        """Allocates nothing itself, which waiting for a socket through asyncio would."""
        if self.wifi:
            self._joining = asyncio.create_task(self.wifi.run())
        while True:
            wait_ms = min(watch.step(), _NAP_MS)
            try:
                if self.server:
                    self.server.accept()
                if self.live and self.live.step():
                    wait_ms = min(wait_ms, 1)
            except Exception as error:
                self.player.note("the network", error)
            await async_sleep_ms(wait_ms)

    def _wants_live(self) -> bool:
        return any([self.settings[name] for name in INPUTS])

    def _try(self, subject: str, module: str, *arguments: "Any") -> "Any":
        room_bytes = _REQUEST_BYTES if self.server or module == "web" else _PAGE_BYTES
        try:
            return self._open(module, room_bytes, *arguments)
        except MemoryError:
            cause: object = "too little heap: use a smaller panel or a bigger board"
        except Exception as error:
            cause = error
        self.player.note(subject + " is off", cause)
        return None

    def _open(self, module: str, room_bytes: int, *arguments: "Any") -> "Any":
        """A part that would leave less than that free is closed again, and its code unloaded."""
        loaded = list(sys.modules)
        try:
            part = system.load("net." + module).start(self, *arguments)
            system.make_room()
            if mem_free() >= room_bytes:
                return part
            part.close()
            raise MemoryError
        except MemoryError:
            for name in [name for name in sys.modules if name not in loaded]:
                if name.startswith("sign.net."):
                    system.forget(name[5:])
            sys.modules.pop("microdot", None)
            raise


def run(player: "Player", watch: "Watch") -> None:
    """Returns at once if nothing is enabled."""
    watch.step()  # the first page shows meanwhile, and its code is counted
    settings, secrets = system.borrow("net.settings", "load", player)
    station = Station(player, settings)
    station.start(secrets)
    del settings, secrets
    if station.wifi or station.live or station.server:
        station.run(watch)
