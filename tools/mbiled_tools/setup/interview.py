"""The questions, in order. Each pattern depends only on what the answers before it have settled."""

import functools
import re
from collections.abc import Callable
from typing import Any, Protocol

from mbiled import ConfigError, chips, files
from mbiled.board import Board
from mbiled.panel import MAX_PIXELS, Panel

from ..rig import rehearse
from . import tracing
from .dialogue import Dialogue, Unclear, numbers, yes_or_no
from .tracing import Places, Point

_MOST_CHIPS = 64  # as `mbiled.patterns` takes
_OUTPUTS = 16
# A chip with fewer lines stays dark under one with more, so those go first. The look-alikes go
# last, since their start-up has a Macroblock chip show whatever its SRAM holds for a moment.
_TRIED_CHIPS = (
    "mbi5153",
    "mbi5252",
    "mbi5152",
    "mbi5053",
    "mbi5052",
    "mbi5051",
    "icn2053",
    "fm6353",
)
_COLOURS = {"red": "R", "green": "G", "blue": "B", "other": "O", "none": ""}
_NOTHING = ("none", "no", "n", "nothing", "dark")


class Lamp(Protocol):
    """`mbiled.patterns`, on the board."""

    def light(self, **pattern: Any) -> None: ...

    def card(self, panel: dict[str, Any]) -> None: ...


def interview(dialogue: Dialogue, lamp: Lamp, board: Board) -> dict[str, Any]:
    """The panel file, once the owner has seen it work."""
    return dialogue.run(lambda: _Interview(dialogue, lamp, board).run())


