"""The REPL's commands. `sign.help()` lists them."""

import gc
import json

from mbiled import check
from mbiled.compat import mem_free, ticks_diff, ticks_ms

from . import system
from .player import FULL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .player import Player


def say(player: "Player", text: object, seconds: float, style: "dict[str, Any]") -> None:
    player.say(dict(style, text=str(text)), seconds)


def clear(player: "Player") -> None:
    player.notices = []
    player.review()


def add(player: "Player", text: object, page: "dict[str, Any]") -> None:
    if isinstance(text, dict):
        page = dict(text, **page)
    elif text is not None:
        page["text"] = str(text)
    document = player.read()
    before = document["pages"]
    document["pages"] = before + [page]
    system.borrow("store", "replace", player, document, len(before))


def pages(player: "Player") -> None:
    listed = player.read()["pages"]
    playable = [page["number"] for page in player.playlist["pages"]]
    for number, page in enumerate(listed):
        remark = "" if number in playable else "  (skipped: see sign.status())"
        print(f"{number}: {json.dumps(page)}{remark}")
    if not listed:
        print('No pages yet. Try sign.add("Hello").')


def remove(player: "Player", number: object) -> None:
    document = player.read()
    if not document["pages"]:
        raise check.wrong("number", number, "nothing: there are no pages")
    del document["pages"][check.integer("number", number, 0, len(document["pages"]) - 1)]
    _edit(player, document)


def change(player: "Player", settings: "dict[str, Any]") -> None:
    document = player.read()
    for key, value in check.section("", settings).items():
        document[key] = value
        if value is None:
            del document[key]
    if "pages" in settings:
        player.replace(document)
    else:
        _edit(player, document)


def brightness(player: "Player", value: object) -> "float | None":
    if value is None:
        return float(player.playlist["brightness"])
    system.borrow("store", "set_brightness", player, check.number("brightness", value, 0, 1))
    return None


def time(player: "Player", when: object) -> "str | None":
    dates, zone = system.load("dates"), player.playlist["zone"]
    if when is None:
        now_s = dates.now()
        parts = None if now_s is None else dates.split(dates.to_local(now_s, zone))
        return "{}-{:02}-{:02} {:02}:{:02}:{:02}".format(*parts[:6]) if parts else "unknown"
    parts = dates.split(dates.to_utc(system.borrow("when", "moment", "time", when), zone))
    if parts[0] < system.EARLIEST_YEAR:
        raise check.wrong("time", when, "the present time")
    system.set_utc(parts)
    player.review()
    return None


def status(player: "Player") -> None:
    display, page, limiter = player.display, player.page, player.limiter
    source = player.source[1:] if player.source else "no file"
    if player.draft is not None:
        source += ", with changes: sign.save() keeps them"
    playing = f"page {page['number']}" if page and page["number"] >= 0 else "none of the pages"
    if not page:
        playing = "about to start"
    if player.notices:
        playing = f"a notice, for {ticks_diff(player.notices[-1][1], ticks_ms()) // 1000} s more"
    power = f"allows brightness {limiter.level / FULL:.2f}" if limiter else "none"
    gc.collect()
    print(f"Display      {display!r}")
    print(f"Playlist     {len(player.read()['pages'])} pages, from {source}")
    print(f"Playing      {playing}")
    print(f"Time         {time(player, None)}")
    print(
        f"Brightness   {player.playlist['brightness']:.2f}, and {display.brightness:.2f} just now"
    )
    print(f"Power limit  {power}")
    print(f"Free heap    {mem_free()} bytes")
    for fault in player.faults or ["none"]:
        print(f"Fault        {fault}")


def log(player: "Player") -> None:
    print("\n".join(system.borrow("journal", "read", player) or player.faults or ["No faults."]))


def save(player: "Player") -> None:
    player.save()


def reload(player: "Player") -> None:
    player.reload()
    for fault in player.faults:
        print(fault)


def _edit(player: "Player", document: "dict[str, Any]") -> None:
    system.borrow("store", "replace", player, document, len(document["pages"]))
