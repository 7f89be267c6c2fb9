"""The inner loops in viper. `plain` documents the first four; `lanes` the job of the rest.

Viper keeps only its first few locals in registers and checks no bounds. Its annotations are real,
and `-> None` is not one that it knows.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper_types import ptr8, ptr16, ptr32, uint

HAS_RGB_PATH = True


@micropython.viper
def scale(table: ptr16, curve: ptr16, plane: int, shape: ptr32, scales: ptr32):
    top = int(uint(scales[plane] * (0xFFFF >> shape[2]) + 0x8000) >> 16)
    for value in range(256):
        light = curve[value]
        light += light >> 15
        table[(plane << 8) + value] = int(uint(light * top + 0x8000) >> 16) << shape[3]


@micropython.viper
def gather(
    words: ptr16, canvas: ptr8, pixels: ptr16, first: int, count: int, shape: ptr32, table: ptr16
):
    plane_bytes = shape[0]
    lanes = shape[4]
    at = 0
    for entry in range(first, first + count):
        pixel = pixels[entry]
        for lane in range(lanes):
            offset = pixel + shape[5 + lane]
            index = canvas[offset]
            while offset >= plane_bytes:
                offset -= plane_bytes
                index += 256
            words[at] = table[index]
            at += 1


@micropython.viper
def gather_levels(
    words: ptr16, levels: ptr16, pixels: ptr16, first: int, count: int, shape: ptr32, scales: ptr32
):
    plane_bytes = shape[0]
    lanes = shape[4]
    at = 0
    for entry in range(first, first + count):
        for lane in range(lanes):
            pixel = pixels[entry] + shape[5 + lane]
            plane = 0
            while pixel >= plane_bytes:
                pixel -= plane_bytes
                plane += 1
            level = 0
            if pixel:
                level = int(uint(levels[(pixel - 1) * shape[1] + plane] * scales[plane]) >> 16)
            words[at] = level >> shape[2] << shape[3]
            at += 1


@micropython.viper
def transpose(band: ptr32, words: ptr16, latches: int, chips: int, lanes: int, header_bytes: int):
    at = 0
    first = 0
    for _latch in range(latches):
        at += header_bytes >> 2
        for _chip in range(chips):
            if lanes > 8:
                for shift in range(14, -2, -2):
                    samples = 0
                    for index in range(first + lanes - 1, first - 1, -1):
                        bits = words[index] >> shift
                        samples = samples << 1 | bits >> 1 & 1 | (bits & 1) << 16
                    band[at] = samples
                    at += 1
            else:
                for shift in range(12, -4, -4):
                    samples = 0
                    for index in range(first + lanes - 1, first - 1, -1):
                        # The product holds each bit of the nibble in a byte of its own.
                        bits = (words[index] >> shift & 15) * 0x08040201
                        samples = samples << 1 | bits >> 3 & 0x01010101
                    band[at] = samples
                    at += 1
            first += lanes


@micropython.viper
def spread(job: ptr32, table: ptr16, plane: int, lane: int, wide: int):
    """Fill one plane's part of the job's tables from its 256 levels."""
    at = 24 + (plane << 9)
    for index in range(plane << 8, (plane + 1) << 8):
        level = table[index]
        first = job[8 + (level >> 12)]
        second = job[8 + (level >> 8 & 15)]
        third = job[8 + (level >> 4 & 15)]
        fourth = job[8 + (level & 15)]
        if wide:
            job[at] = (first | third << 6) << lane
            job[at + 1] = (second | fourth << 6) << lane
        else:
            job[at] = (first | second << 3) << lane
            job[at + 1] = (third | fourth << 3) << lane
        at += 2


@micropython.viper
def merge_pairs(job: ptr32, canvas: ptr8, pixels: ptr16, band: ptr32):
    """Write four words for each pair of pixels, with six lanes side by side in every sample."""
    entry = job[0]
    plane_bytes = job[4]
    mask = job[5]
    at = 0
    for _latch in range(job[1]):
        at += job[3] >> 2
        for _pair in range(job[2]):
            offset = pixels[entry]
            red = (canvas[offset] << 1) + 24
            green = (canvas[offset + plane_bytes] << 1) + 536
            blue = (canvas[offset + plane_bytes + plane_bytes] << 1) + 1048
            early = job[red] | job[green] | job[blue]
            late = job[red + 1] | job[green + 1] | job[blue + 1]

            offset = pixels[entry + 1]
            red = (canvas[offset] << 1) + 24
            green = (canvas[offset + plane_bytes] << 1) + 536
            blue = (canvas[offset + plane_bytes + plane_bytes] << 1) + 1048

            other = job[red] | job[green] | job[blue]
            differs = (early >> 3 ^ other) & mask
            band[at] = early ^ differs << 3
            band[at + 1] = other ^ differs
            other = job[red + 1] | job[green + 1] | job[blue + 1]
            differs = (late >> 3 ^ other) & mask
            band[at + 2] = late ^ differs << 3
            band[at + 3] = other ^ differs
            entry += 2
            at += 4


@micropython.viper
def merge_quads(job: ptr32, band: ptr32):
    """Merge each two pairs in place, so that every sample has twelve lanes."""
    at = 0
    for _latch in range(job[1]):
        at += job[3] >> 2
        for _quad in range(job[2] >> 1):
            end = at + 4
            while at < end:
                differs = (band[at] >> 6 ^ band[at + 4]) & 0x003F003F
                band[at] ^= differs << 6
                band[at + 4] ^= differs
                at += 1
            at += 4
