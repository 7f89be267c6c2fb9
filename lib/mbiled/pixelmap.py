"""Turns a panel's wiring into the table that the encoders follow.

The table has an entry for each output, scan line and group of lanes: the offset in the canvas of
what that output shows, or 0, which is always black, where it has no LED.
"""

from array import array

from . import check
from .errors import ConfigError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import TypeAlias

    from .panel import Module, Panel

    Path: TypeAlias = "tuple[list[int], list[int]]"

_REACH = 32_767
_NOWHERE = -4 * _REACH  # stays outside the module whatever is added to it
_STEP = '[x, y], null, {"start": [x, y], "step": [x, y], "count": n} or {"unused": n}'


def build(panel: "Panel", slots: "Sequence[int]", groups: int) -> "array[int]":
    """The table, indexed by `(line * len(slots) + slots[output]) * groups + group`.

    Outputs are numbered along the chain, from output 0 of the chip nearest the controller.
    `slots` thus gives the order in which a line is sent. `groups` may exceed the panel's.
    """
    table = array("H", bytes(2 * panel.scan_lines * len(slots) * groups))
    try:
        for module in panel.modules:
            _enter_module(table, panel, module, slots, groups)
    except ConfigError as error:
        raise panel.document.blame(error) from None
    return table


def _enter_module(
    table: "array[int]", panel: "Panel", module: "Module", slots: "Sequence[int]", groups: int
) -> None:
    width, height = panel.module_width, panel.module_height
    outputs = panel.module_chips * panel.chip.outputs
    first = module.position * outputs
    offsets = [slots[first + output] * groups for output in range(outputs)]
    planes = panel.output_planes * panel.module_chips
    plane_bytes = panel.width * panel.height + 1
    origin, per_x, per_y = _placement(panel, module)
    reached = bytearray(width * height)  # a bit for each plane

    for group, line, (xs, ys), shift_x, shift_y in _lines(panel, outputs):
        base = line * len(slots) * groups + module.chain * panel.module_groups + group
        for output in range(outputs):
            x = xs[output] + shift_x
            y = ys[output] + shift_y
            plane = planes[output]
            if 0 <= x < width and 0 <= y < height and plane >= 0:
                pixel = y * width + x
                if reached[pixel] >> plane & 1:
                    raise ConfigError(
                        f'"map" reaches pixel ({x}, {y}) twice, again at group {group},'
                        f" line {line}, output {output}: give each LED one output"
                    )
                reached[pixel] |= 1 << plane
                table[base + offsets[output]] = origin + x * per_x + y * per_y + plane * plane_bytes

    partial = check.flag("map.partial", check.section("map", panel.map).get("partial", False))
    missed = reached.find(b"\0")
    if missed >= 0 and not partial:
        raise ConfigError(
            f'no output reaches pixel ({missed % width}, {missed // width}): check "width",'
            ' "height", "scan_lines", "lanes" and "chips_per_lane", or set "map.partial" to true'
        )


def _placement(panel: "Panel", module: "Module") -> "tuple[int, int, int]":
    """The canvas offset of the module's pixel (0, 0), and what a step in its x and y adds."""

    def offset(x: int, y: int) -> int:
        width, height = panel.module_width, panel.module_height
        if module.mirror:
            x = width - 1 - x
        for _ in range(module.rotate // 90):
            x, y, width, height = height - 1 - y, x, height, width
        return 1 + (module.y + y) * panel.width + module.x + x

    origin = offset(0, 0)
    return origin, offset(1, 0) - origin, offset(0, 1) - origin


def _lines(panel: "Panel", outputs: int) -> "Iterator[tuple[int, int, Path, int, int]]":
    """For each group and line of a module: the path of its outputs, and a shift to add."""
    given = check.section("map", panel.map, ("outputs", "lines", "groups", "table", "partial"))
    groups, lines = panel.module_groups, panel.scan_lines
    if "table" in given:
        if "outputs" in given or "lines" in given or "groups" in given:
            raise ConfigError('"map.table" replaces "outputs", "lines" and "groups": remove them')
        table = check.items("map.table", given["table"], groups, groups, f"{groups} groups")
        for group in range(groups):
            key = f"map.table[{group}]"
            paths = check.items(key, table[group], lines, lines, f"{lines} scan lines")
            for line in range(lines):
                yield group, line, _path(f"{key}[{line}]", paths[line], outputs), 0, 0
        return

    def axis(name: str, count: int, start_x: int, step: "list[int]") -> "Path":
        usual = [{"start": [start_x, 0], "step": step, "count": count}]
        return _path("map." + name, given.get(name, usual), count)

    # The usual HUB75 layout: data enters at the right, and each group has a band of rows.
    path = axis("outputs", outputs, panel.module_width - 1, [-1, 0])
    line_xs, line_ys = axis("lines", lines, 0, [0, 1])
    group_xs, group_ys = axis("groups", groups, 0, [0, lines])
    for group in range(groups):
        for line in range(lines):
            shift_x, shift_y = group_xs[group] + line_xs[line], group_ys[group] + line_ys[line]
            yield group, line, path, shift_x, shift_y


def _path(key: str, steps: object, length: int) -> "Path":
    xs: list[int] = []
    ys: list[int] = []
    for index, step in enumerate(check.items(key, steps, 1, 1 << 16, "a list of " + _STEP)):
        x, y, step_x, step_y, count = _run(f"{key}[{index}]", step)
        if len(xs) + count > length:
            raise ConfigError(f'"{key}" has more than the {length} places needed: shorten it')
        xs.extend([x + n * step_x for n in range(count)])
        ys.extend([y + n * step_y for n in range(count)])
    if len(xs) < length:
        raise ConfigError(
            f'"{key}" has {len(xs)} of the {length} places needed:'
            f' add the rest, or end it with {{"unused": {length - len(xs)}}}'
        )
    return xs, ys


def _run(key: str, step: object) -> "tuple[int, int, int, int, int]":
    if step is None:
        return _NOWHERE, 0, 0, 0, 1
    if not isinstance(step, dict):
        return _point(key, step) + (0, 0, 1)
    run = check.section(key, step, ("start", "step", "count", "unused"))
    if "unused" in run:
        if len(run) > 1:
            raise check.wrong(key, step, '"unused" in an object of its own')
        return _NOWHERE, 0, 0, 0, check.integer(key + ".unused", run["unused"], 1, 1 << 16)
    count = check.integer(key + ".count", run.get("count"), 1, 1 << 16)
    start = _point(key + ".start", run.get("start"))
    return start + _point(key + ".step", run.get("step")) + (count,)


def _point(key: str, value: object) -> "tuple[int, int]":
    x, y = check.items(key, value, 2, 2, "[x, y]")
    return check.integer(key, x, -_REACH, _REACH), check.integer(key, y, -_REACH, _REACH)
