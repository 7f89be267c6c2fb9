"""Gamma, white balance and brightness, worked at 16 bits so that dim pictures keep their steps."""

from array import array

from . import check

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SETTINGS = ("brightness", "gamma", "white_balance")
UNITY = 1 << 16


class Colour:
    """Immutable, so that the frame being sent never sees half a change."""

    def __init__(self, settings: "dict[str, Any]", before: "Colour | None" = None) -> None:
        self.brightness = check.number("brightness", settings.get("brightness", 1), 0, 1)
        self.gamma = check.number("gamma", settings.get("gamma", 2.2), 0.1, 5)
        balance = check.per_colour("white_balance", settings.get("white_balance", 1))
        self.white_balance = tuple([check.number("white_balance", part, 0, 1) for part in balance])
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
