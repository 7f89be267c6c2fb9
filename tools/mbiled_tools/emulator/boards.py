"""Picks the mock that stands in for a board."""

import importlib
from typing import Any

from mbiled.board import Board

from .mock import PICO_HEAP_BYTES, MockBoard


def mock(board: Board, files: dict[str, bytes]) -> Any:
    """Every mock has `method`, `mbiled`, `sandbox`, `exec`, and an `mcu` that records the pins."""
    heap_free_bytes = board.memory.get("heap_bytes", PICO_HEAP_BYTES)
    if board.processor in ("esp32", "esp32s3"):
        esp32 = importlib.import_module(f"{__package__}.esp32")
        return esp32.MockBoard(board.processor, files, heap_free_bytes)
    return MockBoard(files, None, heap_free_bytes, build=board.processor, pio_block=board.pio)
