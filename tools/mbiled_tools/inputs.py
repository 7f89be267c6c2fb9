"""Files from other people's tools, read within limits."""

import contextlib
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from .errors import InputError

MEGABYTE = 1 << 20
# zipfile can unpack only these a piece at a time, and so never past the size that is declared.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED = 1


def check_size(path: Path, most_bytes: int, cure: str) -> None:
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a file: name one")
    if (size := path.stat().st_size) > most_bytes:
        raise InputError(
            f"{path} has {size / MEGABYTE:,.1f} MB, over the limit of {most_bytes // MEGABYTE} MB:"
            f" {cure}"
        )


def is_zip(path: Path) -> bool:
    """By its first bytes, so that one cut short is still known for what it is."""
    with path.open("rb") as file:
        return file.read(2) == b"PK"


@contextlib.contextmanager
def opened(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        raise InputError(f"{path} is a damaged archive ({error}): save or copy it again") from None


def pieces(
    archive: zipfile.ZipFile, members: Sequence[zipfile.ZipInfo], most_bytes: int, cure: str
) -> Iterator[bytes]:
    """The members, one after another. Refuses before it unpacks any."""
    if (size := sum(member.file_size for member in members)) > most_bytes:
        raise InputError(
            f"{archive.filename} unpacks to {size / MEGABYTE:,.1f} MB, over the limit of"
            f" {most_bytes // MEGABYTE} MB: {cure}"
        )
    if any(m.compress_type not in _METHODS or m.flag_bits & _ENCRYPTED for m in members):
        raise InputError(
            f"{archive.filename} is encrypted, or packed in an unusual way: zip it again plainly"
        )
    for member in members:
        with archive.open(member) as file:
            while piece := file.read(4 * MEGABYTE):
                yield piece


def encoding_of(start: bytes) -> str:
    """Of a text that begins with ASCII, however an editor or a shell has saved it."""
    if start[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"
