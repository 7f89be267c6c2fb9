"""Gamma, white balance and brightness, worked at 16 bits so that dim pictures keep their steps."""

from array import array

from . import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETTINGS = ("brightness", "gamma", "white_balance")
UNITY = 1 << 16
_GAMMA = 2.2


class Colour:
    """Immutable, so that the frame being sent never sees half a change."""

    def __init__(self, changes: "dict[str, Any]", before: "Colour | None" = None) -> None:
        """What `changes` leaves out stays as in `before`; what it gives as None is the default."""
        self.brightness: float = before.brightness if before else 1
        self.white_balance: tuple[float, ...] = before.white_balance if before else (1, 1, 1)
        self.gamma: float = before.gamma if before else _GAMMA
        if "brightness" in changes:
            self.brightness = _fraction("brightness", changes["brightness"])
        if "white_balance" in changes:
            parts = check.per_colour("white_balance", changes["white_balance"])
            self.white_balance = tuple([_fraction("white_balance", part) for part in parts])
        if "gamma" in changes:
            gamma = changes["gamma"]
            self.gamma = _GAMMA if gamma is None else check.number("gamma", gamma, 0.1, 5)

        # For each colour, 0 to UNITY.
        self.scales = array(
            "I", [round(self.brightness * part * UNITY) for part in self.white_balance]
        )
        # Light, 0 to 65535, for each 8-bit value. Slow without an FPU, so kept if possible.
        self.curve: array[int]
        if before and before.gamma == self.gamma:
            self.curve = before.curve
        else:
            self.curve = array("H", [round((n / 255) ** self.gamma * 65535) for n in range(256)])


def _fraction(key: str, value: object) -> float:
    return 1 if value is None else check.number(key, value, 0, 1)
