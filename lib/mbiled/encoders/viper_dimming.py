"""`plain_dimming` in viper."""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper_types import ptr8, ptr16, ptr32


@micropython.viper
def measure(
    needs: ptr16, picture: ptr8, curve: ptr16, job: ptr32, columns: ptr32, rows: ptr32
) -> int:
    pixel_bytes = job[3]
    colour_bytes = job[4]
    zone = 0
    for row in range(job[1]):
        top = rows[2 * row]
        bottom = rows[2 * row + 1]
        for column in range(job[0]):
            left = columns[2 * column]
            width = columns[2 * column + 1] - left
            total = 0
            most = 0
            for y in range(top, bottom):
                at = job[5] + y * job[2] + left * pixel_bytes
                end = at + width * pixel_bytes
                while at < end:
                    value = picture[at]
                    other = picture[at + colour_bytes]
                    if other > value:
                        value = other
                    other = picture[at + colour_bytes + colour_bytes]
                    if other > value:
                        value = other
                    if value > most:
                        most = value
                    total += curve[value]
                    at += pixel_bytes
            # Long division, since viper's own calls the runtime.
            part = width * (bottom - top) << 15
            mean = 0
            for _bit in range(16):
                mean <<= 1
                if total >= part:
                    total -= part
                    mean += 1
                part >>= 1
            needs[zone] = mean + ((curve[most] - mean) * job[6] >> 8)
            zone += 1
    return zone


@micropython.viper
def settle(levels: ptr16, needs: ptr16, job: ptr32) -> int:
    across = job[0]
    down = job[1]
    zone = 0
    for row in range(down):
        for column in range(across):
            near = 0
            for y in range(row - 1, row + 2):
                for x in range(column - 1, column + 2):
                    if y >= 0 and y < down and x >= 0 and x < across:
                        level = needs[y * across + x]
                        if level > near:
                            near = level
            level = needs[zone]
            near = near * job[7] >> 8
            if near > level:
                level = near
            near = levels[zone] * job[8] >> 8
            if near > level:
                level = near
            levels[zone] = level
            zone += 1
    return zone
