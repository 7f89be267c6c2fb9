"""Boards behind a loopback socket, which pyserial and so mpremote take for a serial port."""

import contextlib
import os
import select
import socket
import subprocess
import threading

from . import micropython


@contextlib.contextmanager
def _serve(pump):
    """`pump(client)` moves bytes both ways for a moment, and returns False to hang up."""
    stop = threading.Event()

    def loop():
        while not stop.is_set():
            if select.select([server], [], [], 0.02)[0]:
                with server.accept()[0] as client, contextlib.suppress(ConnectionError):
                    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    while not stop.is_set() and pump(client):
                        pass

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=loop)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()


def emulated(board):
    """A `FirmwareBoard`, which runs only while a client is connected."""

    def pump(client):
        if select.select([client], [], [], 0)[0]:
            if not (data := client.recv(4096)):
                return False
            board.write(data)
        board.run_us(200)
        client.sendall(bytes(board.output))
        board.output.clear()
        return True

    return _serve(pump)


class UnixBoard:
    """MicroPython's unix port at a raw REPL, with littlefs as its root."""

    def __init__(self, machine="Raspberry Pi Pico with RP2040", version="1.28.0", blocks=352):
        self.bytes_until_unplugged = None
        self._process = subprocess.Popen(
            [*micropython.command("raw_repl", "8M"), machine, version, str(blocks)],
            env=micropython.environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )

    def __enter__(self):
        self._stack = contextlib.ExitStack()
        self.port = self._stack.enter_context(_serve(self._pump))
        return self

    def __exit__(self, *exception):
        self._stack.close()
        self._process.kill()
        self._process.communicate()

    def _pump(self, client):
        ready = select.select([client, self._process.stdout], [], [], 0.02)[0]
        if self._process.stdout in ready:
            client.sendall(os.read(self._process.stdout.fileno(), 65536))
        if client in ready:
            if not (data := client.recv(65536)):
                return False
            if hasattr(socket, "TCP_QUICKACK"):  # else each small write waits 40 ms for the last
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)
            if self.bytes_until_unplugged is not None:
                self.bytes_until_unplugged -= len(data)
                if self.bytes_until_unplugged < 0:
                    self.bytes_until_unplugged = None
                    return False
            self._process.stdin.write(data)
        return True