class _Interview:
    def __init__(self, dialogue: Dialogue, lamp: Lamp, board: Board) -> None:
        self._dialogue = dialogue
        self._lamp = lamp
        self._board = board
        self._known: dict[str, Any] = {}  # keys of both the panel file and `patterns.light`

    def run(self) -> dict[str, Any]:
        dialogue = self._dialogue
        dialogue.say(
            "Look at the panel from the front, the way up that you will use it. Ignore any LED"
            " that is much fainter than the rest. At any question, type back or quit."
        )
        self._width, self._height = dialogue.ask(
            "How many LEDs across, and how many down? Count chained modules as one panel.", _size
        )
        most_chips = min(_MOST_CHIPS, -(-self._width * self._height // _OUTPUTS))
        self._known["chips_per_lane"] = most_chips
        self._find_chip()
        self._find_lanes()
        rows_per_line = self._find_row_driver()
        self._find_scan_lines(rows_per_line)
        self._find_chain(-(-self._width * rows_per_line // _OUTPUTS), most_chips)

        dialogue.say(
            "Now one LED lights at a time. Give its column from the left and its row from the top,"
            " as in 5 3. The first is 1; from the other edge, count -1, -2 and so on."
        )
        panel = self._panel_file(self._find_map(careful=False))
        if problem := self._check(panel):
            dialogue.ask(f"{problem} Press Enter to go over the LEDs more closely.", str)
            place = dialogue.place
            panel = self._panel_file(self._find_map(careful=True))
            if problem := self._check(panel):
                dialogue.retry(
                    place,
                    f"{problem} If the size and the counts were right, and every lane is wired,"
                    " this panel needs a map written by hand: see docs/panels.md.",
                )
        return panel

    def _ask(self, question: str, parse: Callable[[str], Any], **pattern: Any) -> Any:
        show = functools.partial(self._lamp.light, **self._known | pattern)
        return self._dialogue.ask(question, parse, show)

    def _find_chip(self) -> None:
        """One line of a binary scan lights some rows under any row driver. They only hold still if
        the chip counts a line's pulses as it is expected to.
        """
        place = self._dialogue.place
        named = self._dialogue.ask(
            "What is printed on the chips that the back has most of, such as MBI5153 or ICN2053?"
            " If you cannot read it, press Enter.",
            _chip,
        )
        for chip in (named,) if named else _TRIED_CHIPS:
            self._known |= {"chip": chip, "scan_lines": self._most_lines(chip, "binary")}
            question = (
                f"Trying the {chip.upper()}. Watch for five seconds: are some rows lit and others"
                " dark, without rolling or blinking?"
            )
            if self._ask(question, yes_or_no, lines=[min(1, self._known["scan_lines"] - 1)]):
                break
        else:
            self._dialogue.retry(
                place,
                "The panel has not answered. Check its 5 V supply, that it shares a ground with the"
                f" board, that the cable is in its input, and the pins of board {self._board.name}."
                " Some panels need a 74HCT245 to lift the signals to 5 V.",
            )
        # The look-alikes take the same commands, but only this one has a bit for so high a level.
        if not named and chip == "icn2053":
            is_lit = self._ask("Is anything lit?", yes_or_no, lines=[0], level=1 / 4)
            self._known["chip"] = chip if is_lit else "fm6353"

    def _find_lanes(self) -> None:
        place, lanes = self._dialogue.place, len(self._board.lanes)

        @functools.cache
        def colour(lane: int) -> str:
            question = f"Lane {lane + 1}: what colour is lit: red, green, blue, other or none?"
            return str(self._ask(question, _colour, lanes=[lane])) if lane < lanes else ""

        first = [colour(lane) for lane in range(3)]
        letters = "".join(dict.fromkeys(first))
        size = len(letters)
        groups = 1
        while size and colour(groups * size):
            groups += 1
        # Every lane that was looked at has to fit the same order, with none dark in between.
        fits = size and all(
            colour(lane) == (letters[lane % size] if lane < groups * size else "")
            for lane in (0, 1, 2, *range(0, groups * size, size))
        )
        if not fits or (size > 1 and "O" in letters):
            self._dialogue.retry(
                place,
                "Those colours do not add up: lanes come in groups with the same colours in the"
                " same order. Check that no data wire is loose or swapped with another.",
            )
        self._order, self._groups = "mono" if size == 1 else letters, groups
        self._group_lanes = size

    def _find_row_driver(self) -> int:
        """With the right one, a second line lights as many more rows as the first did."""
        place = self._dialogue.place
        for kind in ("binary", "shift", "sm5266", "direct"):
            lines = self._most_lines(self._known["chip"], kind)
            if lines < 2:
                continue
            self._known |= {"row_driver": kind, "scan_lines": lines}
            rows = self._count_rows([0])
            if 0 < 2 * rows <= self._height and self._count_rows([0, 1]) == 2 * rows:
                return rows
        return self._dialogue.retry(
            place,
            "No row driver that mbiled knows gives those counts. Check the wires A to E, and that"
            " the lit lines run across: if they run down, turn the panel and start again."
            " If the rows do not hold still, go back and choose another chip.",
        )

    def _find_scan_lines(self, rows_per_line: int) -> None:
        most = min(self._height, self._known["scan_lines"] * rows_per_line)

        def parse(typed: str) -> int:
            rows = self._rows(typed)
            if rows % rows_per_line or not 2 * rows_per_line <= rows <= most:
                multiple = f", and a multiple of {rows_per_line}" if rows_per_line > 1 else ""
                raise Unclear(
                    f"After the last two answers it has to be from {2 * rows_per_line} to {most}"
                    f"{multiple}. Count again, or type back."
                )
            return rows // rows_per_line

        self._known["scan_lines"] = self._ask("How many rows have light now?", parse, lanes=[0])

    def _find_chain(self, likely: int, most: int) -> None:
        """The likely length is tried first, and then the search halves."""
        fewest, tries = 1, [likely, likely - 1]
        end = _OUTPUTS * most
        while fewest < most:
            tries = [count for count in tries if fewest <= count < most]
            count = tries.pop(0) if tries else (fewest + most) // 2
            beyond = range(_OUTPUTS * count, end)
            if self._ask(
                "Measuring the chain. Is anything lit?", yes_or_no, lanes=[0], outputs=beyond
            ):
                fewest = count + 1
            else:
                most = count
        self._known["chips_per_lane"] = most

    def _find_map(self, careful: bool) -> dict[str, Places]:
        place, lines = self._dialogue.place, self._known["scan_lines"]
        given: set[Point] = set()

        @functools.cache
        def locate(group: int, line: int, output: int) -> Point | None:
            found: Point | None = self._ask(
                "Which LED is lit: column and row, or none?",
                lambda typed: self._point(typed, given),
                lanes=[group * self._group_lanes],
                lines=[line],
                outputs=[output],
            )
            given.update([found] if found else [])
            return found

        count = _OUTPUTS * self._known["chips_per_lane"]
        outputs = tracing.trace(count, lambda output: locate(0, 0, output), careful, self._width)
        fitted = next((n for n, point in enumerate(outputs) if point and locate(0, 0, n)), None)
        if fitted is None:
            self._dialogue.retry(place, "No single LED was seen. They are dim: shade the panel.")
        column = tracing.trace(lines, lambda line: locate(0, line, fitted), careful)

        def shift(group: int) -> Point | None:
            for line in 0, lines - 1:  # a group may lack the rows at one end
                if column[line] and (point := locate(group, line, fitted)):
                    return tracing.minus(point, column[line])
            return None

        return {
            "outputs": outputs,
            "lines": tracing.shifted(column, tracing.minus((0, 0), column[0])),
            "groups": [shift(group) for group in range(self._groups)],
        }

    def _panel_file(self, found: dict[str, Places]) -> dict[str, Any]:
        known, width = self._known, self._width
        usual = {
            "outputs": [
                (width - 1 - n, 0) if n < width else None for n in range(len(found["outputs"]))
            ],
            "lines": [(0, n) for n in range(known["scan_lines"])],
            "groups": [(0, n * known["scan_lines"]) for n in range(self._groups)],
        }
        paths = {key: tracing.path(found[key]) for key in usual if found[key] != usual[key]}
        return {
            "version": files.VERSION,
            "evidence": "found with mbiled setup, and seen to show its test card",
            "chip": known["chip"],
            "width": width,
            "height": self._height,
            **{key: known[key] for key in ("scan_lines", "row_driver", "chips_per_lane")},
            "lanes": self._groups * self._group_lanes,
            "colour_order": self._order,
            **({"map": paths} if paths else {}),
            "settings": {"speed": "safe"},
        }

    def _check(self, panel: dict[str, Any]) -> str | None:
        """What is wrong with it, if anything."""
        try:
            rehearse(Panel(panel), self._board)
        except ConfigError as error:
            cause = str(error).removeprefix("panel (dict): ").split(": ")[0]
            return f"The answers do not make a panel that opens: {cause}."
        colours = (
            "" if self._order == "mono" else ", in thirds of red, green and blue from the left"
        )
        is_right = self._dialogue.ask(
            f"Last check. Do you see straight, unbroken stripes running down to the right{colours},"
            " with one starting in the top left corner?",
            yes_or_no,
            lambda: self._lamp.card(panel),
        )
        return None if is_right else "Then a count was off, or the wiring has a twist."

    def _most_lines(self, chip: str, row_driver: str) -> int:
        pins = len(self._board.address)
        reach = {"binary": 1 << pins, "shift": 32 * (pins >= 3), "direct": pins}
        return min(chips.find(chip).max_lines, reach.get(row_driver, (1 << pins) * (pins >= 3)))

    def _count_rows(self, lines: list[int]) -> int:
        return int(self._ask("How many rows have light?", self._rows, lanes=[0], lines=lines))

    def _rows(self, typed: str) -> int:
        (rows,) = [0] if typed in _NOTHING else numbers(typed, 1, "a number, or none")
        if not 0 <= rows <= self._height:
            raise Unclear(f"The panel was said to have {self._height} rows. Count again.")
        return rows

    def _point(self, typed: str, given: set[Point]) -> Point | None:
        if typed in _NOTHING:
            return None
        sizes = self._width, self._height
        counted = numbers(typed, 2, "two numbers, as in 5 3, or none; of several, the brightest")
        if not all(0 < abs(n) <= size for n, size in zip(counted, sizes, strict=True)):
            raise Unclear(f"Columns go from 1 to {sizes[0]}, and rows from 1 to {sizes[1]}.")
        x, y = (n - 1 if n > 0 else size + n for n, size in zip(counted, sizes, strict=True))
        if (x, y) in given:
            given.remove((x, y))  # if it is meant, the earlier one was off, which the check finds
            raise Unclear("You gave that place for another LED. Count again, to be sure.")
        return x, y


def _size(typed: str) -> tuple[int, int]:
    width, height = numbers(typed, 2, "two numbers, as in 64 32")
    if min(width, height) < 2 or width * height > MAX_PIXELS or width > _OUTPUTS * _MOST_CHIPS:
        raise Unclear(
            f"Set-up takes from 2 by 2 up to {MAX_PIXELS} LEDs, at most {_OUTPUTS * _MOST_CHIPS}"
            " across. Try one module by itself."
        )
    return width, height


def _chip(typed: str) -> str | None:
    """Markings end in a package's letters, as in MBI5153GP."""
    marking = re.sub(r"[\s-]", "", typed)
    if marking in ("", "?", *_NOTHING):
        return None
    scanning = [name for name in chips.names() if chips.find(name).engine == "spwm"]
    for name in scanning:
        if marking.startswith((name, name[-4:])):
            return name
    raise Unclear(
        f"Set-up knows the {', '.join(scanning).upper()}. Yours may still work as one of them:"
        " press Enter to try each."
    )


def _colour(typed: str) -> str:
    name = (
        "none" if typed in _NOTHING else "other" if typed in ("white", "yellow", "amber") else typed
    )
    for known, letter in _COLOURS.items():
        if name in (known, known[0]):
            return letter
    raise Unclear("Please answer red, green, blue, other or none.")
