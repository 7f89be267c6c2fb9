"""The files that go on a board, by their paths there."""

import hashlib
import json
from pathlib import Path

import mbiled
from mbiled import files

from .. import compiler

LIBRARY = "/lib/mbiled"
RECORD = f"{LIBRARY}/installed.json"
RECORD_VERSION = 1
SETTINGS = ("/panel.json", "/board.json")
PROGRAMS = ("/boot.py", "/main.py")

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


def library(architecture: str) -> dict[str, bytes]:
    contents = {}
    for name, path in sources(architecture).items():
        if path.suffix == ".py":
            compiled = compiler.compile_module(path.read_bytes(), f"mbiled/{name}", architecture)
            contents[f"{LIBRARY}/{name.removesuffix('.py')}.mpy"] = compiled
        else:
            contents[f"{LIBRARY}/{name}"] = path.read_bytes()
    return contents


def programs() -> dict[str, bytes]:
    # Inside this package once installed; beside tools/ in a checkout.
    tools = Path(__file__).parents[1]
    folder = tools / "firmware" if (tools / "firmware").is_dir() else tools.parents[1] / "firmware"
    return {path: (folder / path.lstrip("/")).read_bytes() for path in PROGRAMS}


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
    own = {path: digests[path] for path in (*SETTINGS, *PROGRAMS) if path in digests}
    return json.dumps({"version": RECORD_VERSION, "sha256": own}).encode()


def everything(architecture: str, *documents: files.Document) -> dict[str, bytes]:
    """What a first deploy leaves on an empty board."""
    contents = library(architecture) | settings(*documents) | programs()
    return contents | {RECORD: record({path: digest(data) for path, data in contents.items()})}
