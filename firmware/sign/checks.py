"""Checks a sign.json, and boils it down to what the player needs. In memory only for that long."""

import os

from mbiled import ConfigError, check

from . import system
from .glyphs import SIZES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .player import Player

MAX_PAGES = 32
MAX_REGIONS = 6
MAX_CHARACTERS = 500
MAX_SECONDS = 43_200
MEDIA = "/media"

_SHARED = ("colour", "seconds", "transition")  # the file's own are the default for its pages
_TOP = ("version", "description", "pages", "brightness", "night", "timezone") + _SHARED
_NAMES = ("day_names", "month_names")
_AMPS = ("supply_amps", "white_amps", "idle_amps")
_WHEN = ("days", "hours", "start", "end")
_PAGE = ("description", "regions", "notice", "background") + _SHARED + _WHEN
_PLACE = ("x", "y", "width", "height", "background")
_WORDS = ("colour", "size", "font", "align", "valign")
_KINDS = {
    "text": _WORDS + ("scroll", "speed"),
    "clock": _WORDS,
    "countdown": _WORDS + ("format", "done"),
    "picture": ("fit", "align", "valign"),
    "animation": ("fit", "align", "valign"),
    "function": (),
}
_COLOURS = (
    "black 000000 white ffffff grey 808080 gray 808080 red ff0000 green 00ff00 blue 0000ff"
    " yellow ffff00 cyan 00ffff magenta ff00ff amber ffb000 orange ff8000 pink ff80b0 purple a040ff"
)
_OUTPUT_AMPS = 0.02  # a guess, for want of "white_amps"
_CHIP_AMPS = 0.01


def playlist(
    player: "Player", document: "dict[str, Any]"
) -> "tuple[dict[str, Any], list[tuple[int, str]]]":
    """Also returns the number of each page that is left out, and why."""
    top = _section("", document, _TOP + _NAMES + _AMPS)
    brightness = top.get("brightness", player.panel_brightness)
    result: dict[str, Any] = {
        "brightness": check.number("brightness", brightness, 0, 1),
        "zone": (0,),
        "night": None,
        "power": _power(player, top),
        "pages": [],
    }
    if "timezone" in top:
        result["zone"] = system.borrow("when", "zone", player, top["timezone"])
    if "night" in top:
        night = _section("night", top["night"], ("hours", "brightness"))
        level = check.number("night.brightness", night.get("brightness"), 0, 1)
        hours = {"hours": night.get("hours")}
        result["night"] = system.borrow("when", "period", "night.", hours), level
    for key, count in zip(_NAMES, (7, 12)):
        names = check.items(key, top[key], count, count, f"{count} names") if key in top else ()
        result[key] = [_text(key, name) for name in names]
    defaults = {key: top[key] for key in _SHARED if key in top}
    _page(player, "", dict(defaults, text=""), {})  # so that a wrong one is not blamed on a page

    errors = []
    listed = check.items("pages", top.get("pages"), 0, MAX_PAGES, f"a list of up to {MAX_PAGES}")
    for number, given in enumerate(listed):
        try:
            result["pages"].append(_page(player, f"pages[{number}]", given, defaults, number))
        except ConfigError as error:
            errors.append((number, str(error)))
    return result, errors


def notice(player: "Player", given: object, seconds: object) -> "tuple[dict[str, Any], int]":
    page = _page(player, "", given, {})
    return page, round(1000 * check.number("seconds", seconds, 0.1, 86_400))


def welcome(player: "Player") -> "dict[str, Any]":
    display = player.display
    given = system.load("welcome").page(display.width, display.height, bool(player.faults))
    return _page(player, "", given, {})


