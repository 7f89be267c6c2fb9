"""A panel wired to an emulated board, with mbiled deployed on it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mbiled.board import Board
from mbiled.panel import Panel

from . import models, on_board
from .captures import Capture
from .emulator import boards
from .emulator.firmware import FirmwareBoard
from .emulator.mock import MockBoard
from .errors import InputError
from .install import bundle
from .install.image import Image
from .models import wiring
from .models.verdict import Verdict


def mock_board(
    panel: Panel, board: Board, files: dict[str, bytes] | None = None, circuitpython: bool = False
) -> Any:
    deployed = bundle.settings(panel.document, board.document) | (files or {})
    return boards.mock(board, deployed, circuitpython)


def rehearse(
    panel: Panel, board: Board, settings: dict[str, Any] | None = None, circuitpython: bool = False
) -> Any:
    """Raise whatever `mbiled.open` would raise on the board. Returns the display, closed."""
    mock = mock_board(panel, board, None, circuitpython)
    with mock.mbiled.open(_source(panel), _source(board), **(settings or {})) as display:
        return display


def _source(part: Panel | Board) -> Any:
    """By the user's own name for it, which errors then use."""
    return part.document.layers[-1] if part.name == "(dict)" else part.name


class Rig:
    def __init__(
        self,
        panel: Panel,
        board: Board,
        image: Image | None = None,
        files: dict[str, bytes] | None = None,
        circuitpython: bool = False,
    ) -> None:
        self.panel = panel
        self._probes = models.probes(board, panel)
        self.board: FirmwareBoard | MockBoard
        if image:
            if circuitpython or board.processor != "rp2040":
                raise InputError(
                    "only MicroPython on an RP2040 can be booted: leave out --firmware"
                )
            deployed = bundle.everything("armv6m", panel.document, board.document)
            del deployed["/main.py"]  # the program comes through the REPL instead
            self.board = FirmwareBoard(image, deployed | (files or {}))
        else:
            self.board = mock_board(panel, board, files, circuitpython)
        self.mcu = self.board.mcu

    def load(self, program: str) -> None:
        self.board.exec(on_board.source(program))

    def run_scans(self, count: float, refresh_hz: float) -> None:
        self.mcu.run_us(count * 1e6 / refresh_hz)

    def fitted_leds(self) -> NDArray[np.bool_]:
        """Which values of the picture have an LED."""
        panel = self.panel
        shape = panel.lanes, panel.scan_lines, panel.chips * panel.chip.outputs
        return wiring.light(panel, np.ones(shape)) > 0

    def capture(self) -> Capture:
        return self.mcu.capture(self._probes)

    def judge(self) -> Verdict:
        verdict = models.judge(self.capture(), self.panel)
        verdict.tolerate(getattr(self.board, "unkept_rules", ()))
        return verdict
