"""The plan of the scanning scrambled-PWM family."""

from mbiled.timing import Timing

from ..models.spwm import electrical
from .design import Design, Request, resistor_drives

_USUAL_MA = 10  # within every member's range, at either supply
_GAINS = [electrical.gain(code) for code in range(64)]


def design(request: Request) -> Design:
    panel = request.panel
    timing: Timing = request.timing
    facts = electrical.ELECTRICAL[panel.chip.name]
    supply = facts.supply(panel.supply_volts)
    dclk_hz = timing.system_hz / timing.dclk_cycles
    volts = electrical.R_EXT_VOLTS * facts.current_factor
    return Design(
        clocks_hz={"GCLK": timing.system_hz / timing.gclk_cycles, "DCLK": dclk_hz},
        pwm_hz=timing.refresh_hz / timing.registers.sections,
        longest_chain=electrical.longest_chain(dclk_hz, panel.scan_lines, request.frame_rate_hz),
        drives=resistor_drives(request, volts, _USUAL_MA, _GAINS, timing.registers.get("gain")),
        current_range_ma=supply.output_ma,
        chip_supply_ma=supply.supply_ma,
        packages=facts.thermal_c_per_w or {},
    )
