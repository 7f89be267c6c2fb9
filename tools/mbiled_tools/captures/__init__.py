"""Logic signals over time, from the emulator or a logic analyser. All times are in ns."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

Times = NDArray[np.float64]
Integers = NDArray[np.int64]

ADDRESS_NAMES = "ABCDE"


def lane_names(lanes: int) -> list[str]:
    """Lanes are named as on a panel's header, whatever colours they really carry."""
    if lanes == 1:
        return ["SDI"]
    return [f"{'RGB'[lane % 3]}{lane // 3 + 1}" for lane in range(lanes)]


@dataclass(frozen=True)
class Signal:
    initial: int = 0
    edges: Times = field(default_factory=lambda: np.empty(0))

    @property
    def rises(self) -> Times:
        return self.edges[self.initial :: 2]

    @property
    def falls(self) -> Times:
        return self.edges[1 - self.initial :: 2]

    def usual_hz(self) -> int | None:
        """A clock's frequency, whatever its pauses."""
        periods_ns = np.diff(self.rises)
        return round(1e9 / float(np.median(periods_ns))) if len(periods_ns) else None

    def before(self, times: Times) -> Integers:
        """The level just before each time."""
        return (np.searchsorted(self.edges, times, "left") + self.initial) & 1

    def after(self, times: Times) -> Integers:
        """The level at each time, counting an edge at that very time."""
        return (np.searchsorted(self.edges, times, "right") + self.initial) & 1


@dataclass(frozen=True)
class Capture:
    signals: dict[str, Signal]
    end_ns: float
    resolution_ns: float = 0  # how far a measured interval may be from the true one

    def __getitem__(self, name: str) -> Signal:
        return self.signals[name]

    def bus(self, names: Sequence[str], times: Times) -> Integers:
        """The named signals as the bits of a number. One that was not recorded is 0."""
        value = np.zeros(len(times), np.int64)
        for bit, name in enumerate(names):
            if name in self.signals:
                value |= self.signals[name].after(times) << bit
        return value

    def since(self, start_ns: float) -> "Capture":
        """What a panel that was powered at `start_ns` would see."""
        start = np.array([start_ns])
        signals = {
            name: Signal(int(signal.after(start)[0]), signal.edges[signal.edges > start_ns])
            for name, signal in self.signals.items()
        }
        return replace(self, signals=signals)


def since_last(times: Times, others: Times) -> Times:
    """For each time, how long ago the last of `others` was; infinite if there is none."""
    padded = np.concatenate(([-np.inf], others))
    return times - padded[np.searchsorted(others, times, "right")]


def until_next(times: Times, others: Times) -> Times:
    """For each time, how long until the next of `others`; infinite if there is none."""
    padded = np.concatenate((others, [np.inf]))
    return padded[np.searchsorted(others, times, "left")] - times
