"""The inner loops in viper. `plain` documents most, and `lanes` the job of the last two.

Viper checks no bounds. Its annotations are real, and `-> None` is not one that it knows. It keeps
its first three locals in registers, and up to MicroPython 1.28 can corrupt one that is negated or
is the index of a 16-bit or 32-bit pointer.
"""

import micropython

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .viper_types import ptr8, ptr16, ptr32, uint

HAS_RGB_PATH = True


@micropython.viper
def map_line(
    table: ptr16,
    offsets: ptr32,
    group: int,
    reached: ptr8,
    face: ptr32,
    planes: ptr8,
    xs: ptr32,
    ys: ptr32,
    shift_x: int,
    shift_y: int,
    origin: int,
    per_x: int,
    per_y: int,
) -> int:
    for output in range(face[0]):
        x = xs[output] + shift_x
        y = ys[output] + shift_y
        plane = planes[output]
        if uint(x) < uint(face[1]) and uint(y) < uint(face[2]) and plane < 3:
            pixel = y * face[1] + x
            if reached[pixel] >> plane & 1:
                return output
            reached[pixel] |= 1 << plane
            table[offsets[output] + group] = origin + x * per_x + y * per_y + plane * face[3]
    return face[0]


@micropython.viper
def scale(table: ptr16, curve: ptr16, plane: int, shape: ptr32, scales: ptr32):
    index = plane
    top = int(uint(scales[index] * (0xFFFF >> shape[2]) + 0x8000) >> 16)
    for value in range(256):
        light = curve[value]
        light += light >> 15
        table[(plane << 8) + value] = int(uint(light * top + 0x8000) >> 16) << shape[3]


@micropython.viper
def gather(words: ptr16, canvas: ptr8, pixels: ptr16, count: int, shape: ptr32, table: ptr16):
    plane_bytes = shape[0]
    lanes = shape[4]
    at = 0
    for entry in range(count):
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
    words: ptr16, levels: ptr16, pixels: ptr16, count: int, shape: ptr32, scales: ptr32
):
    plane_bytes = shape[0]
    lanes = shape[4]
    at = 0
    for entry in range(count):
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
def encode_rgb(entry: ptr32, canvas: ptr8, pixel_map: ptr16, first_word: ptr32):
    # Addresses step along, since a variable index is slow. `entry` comes in as the job, and is
    # then reused because it has a register.
    job = entry
    reds = int(canvas)
    greens = reds + job[4]
    blues = greens + job[4]
    red_table = int(job) + 96
    green_table = red_table + 2048
    blue_table = green_table + 2048
    mask = job[5]
    pixels = int(pixel_map)
    band = int(first_word)

    # Four words for each pair of pixels, with six lanes side by side in every sample.
    for _latch in range(job[1]):
        band += job[3]
        end = band + (job[2] << 4)
        while band < end:
            offset = ptr16(pixels)[0]
            entry = ptr32(red_table + (ptr8(reds + offset)[0] << 3))
            early = entry[0]
            late = entry[1]
            entry = ptr32(green_table + (ptr8(greens + offset)[0] << 3))
            early |= entry[0]
            late |= entry[1]
            entry = ptr32(blue_table + (ptr8(blues + offset)[0] << 3))
            first_early = early | entry[0]
            first_late = late | entry[1]

            offset = ptr16(pixels)[1]
            entry = ptr32(red_table + (ptr8(reds + offset)[0] << 3))
            early = entry[0]
            late = entry[1]
            entry = ptr32(green_table + (ptr8(greens + offset)[0] << 3))
            early |= entry[0]
            late |= entry[1]
            entry = ptr32(blue_table + (ptr8(blues + offset)[0] << 3))
            early |= entry[0]
            late |= entry[1]

            entry = ptr32(band)
            differs = (first_early >> 3 ^ early) & mask
            entry[0] = differs << 3 ^ first_early
            entry[1] = differs ^ early
            differs = (first_late >> 3 ^ late) & mask
            entry[2] = differs << 3 ^ first_late
            entry[3] = differs ^ late
            pixels += 4
            band += 16
    if not job[0]:
        return

    # Each two pairs merge in place, so that every sample has twelve.
    mask = 0x003F003F
    entry = first_word
    for _latch in range(job[1]):
        entry = ptr32(int(entry) + job[3])
        end = int(entry) + (job[2] << 4)
        while int(entry) < end:
            differs = (entry[0] >> 6 ^ entry[4]) & mask
            entry[0] ^= differs << 6
            entry[4] ^= differs
            differs = (entry[1] >> 6 ^ entry[5]) & mask
            entry[1] ^= differs << 6
            entry[5] ^= differs
            differs = (entry[2] >> 6 ^ entry[6]) & mask
            entry[2] ^= differs << 6
            entry[6] ^= differs
            differs = (entry[3] >> 6 ^ entry[7]) & mask
            entry[3] ^= differs << 6
            entry[7] ^= differs
            entry = ptr32(int(entry) + 32)
