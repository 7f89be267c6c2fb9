"""A mock board behind a loopback socket, speaking the raw REPL as MicroPython without raw paste."""

import binascii
import hashlib
import select

from .serial_port import _serve

_BANNER = b"raw REPL; CTRL-B to exit\r\n>"


def serve(board):
    board.sandbox.modules |= {"binascii": binascii, "hashlib": hashlib}
    line = bytearray()

    def answer(byte):
        if byte not in b"\x01\x03\x04":
            line.append(byte)
            return b""
        typed = bytes(line).strip()
        line.clear()
        if byte == 1:
            return b"R\x00" if typed == b"\x05A" else _BANNER
        if byte == 3:
            return b""
        if not typed:
            return b"OK\r\nMPY: soft reboot\r\n" + _BANNER
        try:
            return f"OK{board.exec(typed.decode())}\x04\x04>".encode()
        except FileNotFoundError:
            return b"OK\x04Traceback\r\nOSError: [Errno 2] ENOENT\r\n\x04>"
        except Exception as error:
            return f"OK\x04Traceback\r\n{type(error).__name__}: {error}\r\n\x04>".encode()

    def pump(client):
        if select.select([client], [], [], 0.02)[0]:
            if not (data := client.recv(65536)):
                return False
            client.sendall(b"".join(map(answer, data)))
        return True

    return _serve(pump)
