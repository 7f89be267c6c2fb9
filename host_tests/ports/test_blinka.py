"""Through the real Blinka, PureIO and pyftdi."""

import pytest

from mbiled import ConfigError, HardwareError
from support.lab import is_close
from support.ports import PortLab


def strip(chips):
    shape = {"width": 12 * chips, "height": 1, "scan_lines": 1, "chips_per_lane": chips}
    return {"version": 1, "chip": "mbi6023", "lanes": 1, "colour_order": "mono", **shape}


def assert_ends_on(lab, wanted):
    verdict = lab.settle()
    assert verdict.violations == []
    assert is_close(verdict.pictures[-1], wanted)


# 6 bytes of header and 24 a chip, in spidev's 4096 bytes or the FT232H's FIFO.
@pytest.mark.parametrize(("board", "chips"), [("raspberry-pi", 170), ("ft232h-spi", 41)])
def test_the_longest_packet_has_no_pause_and_a_longer_one_is_refused(board, chips):
    lab = PortLab(strip(chips), board)
    lab.open()
    assert_ends_on(lab, lab.show())
    with pytest.raises(ConfigError, match="use fewer chips"):
        PortLab(strip(chips + 1), board).open()


@pytest.mark.parametrize(("board", "chips"), [("raspberry-pi", 171), ("ft232h-spi", 43)])
def test_past_that_limit_the_chips_would_lose_the_packet(board, chips):
    lab = PortLab(strip(chips), board)
    lab.board.sandbox.load("mbiled.ports.blinka.serial").SpiBus.most_bits = lambda *_: 1 << 20
    lab.open()
    lab.show()
    assert lab.settle().violations


def test_a_larger_spidev_buffer_takes_more_chips_if_the_kernel_agrees():
    lab = PortLab(strip(171), "raspberry-pi")
    lab.board.environment["SPI_BUFSIZE"] = "8192"
    with pytest.raises(HardwareError, match="Message too long"):
        lab.open()
    lab.board.sandbox.modules["fcntl"].spidev.most_bytes = 8192
    lab.open()
    assert_ends_on(lab, lab.show())


def test_disabled_spi_says_how_to_enable_it():
    lab = PortLab("mbi6023-strip", "raspberry-pi")
    lab.board.sandbox.modules["fcntl"].spidev.is_enabled = False
    with pytest.raises(HardwareError, match="raspi-config"):
        lab.open()


def test_another_computer_or_board_is_named():
    lab = PortLab(board="raspberry-pi")
    with pytest.raises(HardwareError, match='"processor" is "raspberrypi"'):
        lab.board.mbiled.open("mbi5031-row", "ft232h")
    lab.board.environment["BLINKA_FORCEBOARD"] = "GENERIC_LINUX_PC"
    with pytest.raises(HardwareError, match="BLINKA_FT232H=1"):
        lab.open()


def test_scanning_rests_only_in_the_dark_and_ends_with_the_program():
    lab = PortLab(board="raspberry-pi")
    lab.open()
    verdict = lab.assert_shows(lab.show())
    assert verdict.details["longest_lit_pause_ns"] < 200_000  # the pins of one clock
    for function in lab.board.at_exit:
        function()
    assert not lab.settle().lit_at_end


def test_the_multiplier_is_off_at_every_speed_and_refused_by_name():
    lab = PortLab(board="raspberry-pi")
    lab.open(speed="max")
    assert lab.assert_shows(lab.show()).details["pulses_per_line"] == 513
    with pytest.raises(ConfigError, match='"multiplier" needs a GCLK with equal halves'):
        lab.display.configure(multiplier=True)


@pytest.mark.parametrize("edges", [5, 300, 601])
def test_ctrl_c_in_a_frame_is_mended_by_the_next(edges):
    lab = PortLab(board="raspberry-pi")
    lab.open()
    left = [edges]

    def count(level):
        left[0] -= 1
        if not left[0]:
            raise KeyboardInterrupt

    lab.mcu.watch(11, count)
    with pytest.raises(KeyboardInterrupt):
        lab.show(1)
    wanted = lab.show(2)
    assert is_close(lab.settle().pictures[-1], wanted)


def test_a_failure_in_the_thread_comes_out_of_the_next_show():
    lab = PortLab(board="raspberry-pi")
    lab.open()
    lab.show(1)
    errors = [OSError("No such device")]

    def fail(level):
        if errors:
            raise errors.pop()

    lab.mcu.watch(14, fail)
    lab.settle()
    with pytest.raises(HardwareError, match=r"GCLK has stopped \(No such device\)"):
        lab.show(2)
    wanted = lab.show(3)
    assert is_close(lab.settle().pictures[-1], wanted)
