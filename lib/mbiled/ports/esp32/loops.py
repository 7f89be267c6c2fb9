"""The port's viper, apart because it takes instruction RAM. `shifter` describes the job."""

# ruff: noqa: ANN201 (viper does not know "-> None")

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...encoders.viper_types import ptr8, ptr32


@micropython.viper
def shift(sample: ptr8, dclk_out: ptr32, spread: ptr32, job: ptr32, size: int):
    # Viper emits no memory barrier, so a load might overtake a store. Hence the one load of a
    # register comes first, and delays are stores that change nothing.
    end = int(sample) + size
    lanes = ptr32(job[0])
    others = lanes[0] & job[1]
    dclk = job[2]
    le_out = ptr32(job[3])
    le = job[4]
    last_byte = job[6]
    step = last_byte + 1
    is_slowed = job[7]
    idle_stores = is_slowed - 1 if is_slowed else 0
    upper = ptr32(int(spread) + 1024)
    while int(sample) < end:
        header = ptr32(sample)[0]
        sample = ptr8(int(sample) + 4)
        stop = int(sample) + (header >> 8) * step
        le_clocks = header & 0xFF
        levels = others
        while True:
            # Four clocks at a time where none has to be slowed, which is twice as quick.
            limit = stop - 7 if last_byte and not is_slowed else 0
            while int(sample) < limit:
                lanes[0] = upper[sample[1]] | spread[sample[0]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = upper[sample[3]] | spread[sample[2]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = upper[sample[5]] | spread[sample[4]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = upper[sample[7]] | spread[sample[6]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                sample = ptr8(int(sample) + 8)
            limit = 0 if last_byte or is_slowed else stop - 3
            while int(sample) < limit:
                lanes[0] = spread[sample[0]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = spread[sample[1]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = spread[sample[2]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                lanes[0] = spread[sample[3]] | levels
                dclk_out[2] = dclk
                dclk_out[1] = dclk
                sample = ptr8(int(sample) + 4)
            while int(sample) < stop:
                lanes[0] = upper[sample[last_byte]] | spread[sample[0]] | levels
                dclk_out[2] = dclk
                sample = ptr8(int(sample) + step)
                if idle_stores:
                    stores = idle_stores
                    while stores > idle_stores >> 1:
                        dclk_out[2] = dclk
                        stores -= 1
                    while stores:
                        dclk_out[1] = dclk
                        stores -= 1
                dclk_out[1] = dclk
            dclk_out[2] = dclk
            if not le_clocks:
                break
            le_out[1] = le
            levels |= job[5]
            stop += le_clocks * step
            le_clocks = 0
        # A store takes 25 ns or more. These and the next three are the gap after a command.
        le_out[2] = le
        dclk_out[2] = dclk
        le_out[2] = le


@micropython.viper
def modify(register: ptr32, cleared: int, raised: int):
    """As quickly as can be, for a register that ESP-IDF may change from the other core."""
    register[0] = register[0] & (cleared ^ -1) | raised
