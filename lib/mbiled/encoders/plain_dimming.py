"""Local dimming's inner loops in plain Python: the definition of `viper_dimming`.

Fractions are in 256ths. `job` holds:

    0   zones across             3   bytes from pixel to pixel     6   the peak's share
    1   zones down               4   bytes from colour to colour   7   spread
    2   bytes from row to row    5   offset of the first pixel     8   decay
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array


def measure(
    needs: "array[int]",
    picture: "bytes | bytearray",
    curve: "array[int]",
    job: "array[int]",
    columns: "array[int]",
    rows: "array[int]",
) -> int:
    """The light that each zone's own pixels ask for. Returns how many zones there are.

    `columns` and `rows` hold each zone's first pixel, and the one after its last.
    """
    across, down, row_bytes, pixel_bytes, colour_bytes, origin, peak_share = job[:7]
    for zone in range(across * down):
        row, column = divmod(zone, across)
        total = peak = count = 0
        for y in range(rows[2 * row], rows[2 * row + 1]):
            for x in range(columns[2 * column], columns[2 * column + 1]):
                at = origin + y * row_bytes + x * pixel_bytes
                value = max(picture[at], picture[at + colour_bytes], picture[at + 2 * colour_bytes])
                total += curve[value]
                peak = max(peak, curve[value])
                count += 1
        mean = total // count
        needs[zone] = mean + ((peak - mean) * peak_share >> 8)
    return across * down


def settle(levels: "array[int]", needs: "array[int]", job: "array[int]") -> int:
    """Raise each zone to a share of its brightest neighbour, and of its own last level."""
    across, down, spread, decay = job[0], job[1], job[7], job[8]
    for zone in range(across * down):
        row, column = divmod(zone, across)
        near = 0
        for y in range(max(row - 1, 0), min(row + 2, down)):
            for x in range(max(column - 1, 0), min(column + 2, across)):
                near = max(near, needs[y * across + x])
        levels[zone] = max(needs[zone], near * spread >> 8, levels[zone] * decay >> 8)
    return across * down
