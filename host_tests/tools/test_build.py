import json
import struct

import pytest
from littlefs import LittleFS

from mbiled_tools.install import uf2


def blocks(path):
    """(address, payload) of each block, read as the UF2 specification lays it out."""
    raw = path.read_bytes()
    found = []
    for number, at in enumerate(range(0, len(raw), 512)):
        header = struct.unpack_from("<8I", raw, at)
        assert raw[at : at + 4] == b"UF2\n"
        assert header[1:3] == (0x9E5D5157, 0x2000)
        assert header[4:] == (256, number, len(raw) // 512, 0xE48BFF56)
        assert raw[at + 508 : at + 512] == bytes.fromhex("306fb10a")
        found.append((header[3], raw[at + 32 : at + 288]))
    return found


def stock_image(path, banner):
    """As much of an image as is looked at: a banner, and binary information for a block device."""
    flash = bytearray(1500)
    struct.pack_into("<3I", flash, 0x1D4, 0x7188EBF2, 0x1000_0400, 0x1000_0404)
    struct.pack_into("<I2H4IH", flash, 0x400, 0x1000_0404, 7, 0, 0, 0x1010_0000, 7 << 17, 0, 3)
    path.write_bytes(uf2.pack({0: bytes(flash) + banner}))
    return path


@pytest.mark.parametrize(("board", "start"), [("pico", 0x100A_0000), ("pico-w", 0x1012_C000)])
def test_the_file_system_fills_the_boards_region_and_mounts(board, start, command, tmp_path):
    out = tmp_path / "files.uf2"
    assert command("build", "--panel", "dmg1083", "--board", board, "--out", out)[0] == 0
    addresses, payloads = zip(*blocks(out), strict=True)
    assert addresses == tuple(range(start, 0x1020_0000, 256))
    volume = LittleFS(block_size=4096, block_count=len(addresses) // 16, mount=False)
    volume.context.buffer = bytearray(b"".join(payloads))
    volume.mount()
    assert volume.listdir("/") == ["board.json", "boot.py", "lib", "main.py", "panel.json"]
    with volume.open("/board.json") as file:
        assert json.load(file) == {"version": 1, "extends": board}


def test_a_joined_image_puts_the_files_where_it_says(command, tmp_path):
    stock, out = stock_image(tmp_path / "stock.uf2", b"MicroPython v1.27.0 on"), tmp_path / "o.uf2"
    assert command("build", "--panel", "dmg1083", "--firmware", stock, "--out", out)[0] == 0
    joined = blocks(out)
    assert joined[:16] == blocks(stock)
    assert [address for address, _ in joined[16:]] == list(range(0x1010_0000, 0x101E_0000, 256))


@pytest.mark.parametrize(
    ("banner", "damage", "message"),
    [
        (b"MicroPython v1.25.0 on", bytes, "v1.25.0, which is too old: use 1.26 or later"),
        (b"CircuitPython 10", bytes, "is not MicroPython"),
        (b"MicroPython v1.27.0", lambda raw: raw[:2000], "3 of its 16 blocks"),
        (b"MicroPython v1.27.0", lambda raw: raw.replace(b"\x56\xff", b"\x59\xff"), "another proc"),
    ],
)
@pytest.mark.parametrize("name", ["build", "sim"])
def test_a_wrong_image_is_refused(name, banner, damage, message, refused, tmp_path):
    stock = stock_image(tmp_path / "stock.uf2", banner)
    stock.write_bytes(damage(stock.read_bytes()))
    out = tmp_path / "out"
    assert message in refused(name, "--panel", "dmg1083", "--firmware", stock, "--out", out)
    assert not out.exists()