def _page(
    player: "Player", key: str, given: object, defaults: "dict[str, Any]", number: int = -1
) -> "dict[str, Any]":
    own = _section(key, given, None)
    has_regions, dot = "regions" in own, key and key + "."
    _section(key, given, _PAGE + (() if has_regions else _region_keys(key, own, _PAGE)))
    data = dict(defaults, **own)
    seconds = check.number(dot + "seconds", data.get("seconds", 5), 0.1, MAX_SECONDS)
    page: dict[str, Any] = {"number": number, "ms": round(1000 * seconds)}
    names = "cut", "fade", "wipe", "slide", "roll"
    if (name := check.choice(dot + "transition", data.get("transition", "cut"), names)) != "cut":
        page["transition"] = name
    if "background" in data:
        page["background"] = _colour(dot + "background", data.pop("background"))
    if check.flag(dot + "notice", data.get("notice", False)):
        page["notice"] = True
    ink, paper = _colour(dot + "colour", data.get("colour", "white")), page.get("background", 0)
    if has_regions:
        page["regions"] = []
        wanted = f"a list of 1 to {MAX_REGIONS}"
        for entry in check.items(dot + "regions", data["regions"], 1, MAX_REGIONS, wanted):
            inner = f"{dot}regions[{len(page['regions'])}]"
            entry = _section(inner, entry, _region_keys(inner, _section(inner, entry, None), ()))
            page["regions"].append(_region(player, inner + ".", entry, ink, paper))
    else:
        page["regions"] = [_region(player, dot, data, ink, paper)]
    # A page of nothing but clocks also has to wait until the time is known.
    is_clock = all([region["kind"] == "clock" for region in page["regions"]])
    if is_clock or any([name in data for name in _WHEN]):
        page["when"] = system.borrow("when", "period", dot, data)
    return page


def _region_keys(key: str, data: "dict[str, Any]", others: "tuple[str, ...]") -> "tuple[str, ...]":
    kinds = [kind for kind in sorted(_KINDS) if kind in data]
    if len(kinds) == 1:
        return (kinds[0],) + _KINDS[kinds[0]] + _PLACE
    if not kinds:  # most likely misspelt
        every = {name: 0 for kind in _KINDS for name in (kind,) + _KINDS[kind] + _PLACE + others}
        _section(key, data, tuple(every))
    has = " and ".join(kinds) or "nothing to show"
    cure = (
        'put each in its own of "regions"' if kinds else "add one of " + ", ".join(sorted(_KINDS))
    )
    raise ConfigError(f'"{key or "page"}" has {has}: {cure}')


def _region(
    player: "Player", dot: str, data: "dict[str, Any]", ink: int, paper: int
) -> "dict[str, Any]":
    """Holds only what differs from the default, to spare the heap."""
    display, box = player.display, []
    for name, span in (("x", display.width), ("y", display.height)):
        box.append(check.integer(dot + name, data.get(name, 0), -span, span - 1) % span)
    for name, room in (("width", display.width - box[0]), ("height", display.height - box[1])):
        box.append(check.integer(dot + name, data.get(name, room), 1, room))
    spec: dict[str, Any] = {"box": tuple(box)}
    if "background" in data:
        spec["background"] = paper = _colour(dot + "background", data["background"])
    for name, places in (("align", "left centre right"), ("valign", "top middle bottom")):
        if name in data:
            typed = str(data[name]).strip().lower()
            typed = places.split()[1] if typed in ("center", "centre", "middle") else data[name]
            spec[name] = places.split().index(check.choice(dot + name, typed, places.split()))

    if "function" in data:
        name = data["function"]
        if not isinstance(name, str) or "." not in name or "" in name.split(".") or "/" in name:
            raise check.wrong(dot + "function", name, '"module.function", as in "weather.draw"')
        return dict(spec, kind="function", function=name.strip())
    if kind := "picture" if "picture" in data else "animation" if "animation" in data else "":
        fit = check.choice(dot + "fit", data.get("fit", "contain"), ("contain", "cover", "stretch"))
        variant = f".{box[2]}x{box[3]}" + ("" if fit == "contain" else "." + fit) + ".mbp"
        return dict(spec, kind="picture", file=media(player, dot + kind, data[kind], variant))

    spec["colour"] = _colour(dot + "colour", data["colour"]) if "colour" in data else ink
    spec["paper"] = paper
    size = data.get("size", "auto")
    is_auto = str(size).strip().lower() == "auto"
    if "font" in data:
        variant = ".mbf" if is_auto else f".{check.integer(dot + 'size', size, 4, 128)}.mbf"
        spec["font"] = media(player, dot + "font", data["font"], variant)
    elif not is_auto:
        spec["font"] = check.choice(dot + "size", size, sorted(SIZES))
    if "text" in data:
        spec.update(kind="text", text=_text(dot + "text", data["text"]))
        if str(data.get("scroll", "auto")).strip().lower() != "auto":
            spec["scroll"] = check.flag(dot + "scroll", data["scroll"])
        if "speed" in data:
            spec["speed"] = check.integer(dot + "speed", data["speed"], 1, 180)
    elif "clock" in data:
        form = "%H:%M" if data["clock"] is True else data["clock"]
        spec.update(kind="clock", format=_format(dot + "clock", form, "HMSIlpdemyYaAbB"))
    else:
        until = system.borrow("when", "moment", dot + "countdown", data["countdown"])
        form = _format(dot + "format", data["format"], "DHMS") if "format" in data else ""
        spec.update(kind="clock", until=until, format=form)
        if "done" in data:
            spec["done"] = _text(dot + "done", data["done"])
    return spec


