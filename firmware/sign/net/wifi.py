"""Joins Wi-Fi, again and again if need be, and keeps the clock set. Nothing here blocks."""

from mbiled import ConfigError
from mbiled.compat import async_sleep_ms

from .. import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .station import Station

_JOIN_S = 30  # for each attempt
_NTP_S, _NTP_RETRY_S = 6 * 3600, 64
_ADDRESS_S = 20


def address() -> "str | None":
    try:
        radio = _radio()
    except ConfigError:
        return None
    return str(radio.ifconfig()[0]) if radio.isconnected() else None


def start(station: "Station", secrets: "dict[str, str]") -> "Wifi":
    return Wifi(station, secrets["wifi_name"], secrets.get("wifi_password", ""))


class Wifi:
    def __init__(self, station: "Station", name: str, password: str) -> None:
        self._station, self._name, self._password = station, name, password
        self._radio = _radio()
        __import__("network").hostname(station.settings["name"])
        self._radio.active(True)
        self._radio.config(pm=self._radio.PM_NONE)  # a dozing radio misses bursts and broadcasts
        self._is_announced = False

    async def run(self) -> None:
        while True:
            try:
                if await self._join():
                    await self._stay()
            except Exception as error:
                self._station.player.note("Wi-Fi", error)
                await async_sleep_ms(1000 * _JOIN_S)
            self._station.address = None

    def close(self) -> None:
        self._radio.active(False)

    async def _join(self) -> bool:
        radio = self._radio
        # A soft reset leaves the radio joined, but perhaps to the network of earlier settings.
        if radio.isconnected() and radio.config("ssid") == self._name:
            return True
        radio.disconnect()  # an ESP32 refuses to connect while it is still trying
        radio.connect(self._name, self._password)
        for _ in range(_JOIN_S):
            await async_sleep_ms(1000)
            if radio.isconnected():
                return True
        cure = "check its name and password, and that it has 2.4 GHz"
        self._station.player.note("Wi-Fi", f"cannot join (status {radio.status()}): {cure}")
        return False

    async def _stay(self) -> None:
        station, player = self._station, self._station.player
        station.address, _, _, resolver = self._radio.ifconfig()
        if not self._is_announced:
            self._is_announced = True
            print("The sign's address is", station.address)
            if station.settings["show_address"] or not player.source:
                player.say({"text": station.address}, _ADDRESS_S)
        if station.live:
            station.live.join()
        ntp_s = 0
        while self._radio.isconnected():
            if station.settings["ntp"] and ntp_s <= 0:
                # As a coroutine, it keeps its module's code alive for as long as it runs.
                asking = system.borrow("net.ntp", "set_clock", station.settings["ntp"], resolver)
                is_set = await asking
                del asking
                ntp_s = _NTP_S if is_set else _NTP_RETRY_S
                if is_set:
                    player.review()
                else:
                    player.note("NTP", 'no answer: check "ntp" in network.json')
            await async_sleep_ms(1000)
            ntp_s -= 1
            station.address = self._radio.ifconfig()[0]  # a new lease may bring another


def _radio() -> "Any":
    try:
        network: Any = __import__("network")
        return network.WLAN(network.WLAN.IF_STA)
    except (ImportError, AttributeError):
        raise ConfigError("this firmware has none: flash the one for a board with Wi-Fi") from None
