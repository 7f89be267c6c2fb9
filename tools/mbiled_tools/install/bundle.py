"""The files that go on a board, by their paths there."""

import hashlib
import json
from pathlib import Path

import mbiled
from mbiled import files

from .. import compiler

LIBRARY = "/lib/mbiled"
SIGN = "/lib/sign"
PACKAGES = (LIBRARY, SIGN)  # wholly ours, unlike everything else on a board
MEDIA = "/media"
PLAYLIST = "/sign.json"
RECORD = f"{LIBRARY}/installed.json"
RECORD_VERSION = 1
SETTINGS = ("/panel.json", "/board.json")
PROGRAMS = ("/boot.py", "/main.py")

# Inside this package once installed; beside tools/ in a checkout.
_TOOLS = Path(__file__).parents[1]
FIRMWARE = _TOOLS / "firmware" if (_TOOLS / "firmware").is_dir() else _TOOLS.parents[1] / "firmware"

_PACKAGE = Path(mbiled.__file__).parent
_ARM_ONLY = "encoders/thumb.py"


def sources(architecture: str) -> dict[str, Path]:
    """The library's modules and presets, by their paths within the package."""
    found = {path.relative_to(_PACKAGE).as_posix(): path for path in _PACKAGE.rglob("*.py")}
    if not architecture.startswith("arm"):
        del found[_ARM_ONLY]
    for kind in ("panel", "board"):
        folder = Path(files.preset_folder(kind)).resolve()
        found |= {f"boards/{folder.name}/{path.name}": path for path in folder.glob("*.json")}
    return dict(sorted(found.items()))


def sign_sources() -> dict[str, Path]:
    """The sign's modules and fonts, by their paths within its package."""
    package = FIRMWARE / "sign"
    paths = [*package.glob("*.py"), *package.glob("fonts/*.mbf")]
    return {path.relative_to(package).as_posix(): path for path in sorted(paths)}


def library(architecture: str) -> dict[str, bytes]:
    """The driver and the sign."""
    contents = {}
    for folder, found in ((LIBRARY, sources(architecture)), (SIGN, sign_sources())):
        for name, path in found.items():
            data, target = path.read_bytes(), f"{folder}/{name}"
            if path.suffix == ".py":
                data = compiler.compile_module(data, target.removeprefix("/lib/"), architecture)
                target = target.removesuffix(".py") + ".mpy"
            contents[target] = data
    return contents


def is_in_package(path: str) -> bool:
    return path.startswith(tuple(f"{folder}/" for folder in PACKAGES))


def programs() -> dict[str, bytes]:
    return {path: (FIRMWARE / path.lstrip("/")).read_bytes() for path in PROGRAMS}


def settings(*documents: files.Document) -> dict[str, bytes]:
    """Panel and board files as plain ASCII. A preset becomes a file that extends it."""
    contents = {}
    for document in documents:
        name = document.name.strip().lower()
        is_preset = name in files.presets(document.kind)
        data = {"version": files.VERSION, "extends": name} if is_preset else document.layers[-1]
        contents[f"/{document.kind}.json"] = json.dumps(data).encode() + b"\n"
    return contents


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def record(digests: dict[str, str]) -> bytes:
    """What was installed outside the library, so that a later deploy can tell a user's edits."""
    own = {path: digests[path] for path in sorted(digests) if not is_in_package(path)}
    return json.dumps({"version": RECORD_VERSION, "sha256": own}).encode()


def everything(
    architecture: str, *documents: files.Document, sign: dict[str, bytes] | None = None
) -> dict[str, bytes]:
    """What a first deploy leaves on an empty board. `sign` is a sign.json and what it names."""
    contents = library(architecture) | settings(*documents) | programs() | (sign or {})
    return contents | {RECORD: record({path: digest(data) for path, data in contents.items()})}
