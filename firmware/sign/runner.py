"""The three ways to keep a player stepping: in a loop, as an asyncio task, and behind the prompt.

The watchdog runs only while the player has the processor, so never at a prompt.
"""

import os

from mbiled.compat import IS_MICROPYTHON, async_sleep_ms, sleep_ms

from . import system

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .player import Player

_NAP_MS = 50  # at most, as a task: how soon another task's change shows
_PROMPT_GAP_MS = 4  # between steps, so that the prompt answers even if every frame is late
_INTERRUPT_GAP_MS = 3000
_RETRY_MS = 1000
_STUCK_CHECKS = system.WATCHDOG_MS // 1000 - 2

_active: "Watch | None" = None
_behind: "Player | None" = None


class Watch:
    """A context in which the board resets unless `step` goes on showing frames."""

    def __init__(self, player: "Player") -> None:
        self._player = player
        self._checks = 0  # seconds since the last good step
        self._is_interrupted = False
        self._on_timer = self._check  # bound once, which allocates

    def __enter__(self) -> "Watch":
        global _active
        _active = self
        system.after(1000, self._on_timer)
        self._feed = system.start_watchdog()
        return self

    def __exit__(self, *exception: object) -> None:
        global _active
        try:
            system.stop_watchdog()
        finally:
            system.stop_watchdog()  # mpremote and Thonny send Ctrl-C twice
            _active = None
            system.after(0, None)

    def step(self) -> int:
        if self._is_interrupted:
            raise KeyboardInterrupt
        try:
            wait_ms = self._player.step()
        except Exception as error:  # of the display, which the next frame tries to restart
            self._player.note("the display", error)
            return _RETRY_MS
        self._feed()
        if self._checks >= _STUCK_CHECKS:  # it was only slow
            system.borrow("store", "mark_hung", self._player, False)
        self._checks = 0
        return wait_ms

    def _check(self, _: object) -> None:
        """Name the page that hangs before the reset, or it would hang the next boot too."""
        try:
            if _active:
                self._checks += 1
                system.after(1000, self._on_timer)
                if self._checks == _STUCK_CHECKS and self._player.is_drawing:
                    system.borrow("store", "mark_hung", self._player, True)
        except KeyboardInterrupt:  # which a callback cannot pass on
            self._is_interrupted = True


def run(player: "Player") -> None:
    try:
        with Watch(player) as watch:
            if _has_network(player):
                try:
                    system.load("net.station").run(player, watch)
                except Exception as error:  # no heap, say: the sign plays on without it
                    player.note("the network is off", error)
            while True:
                sleep_ms(watch.step())
    except KeyboardInterrupt:
        print("The sign has stepped aside. For its commands: import sign; sign.help()")
        resume(player)


def _has_network(player: "Player") -> bool:
    names = os.listdir(player.folder or "/") if IS_MICROPYTHON else ()
    return "network.json" in names or "secrets.json" in names


async def run_async(player: "Player") -> None:
    with Watch(player) as watch:
        while True:
            await async_sleep_ms(min(watch.step(), _NAP_MS))


def pause() -> None:
    global _behind
    _behind = None  # a callback that is already on its way finds nothing to do
    if not _active:
        system.after(0, None)


def resume(player: "Player") -> None:
    """Play from a timer, unless a loop is playing. With no timer, show one frame."""
    global _behind
    if not _active:
        _behind = player
        if not system.after(_PROMPT_GAP_MS, _step_behind):
            player.step()
            print("Nothing moves at this board's prompt: sign.run() plays on.")


def _step_behind(_: object) -> None:
    player, wait_ms = _behind, _RETRY_MS
    if not player or _active:
        return
    try:
        system.start_watchdog()  # a hang here would take the prompt with it
        wait_ms = player.step()
    except KeyboardInterrupt:
        # A callback cannot pass it on to the program that it was meant for. Stand back for it.
        print("The sign has paused: press Ctrl-C again.")
        wait_ms = _INTERRUPT_GAP_MS
    except Exception as error:
        if player.is_closed:  # by another mbiled.open
            pause()
        else:
            player.note("the display", error)
    finally:
        system.stop_watchdog()
        if _behind:
            system.after(max(wait_ms, _PROMPT_GAP_MS), _step_behind)
