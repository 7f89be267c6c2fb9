from typing import Protocol

class Link(Protocol):
    """What one kind of chip needs of the wire."""

    clock_hz: int  # one that `SerialBus.clock_hz` returned
    mode: int  # as SPI's: 0 samples as the clock rises, 1 as it falls; both idle low
    gap_ns: int  # the least quiet time before each transfer, and on both sides of a strobe
    selects: bool  # whether the select pin is used: low during a transfer, else high
    strobe_ns: int  # the least width of a strobe; 0 if that pin is not used
    gap_free: bool  # whether a pause of the clock within a transfer would lose it
    longest_bits: int  # of any transfer

class SerialBus(Protocol):
    """One lane of clocked bits, top bit first.

    The board's `dclk` is the clock, `lanes[0]` the data, `le` the select, `gclk` the strobe and
    `sdo` the way back. Between transfers the clock is low, and on a gap-free link the data too.
    """

    header_bytes: int  # at the start of a buffer, and the port's own
    can_read: bool

    def most_bits(self, gap_free: bool) -> int:
        """The longest transfer. If `gap_free`, the longest in which the clock never pauses."""

    def clock_hz(self, most_hz: int) -> int:
        """The fastest clock that is neither high nor low for under half a period of `most_hz`."""

    def start(self, link: Link) -> None:
        """Take the hardware. Raises HardwareError if it cannot keep to `link`."""

    def buffer(self, bits: int) -> bytearray:
        """Zeros for one transfer, on any link: the header, the bytes to fill, and perhaps more.

        If `bits` is no multiple of 8, the top of the first byte is spare and stays zero. A port
        that can only send whole bytes sends those zeros too. Needs no started bus.
        """

    def send(self, buffer: bytearray) -> None:
        """Wait until the buffer before is free to change, then start on this one.

        It may return at once or when all is sent, and allocates nothing.
        """

    def exchange(self, data: bytes) -> bytes:
        """Send whole 16-bit words, and return what came back. May be slower, and may pause."""

    def strobe(self) -> None:
        """Once all is sent, pulse the strobe high. Returns after it, and allocates nothing."""

    def busy(self) -> bool:
        """Whether anything is still to be sent. Raises HardwareError on a time-out."""

    def wait(self) -> None:
        """Return once not busy."""

    def stop(self) -> None:
        """Free the hardware, from any state. A select is left high, and the other pins low."""
