"""Art-Net's ArtDmx and ArtSync."""

from .udp import Universes

_MAGIC = b"Art-Net\0"
_DMX, _SYNC = 0x5000, 0x5200
_HEADER_BYTES, _SYNC_BYTES = 18, 14
_MOST_MISSED = 32  # a longer jump is a sender that has started again


class Input(Universes):
    name = "artnet"
    most_bytes = _HEADER_BYTES + 512
    _sequence = 0  # of the last packet, in any universe

    def parse(self, at: int, end: int) -> int:
        data = self.data
        if at + _SYNC_BYTES > end or not data.startswith(_MAGIC, at):
            self.live.refuse("that was not Art-Net: check the sender's protocol and port")
            return self.skip(_MAGIC, at, end)
        operation, start = data[at + 9] << 8 | data[at + 8], at + _HEADER_BYTES
        if operation != _DMX or start > end:
            if operation == _SYNC:
                self.live.sync(self)
            return self.skip(_MAGIC, at, end)
        finish = min(start + (data[at + 16] << 8 | data[at + 17]), end)
        if finish < end and data.startswith(_MAGIC, finish - 1):
            finish -= 1  # Hyperion rounds an odd length up, and does not send the extra byte
        universe = (data[at + 15] & 0x7F) << 8 | data[at + 14]
        self._count_losses(universe - self.first_own, data[at + 12])
        if finish > start:
            self.put(universe, start, finish - start)
        return finish

    def _count_losses(self, index: int, sequence: int) -> None:
        """Some senders count each universe's packets, some all together, and some not at all."""
        if 0 <= index < self.count:
            before = self.sequences[index]
            if sequence and before and self._sequence and self.live.source is self:
                missed = min((sequence - before - 1) % 255, (sequence - self._sequence - 1) % 255)
                self.live.lost += missed if missed < _MOST_MISSED else 0
            self.sequences[index] = sequence
        self._sequence = sequence