def media(player: "Player", key: str, name: object, variant: str) -> str:
    """The path of what was made from the file `name`; or of `name`, if that is such a file."""
    if not isinstance(name, str) or not 0 < len(name.strip()) <= 100:
        raise check.wrong(key, name, "a file's name")
    flat = "_".join(name.strip().lower().replace("\\", "/").split("/"))
    wanted = flat if flat.endswith(variant[-4:]) else flat + variant
    if player.make_media:
        player.make_media(key, name.strip(), variant, wanted)
    folder = player.folder + MEDIA
    try:
        for entry in os.listdir(folder):
            if entry.lower() == wanted:
                return folder + "/" + entry
    except OSError:
        pass
    raise check.wrong(key, name, f"something that was deployed: {MEDIA}/{wanted} is not there")


def _power(player: "Player", top: "dict[str, Any]") -> "tuple[float, list[float]] | None":
    """The amps left for the LEDs, and what each plane of them takes at full."""
    if "supply_amps" not in top:
        for key in _AMPS:
            if key in top:
                raise ConfigError(f'"{key}" does nothing without "supply_amps": add that')
        return None
    panel = player.display._panel
    outputs = panel.width * panel.height * panel.planes / panel.scan_lines  # lit at once
    idle = top.get("idle_amps", round(0.1 + _CHIP_AMPS * outputs / 16, 2))
    idle = check.number("idle_amps", idle, 0, 1000)
    supply = check.number("supply_amps", top["supply_amps"], 0.05, 1000)
    if supply <= idle:
        raise check.wrong("supply_amps", supply, f'more than "idle_amps", which is {idle}')
    white = top.get("white_amps", idle + _OUTPUT_AMPS * outputs)
    shares = 1 if isinstance(white, (list, tuple)) else 3
    full = [
        (check.number("white_amps", amps, round(idle + 0.01, 2), 10_000) - idle) / shares
        for amps in check.per_colour("white_amps", white)
    ]
    return supply - idle, full if panel.planes == 3 else [sum(full)]


def _section(key: str, value: object, known: "tuple[str, ...] | None") -> "dict[str, Any]":
    if isinstance(value, dict):
        value = {("colour" if str(k).lower() == "color" else k): v for k, v in value.items()}
    return check.section(key, value, known)


def _colour(key: str, value: object) -> int:
    wanted = 'a name such as "amber", "#RRGGBB" or [red, green, blue]'
    if isinstance(value, (list, tuple)):
        red, green, blue = [
            check.integer(key, n, 0, 255) for n in check.items(key, value, 3, 3, wanted)
        ]
        return red << 16 | green << 8 | blue
    if not isinstance(value, str):
        return check.integer(key, value, 0, 0xFFFFFF)
    words, typed = _COLOURS.split(), value.strip().lower()
    names = [word for index, word in enumerate(words) if not index % 2]
    digits = words[words.index(typed) + 1] if typed in names else typed.lstrip("#")
    if typed[:1] == "#" and len(digits) == 3:
        digits = "".join([digit + digit for digit in digits])
    digits = digits[2:] if digits[:2] == "0x" else digits
    if len(digits) == 6 and not digits.strip("0123456789abcdef"):
        return int(digits, 16)
    cure = check.suggest(typed, names)
    raise check.wrong(key, value, wanted + ("; " + cure if cure[-1] == "?" else ""))


def _text(key: str, value: object) -> str:
    text = str(value) if type(value) in (int, float) else value
    if not isinstance(text, str) or len(text) > MAX_CHARACTERS:
        raise check.wrong(key, value, f"text of up to {MAX_CHARACTERS} characters")
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\t", " ")
    # Soft hyphens, joiners and variation selectors come with pasted text, and have no shape.
    for invisible in "\xad\u200b\u200c\u200d\ufe0e\ufe0f\ufeff":
        text = text.replace(invisible, "")
    return text


def _format(key: str, value: object, codes: str) -> str:
    form = _text(key, value)
    fields = form.replace("%%", "").split("%")[1:]
    if not fields or any([not field or field[0] not in codes for field in fields]):
        raise check.wrong(key, value, "text with some of %" + " %".join([code for code in codes]))
    return form
