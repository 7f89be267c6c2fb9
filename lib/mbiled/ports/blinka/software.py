"""What the scan and static buses share: Python moves every pin, and a thread keeps GCLK going.

A buffer is a row of packets, each a header and then a sample for each clock.
"""

import struct
import threading
import time

from ...errors import ConfigError, HardwareError
from ..digital import Pin
from ..wires import Wires

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence

    from ...board import Board
    from ..buses.scan import Command

HEADER = struct.Struct("<IHH")  # clocks, how many of the last have LE high, and the bus's own flags
_FT232H_SPI_PINS = 4


class Bits:
    """Pins that carry a number. Each change is slow, so only those that differ are moved."""

    def __init__(self, numbers: "Sequence[int]") -> None:
        self._pins = [Pin(number, Pin.OUT) for number in numbers]
        self._value = 0

    def put(self, value: int) -> None:
        for bit, pin in enumerate(self._pins):
            if (value ^ self._value) >> bit & 1:
                pin.value(value >> bit & 1)
        self._value = value


class SoftwareBus:
    header_bytes = HEADER.size

    def __init__(self, board: "Board", lanes: int) -> None:
        self._board = board
        self._lane_pins = board.lanes[:lanes]
        if board.processor == "ft232h" and board.dclk < _FT232H_SPI_PINS:
            raise ConfigError(
                f"board {board.name} has its clock on D{board.dclk}, which only SPI can move, and"
                " these chips need plain pins: choose the board ft232h"
            )
        self._sample_bytes = 2 if lanes > 8 else 1
        self._lock = threading.Lock()  # held while pins move
        self._thread: threading.Thread | None = None
        self._failure: Exception | None = None
        self._taken: tuple[int, ...] = ()

    def latches(self, count: int, clocks: int, le_clocks: int) -> bytearray:
        return bytearray(self._packet(clocks, le_clocks, 0, b"") * count)

    def busy(self) -> bool:
        """`send` returns when all is sent."""
        if self._failure:
            raise HardwareError(
                f"GCLK has stopped ({self._failure}): check the connection; the next show restarts"
                " it"
            )
        return False

    def wait(self) -> None:
        self.busy()

    def stop(self) -> None:
        thread, self._thread = self._thread, None
        if thread:
            thread.join()
        for number in self._taken:
            Pin(number, Pin.OUT)
        self._taken, self._failure = (), None

    def wires(self) -> Wires:
        return Wires(self._board)

    def _take(self, address: "tuple[int, ...]" = ()) -> None:
        board = self._board
        control = board.gclk, board.dclk, board.le
        self._gclk, self._dclk, self._le = [Pin(number, Pin.OUT).value for number in control]
        self._lanes, self._address = Bits(self._lane_pins), Bits(address)
        self._taken = control + self._lane_pins + address

    def _start_thread(self) -> None:
        self._thread = threading.Thread(target=self._keep_going, daemon=True)
        self._thread.start()

    def _keep_going(self) -> None:
        try:
            while self._thread:
                with self._lock:
                    rest_s = self._run_alone()
                time.sleep(rest_s)
        except Exception as error:  # such as an FT232H that was unplugged
            self._failure = error

    def _run_alone(self) -> float:
        """Make some GCLK pulses, and return for how many seconds to rest after them."""
        raise NotImplementedError

    def _packet(self, clocks: int, le_clocks: int, flags: int, samples: bytes) -> bytes:
        return HEADER.pack(clocks, le_clocks, flags) + samples.rjust(
            clocks * self._sample_bytes, b"\0"
        )

    def _command(self, command: "Command", flags: int = 0) -> bytes:
        """With a clock before LE rises, to part it from the command before."""
        samples, repeats, le_clocks = command
        word = b"".join([sample.to_bytes(self._sample_bytes, "little") for sample in samples])
        clocks = max(len(samples) * repeats, le_clocks + 1)
        return self._packet(clocks, le_clocks, flags, word * repeats)

    def _packets(self, buffer: bytearray) -> "Iterator[tuple[int, list[int], list[int]]]":
        """Each one's flags, its samples with LE low, and those with LE high."""
        at = 0
        while at < len(buffer):
            clocks, le_clocks, flags = HEADER.unpack_from(buffer, at)
            code = f"<{clocks}{'BH'[self._sample_bytes - 1]}"
            samples = list(struct.unpack_from(code, buffer, at + HEADER.size))
            yield flags, samples[: clocks - le_clocks], samples[clocks - le_clocks :]
            at += HEADER.size + clocks * self._sample_bytes

    def _clock(self, sample: int) -> None:
        self._lanes.put(sample)
        self._dclk(1)
        self._dclk(0)

    def _pulse(self) -> None:
        self._gclk(1)
        self._gclk(0)
