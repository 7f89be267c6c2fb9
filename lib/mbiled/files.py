"""Finds and reads panel and board files, however an editor saved them."""

import json
import os

from . import check
from .errors import ConfigError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any, TypeAlias

    Source: TypeAlias = "str | dict[str, Any] | None"

VERSION = 1
MAX_FILE_BYTES = 262_144
COMMON_KEYS = ("version", "extends", "description", "evidence")

_FOLDERS = {"panel": "panels", "board": "controllers"}
_PACKAGE = __file__.replace("\\", "/").rsplit("/", 1)[0]


class Document:
    """A file's keys, laid over those of the preset that it extends."""

    def __init__(self, kind: str, name: str, layers: "list[dict[str, Any]]") -> None:
        self.kind = kind
        self.name = name
        self.layers = layers
        self.data: dict[str, Any] = {}
        for layer in layers:
            self.data.update(layer)

    def blame(self, error: ConfigError) -> ConfigError:
        return ConfigError(f"{self.kind} {self.name}: {error}")


def load(kind: str, source: "Source") -> Document:
    """The "panel" or "board" that `source` names. None means the deployed one."""
    if source is None:
        source = f"/{kind}.json"
        if _size(source) is None:
            raise ConfigError(f"no {kind} was deployed: pass {kind}=, or run mbiled deploy")
    name = "(dict)" if isinstance(source, dict) else str(source)
    try:
        data = _checked(source if isinstance(source, dict) else _read(_locate(kind, name)))
        layers = [data]
        if "extends" in data:
            base = check.choice("extends", data["extends"], presets(kind))
            layers.insert(0, _checked(_read(_locate(kind, base))))
    except ConfigError as error:
        raise Document(kind, name, []).blame(error) from None
    return Document(kind, name, layers)


def presets(kind: str) -> "list[str]":
    return sorted([name[:-5] for name in os.listdir(preset_folder(kind)) if name.endswith(".json")])


def preset_folder(kind: str) -> str:
    # Inside the package once installed; beside lib/ in a checkout.
    installed = f"{_PACKAGE}/boards/{_FOLDERS[kind]}"
    if _size(installed) is not None:
        return installed
    return f"{_PACKAGE}/../../boards/{_FOLDERS[kind]}"


def _locate(kind: str, name: str) -> str:
    if "." in name or "/" in name or "\\" in name:
        return name
    preset, known = name.strip().lower(), presets(kind)
    if preset not in known:
        raise ConfigError(f"no such preset: {check.suggest(preset, known)}")
    return f"{preset_folder(kind)}/{preset}.json"


def _size(path: str) -> "int | None":
    try:
        return os.stat(path)[6]
    except OSError:
        return None


def _read(path: str) -> object:
    try:
        if os.stat(path)[6] > MAX_FILE_BYTES:
            raise ConfigError(f"over {MAX_FILE_BYTES} bytes: describe the map in runs")
        with open(path, "rb") as file:
            text = _decode(file.read())
    except OSError:
        raise ConfigError("cannot read that file: check the path") from None
    try:
        return json.loads(text)
    except ValueError as error:
        raise ConfigError(f"not JSON ({error}): check commas, quotes and brackets") from None


def _decode(raw: bytes) -> str:
    """Text from UTF-8, UTF-16 or a Windows code page. MicroPython has only the first codec."""
    if raw[:3] == b"\xef\xbb\xbf":
        raw = raw[3:]
    if raw[:2] in (b"\xff\xfe", b"\xfe\xff") or b"\0" in raw[:2]:
        high = 0 if raw[0] in (0, 0xFE) else 1
        units = [raw[at + high] << 8 | raw[at + 1 - high] for at in range(0, len(raw) - 1, 2)]
        # Only descriptions can hold surrogates, and nothing depends on those.
        return "".join([chr(u) for u in units if u != 0xFEFF and not 0xD800 <= u < 0xE000])
    try:
        return raw.decode()
    except UnicodeError:
        return "".join([chr(byte) for byte in raw])


def _checked(data: object) -> "dict[str, Any]":
    if not isinstance(data, dict):
        raise ConfigError('not a JSON object: start with {"version": 1, ...')
    clean = check.section("", data)
    if "version" not in clean:
        raise check.wrong("version", None, str(VERSION))
    if check.integer("version", clean["version"], 1, 999) > VERSION:
        raise ConfigError(f'"version" is {clean["version"]}, from a newer mbiled: upgrade this one')
    return clean
