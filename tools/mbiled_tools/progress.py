"""Says on standard error what a long command is doing."""

import sys
import time

_TERMINAL_PERIOD_S = 0.1
_LOG_PERIOD_S = 5


class Progress:
    """One line that is rewritten on a terminal; elsewhere, a line now and then."""

    def __init__(self, quiet: bool = False) -> None:
        self._quiet = quiet
        self._is_terminal = sys.stderr.isatty()
        self._stage = ""
        self._shown_s = 0.0
        self._width = 0

    def stage(self, text: str) -> None:
        self._stage = text
        self._show(text)

    def detail(self, text: str) -> None:
        if self._is_due():
            self._show(f"{self._stage}: {text}")

    def emulated(self, now_ns: float) -> None:
        if self._is_due():
            self.detail(f"{now_ns / 1e6:.1f} ms of the board's time")

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._is_terminal:
            self._show("")

    def _is_due(self) -> bool:
        period_s = _TERMINAL_PERIOD_S if self._is_terminal else _LOG_PERIOD_S
        return time.monotonic() - self._shown_s >= period_s

    def _show(self, text: str) -> None:
        self._shown_s = time.monotonic()
        if not self._quiet:
            line = text.ljust(self._width) + "\r" if self._is_terminal else text + "\n"
            print(line, end="", file=sys.stderr, flush=True)
            self._width = len(text)
