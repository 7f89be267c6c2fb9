"""DDP, the Distributed Display Protocol."""

from .udp import Receiver

_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _NOT_DATA, _PUSH = 0x10, 0x0E, 0x01  # the second is storage, reply and query
_RGBW = 3
_DISPLAY, _ALL = 1, 255


class Input(Receiver):
    name = "ddp"
    most_bytes = 1472  # all that one Ethernet frame holds
    _sequence = _next_channel = 0

    def parse(self, at: int, end: int) -> int:
        data, live = self.data, self.live
        flags = data[at]
        start = at + (14 if flags & _TIMECODE else 10)
        if start > end or flags & _VERSION_MASK != _VERSION_1:
            live.refuse("that was not DDP: check the sender's protocol and port")
            return end
        count = data[at + 8] << 8 | data[at + 9]
        if start + count > end:
            live.refuse("a packet was cut short: send up to 1440 channels in each")
            return end
        if flags & _NOT_DATA or (data[at + 3] != _DISPLAY and data[at + 3] != _ALL):
            return start + count
        if count:
            # Senders put all sorts in the type, and mean RGB by all but this.
            if data[at + 2] >> 3 & 7 == _RGBW:
                live.refuse("the pixels are RGBW: have the sender use RGB")
                return start + count
            # Held below 2 ** 30, past which MicroPython's integers are allocated.
            channel = min(data[at + 4], 31) << 24 | data[at + 5] << 16 | data[at + 6] << 8
            channel |= data[at + 7]
            self._count_losses(data[at + 1] & 15, channel)
            self._next_channel = channel + count
            live.put(self, data, start, count, channel)
        if flags & _PUSH:
            live.sync(self)
        return start + count

    def _count_losses(self, sequence: int, channel: int) -> None:
        if sequence and self._sequence and self.live.source is self:
            step = (sequence - self._sequence) % 15
            # LedFx gives one number to all of a frame, so there only a hole shows a loss.
            self.live.lost += step - 1 if step else channel > self._next_channel
        self._sequence = sequence
