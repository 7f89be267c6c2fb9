"""The files for a CIRCUITPY drive, and putting them in a folder without losing anyone's own."""

from pathlib import Path

from mbiled import files

from ..errors import InputError
from . import bundle, changes

# What only MicroPython or Blinka loads.
_LEFT_OUT = (
    *("encoders/viper", "ports/rp2/hardware.py"),
    *("ports/esp32/", "ports/blinka/", "ports/host.py"),
)


def contents(*documents: files.Document) -> dict[str, bytes]:
    """As source, since CircuitPython's .mpy files are not MicroPython's."""
    library = {
        f"{bundle.LIBRARY}/{name}": path.read_bytes()
        for name, path in bundle.sources("circuitpython").items()
        if not name.startswith(_LEFT_OUT)
    }
    sign = {f"{bundle.SIGN}/{name}": p.read_bytes() for name, p in bundle.sign_sources().items()}
    del sign[f"{bundle.SIGN}/viper.py"]
    program = {"/code.py": (bundle.FIRMWARE / "code.py").read_bytes()}
    return library | sign | bundle.settings(*documents) | program


def write(folder: Path, wanted: dict[str, bytes], is_sign_named: bool = False) -> changes.Changes:
    """By the rules of deploy, as `folder` may be the drive itself."""
    if folder.is_file() or not folder.parent.is_dir():
        raise InputError(f"cannot write {folder}: name a folder, in one that exists")

    def place(path: str) -> Path:
        return folder / path.lstrip("/")

    inside = [path for name in (*bundle.PACKAGES, bundle.MEDIA) for path in place(name).rglob("*")]
    found = {*folder.glob("*"), *inside, *map(place, wanted)}
    present = {
        f"/{path.relative_to(folder).as_posix()}": bundle.digest(path.read_bytes())
        for path in found
        if path.is_file() and (path.parent != folder or f"/{path.name}".startswith(tuple(wanted)))
    }
    record = place(bundle.RECORD).read_bytes() if bundle.RECORD in present else None
    todo = changes.plan(wanted, present, record, overwrite=False, is_sign_named=is_sign_named)
    for path in todo.remove:
        place(path).unlink()
    for path, backup in todo.back_up.items():
        place(backup).write_bytes(place(path).read_bytes())
    for path, data in todo.write.items():
        place(path).parent.mkdir(parents=True, exist_ok=True)
        place(path).write_bytes(data)
    for path in todo.unused:
        place(path).unlink()
    return todo
