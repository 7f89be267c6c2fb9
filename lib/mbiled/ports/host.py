"""Which of its boards Adafruit Blinka has found on this computer."""

from ..errors import HardwareError


def processor() -> str:
    """As a board file names it."""
    try:
        from adafruit_blinka.agnostic import detector
    except ImportError:
        raise HardwareError("Blinka is not installed: pip install adafruit-blinka") from None
    if detector.board.ftdi_ft232h:
        return "ft232h"
    if detector.board.any_raspberry_pi_40_pin or detector.board.any_raspberry_pi_cm:
        return "raspberrypi"
    raise HardwareError(
        "Blinka finds neither a Raspberry Pi nor an FT232H here: for the second, set"
        " BLINKA_FT232H=1; with no hardware, try mbiled sim"
    )
