"""Turns a panel's wiring into the tables that the encoders follow.

There is a table for each scan line, with an entry for each output and group of lanes: the offset in
the canvas of what that output shows, or 0, which is always black, where it has no LED.
"""

import gc
from array import array

from . import check
from .errors import ConfigError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any, TypeAlias

    from .panel import Module, Panel

    Path: TypeAlias = "tuple[array[int], array[int]]"

_REACH = 32_767
# A path holds its coordinates plus this, to be unsigned. 0 stays outside whatever is added to it.
_BIAS = 4 * _REACH
_STEP = '[x, y], null, {"start": [x, y], "step": [x, y], "count": n} or {"unused": n}'


def build(loops: "Any", panel: "Panel", slots: "Sequence[int]", groups: int) -> "list[array[int]]":
    """The tables, each indexed by `slots[output] * groups + group`.

    Outputs are numbered along the chain, from output 0 of the chip nearest the controller.
    `slots` thus gives the order in which a line is sent. `groups` may exceed the panel's.
    """
    zeros = bytes(2 * len(slots) * groups)
    tables = [array("H", zeros) for _ in range(panel.scan_lines)]
    outputs = panel.module_chips * panel.chip.outputs
    try:
        for module in panel.modules:
            gc.collect()  # so that each module's scratch memory takes the place of the last's
            first = module.position * outputs
            offsets = array("I", [slot * groups for slot in slots[first : first + outputs]])
            _enter_module(loops, tables, offsets, panel, module)
    except ConfigError as error:
        raise panel.document.blame(error) from None
    return tables


def _enter_module(
    loops: "Any",
    tables: "list[array[int]]",
    offsets: "array[int]",
    panel: "Panel",
    module: "Module",
) -> None:
    width, height = panel.module_width, panel.module_height
    outputs = panel.module_chips * panel.chip.outputs
    own = memoryview(offsets)
    planes = bytes([plane & 0xFF for plane in panel.output_planes]) * panel.module_chips
    face = array("I", (outputs, width, height, panel.width * panel.height + 1))
    origin, per_x, per_y = _placement(panel, module)
    reached = bytearray(width * height)

    for group, line, (xs, ys), shift_x, shift_y in _lines(panel, outputs):
        # fmt: off
        output = loops.map_line(
            tables[line], own, module.chain * panel.module_groups + group, reached, face, planes,
            xs, ys, shift_x - _BIAS, shift_y - _BIAS, origin, per_x, per_y,
        )
        # fmt: on
        if output < outputs:
            raise ConfigError(
                f'"map" reaches pixel ({xs[output] + shift_x - _BIAS},'
                f" {ys[output] + shift_y - _BIAS}) twice, again at group {group}, line {line},"
                f" output {output}: give each LED one output"
            )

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
            if group_xs[group] and line_xs[line]:
                shift_x = group_xs[group] + line_xs[line] - 2 * _BIAS
                yield group, line, path, shift_x, group_ys[group] + line_ys[line] - 2 * _BIAS


def _path(key: str, steps: object, length: int) -> "Path":
    xs, ys = array("I"), array("I")
    for index, step in enumerate(check.items(key, steps, 1, 1 << 16, "a list of " + _STEP)):
        x, y, step_x, step_y, count = _run(f"{key}[{index}]", step)
        if len(xs) + count > length:
            raise ConfigError(f'"{key}" has more than the {length} places needed: shorten it')
        xs.extend(array("I", [_BIAS + x + n * step_x for n in range(count)]))
        ys.extend(array("I", [_BIAS + y + n * step_y for n in range(count)]))
    if len(xs) < length:
        raise ConfigError(
            f'"{key}" has {len(xs)} of the {length} places needed:'
            f' add the rest, or end it with {{"unused": {length - len(xs)}}}'
        )
    return xs, ys


def _run(key: str, step: object) -> "tuple[int, int, int, int, int]":
    if step is None:
        return -_BIAS, 0, 0, 0, 1
    if not isinstance(step, dict):
        return _point(key, step) + (0, 0, 1)
    run = check.section(key, step, ("start", "step", "count", "unused"))
    if "unused" in run:
        if len(run) > 1:
            raise check.wrong(key, step, '"unused" in an object of its own')
        return -_BIAS, 0, 0, 0, check.integer(key + ".unused", run["unused"], 1, 1 << 16)
    count = check.integer(key + ".count", run.get("count"), 1, 1 << 16)
    x, y = _point(key + ".start", run.get("start"))
    step_x, step_y = _point(key + ".step", run.get("step"))
    if max(abs(x + (count - 1) * step_x), abs(y + (count - 1) * step_y)) > _REACH:
        raise ConfigError(f'"{key}" runs past {_REACH}: use a smaller "step" or "count"')
    return x, y, step_x, step_y, count


def _point(key: str, value: object) -> "tuple[int, int]":
    x, y = check.items(key, value, 2, 2, "[x, y]")
    return check.integer(key, x, -_REACH, _REACH), check.integer(key, y, -_REACH, _REACH)
