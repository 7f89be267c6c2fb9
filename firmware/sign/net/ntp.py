"""Sets the clock by SNTP (RFC 4330).

It looks the server up itself: with no internet, `getaddrinfo` would block until the watchdog bit.
"""

import os
import socket
import struct

from mbiled.compat import async_sleep_ms

from .. import dates, system

DNS_PORT = 53
_EPOCH_S = 3_155_673_600  # from 1900 to 2000
_POLL_MS, _POLLS = 20, 100


async def set_clock(server: "tuple[str, int]", resolver: str) -> bool:
    host, port = server
    try:
        if host.strip("0123456789."):
            query = dns_query(host)
            host = dns_address(await _ask(resolver, DNS_PORT, query), query)
        query = b"\x23" + bytes(39) + os.urandom(8)  # version 4, client; the server echoes the last
        parts = dates.split(ntp_seconds(await _ask(host, port, query), query))
    except (OSError, ValueError):
        return False
    if parts[0] < system.EARLIEST_YEAR:
        return False
    system.set_utc(parts)
    return True


def ntp_seconds(reply: bytes, query: bytes) -> int:
    """Since 2000. Raises ValueError unless it is this query's answer, from a clock that is set."""
    if len(reply) < 48 or reply[0] & 7 != 4 or reply[24:32] != query[40:]:
        raise ValueError
    if reply[0] >> 6 == 3 or not 0 < reply[1] < 16:
        raise ValueError
    seconds: int = struct.unpack_from(">I", reply, 40)[0]
    return (seconds + (reply[44] >> 7) - _EPOCH_S) % (1 << 32)  # NTP's count wraps in 2036


def dns_query(name: str) -> bytes:
    labels = b"".join([bytes([len(label)]) + label.encode() for label in name.split(".")])
    tag: bytes = os.urandom(2)
    return tag + b"\1\0\0\1" + bytes(6) + labels + b"\0\0\1\0\1"  # recursive; A, IN


def dns_address(reply: bytes, query: bytes) -> str:
    """The first address among the answers, or ValueError."""
    at = len(query)
    if reply[:2] == query[:2] and reply[12:at] == query[12:]:
        for _ in range(reply[7]):
            while at < len(reply) and 0 < reply[at] < 0xC0:  # a name ends in 0 or a pointer
                at += 1 + reply[at]
            if at + 15 > len(reply):
                break
            at += 2 if reply[at] else 1
            kind, _, _, length = struct.unpack_from(">HHIH", reply, at)
            at += 10 + length
            if kind == 1 and length == 4 and at <= len(reply):
                return ".".join([str(part) for part in reply[at - 4 : at]])
    raise ValueError


async def _ask(host: str, port: int, query: bytes) -> bytes:
    link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    try:
        link.connect(socket.getaddrinfo(host, port)[0][-1])
        link.setblocking(False)
        link.send(query)
        for _ in range(_POLLS):
            await async_sleep_ms(_POLL_MS)
            if reply := link.read(512):
                return bytes(reply)
        return b""
    finally:
        link.close()
