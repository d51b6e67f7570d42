"""`bof monitor`: reads the EEG and the game's events, raises alerts, and fills its window.

It shares nothing with the game but LSL, whose senders never wait for a reader.
"""

import math
import time
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack, closing, suppress

from brainsonfire._base import Say, now
from brainsonfire.config import EegSettings, Settings
from brainsonfire.eeg import Alert, AlertWatcher, PadWatcher, Role, names
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.errors import BofError
from brainsonfire.events import Hit
from brainsonfire.flows.rig._monitor_game import GameFollower, Mark
from brainsonfire.flows.rig._monitor_signal import RecentSignal, StrokeAverage
from brainsonfire.flows.rig._monitor_view import ViewMaker
from brainsonfire.ui import Window, WindowClosedError
from brainsonfire.ui.screens import draw_monitor, show

_STEP_SECONDS = 0.1  # ten frames a second scroll well enough, and leave the processor to the game
_HAND_AREAS = "C3", "C4"
_MOST_MARKS = 200  # more than any player makes in the seconds that are shown


class Monitor:
    """All that is known of one stream and its game. Call `step` several times a second."""

    def __init__(self, source: LslSource, settings: EegSettings) -> None:
        self.source = source
        self.game = GameFollower(settings, lambda name: source.summary.is_wanted(name))
        self.recent = RecentSignal(source.sfreq, source.channels)
        self.alerts: list[Alert] = []
        """All so far, with their times in seconds from the first sample."""
        self.marks: deque[Mark] = deque(maxlen=_MOST_MARKS)
        """The latest strokes and decisions, on the clock of the samples' stamps."""
        eeg = names(source.channels, Role.EEG) or [source.channels[0].name]
        self._averaged = _HAND_AREAS if set(_HAND_AREAS) <= set(eeg) else tuple(eeg[:1])
        self.average = StrokeAverage(self._averaged)
        self._average_of: tuple[str, ...] = ()
        self._watcher = AlertWatcher(source.sfreq, source.channels, settings.mains_hz)
        self._pads = PadWatcher()
        self._delay_seconds = settings.amplifier_delay_ms / 1000
        self._first_stamp: float | None = None
        self._heard_at = now()

    @property
    def seconds(self) -> float:
        """Since the first sample."""
        return 0.0 if self._first_stamp is None else now() - self._first_stamp

    @property
    def active(self) -> list[Alert]:
        """The alerts whose cause is not yet mended."""
        return [*self._watcher.active, *self._pads.active]

    @property
    def faults(self) -> dict[str, str]:
        return {alert.channel: alert.problem for alert in self.active if alert.channel}

    def step(self) -> list[Alert]:
        """Take in all that has come, without waiting. Returns the new alerts."""
        new = self._read_signal() + self._read_game()
        self.average.update(self.recent, self.faults)
        self.alerts += new
        return new

    def _read_signal(self) -> list[Alert]:
        new: list[Alert] = []
        deadline = now() + 5 * _STEP_SECONDS  # a stream faster than real time may never run dry
        while now() < deadline and (chunk := self.source.pull(timeout=0.0)):
            if self._first_stamp is None:
                self._first_stamp = float(chunk.stamps[0])
            self._heard_at = chunk.arrival
            self.recent.push(chunk.samples, chunk.stamps)
            new += self._watcher.push(chunk.samples, chunk.stamps)
        return new + self._watcher.silence(now() - self._heard_at)

    def _read_game(self) -> list[Alert]:
        marks, block = self.game.update(), self.game.block
        if not block:
            return []
        if (kind := (block.participant, block.condition, block.label)) != self._average_of:
            self._average_of, self.average = kind, StrokeAverage(self._averaged)
        for mark in marks:
            in_signal = mark._replace(time=mark.time + self._delay_seconds)
            if mark.kind == ("stroke" if block.strokes_from else "note"):
                self.average.add(Hit(in_signal.time, mark.lane))
            if mark.kind != "note":
                self.marks.append(in_signal)
            if mark.kind != "decision":
                tell = self._pads.note if mark.kind == "note" else self._pads.stroke
                tell(mark.time - (self._first_stamp or 0), mark.lane)
        if not (self.game.is_running and block.strokes_from) or block.paused:
            self._pads = PadWatcher()  # no strokes are due
        return self._pads.check(self.seconds)

    def close(self) -> None:
        self.game.close()
        self.source.close()


def run_monitor(
    settings: Settings,
    say: Say,
    *,
    seconds: float | None = None,
    channels: Sequence[str] = (),
    headless: bool = False,
) -> list[Alert]:
    """Watch until the window is closed, Ctrl-C is pressed or `seconds` are over.

    `channels` are shown from the start. Each alert is said as it comes, and all are returned.
    """
    alerts: list[Alert] = []
    with ExitStack() as stack, suppress(WindowClosedError, KeyboardInterrupt):
        window = None if headless else stack.enter_context(closing(_open_window(settings, say)))
        window = window if window and window.visible else None
        source = _find_stream(settings.eeg, window, waits=seconds is None)
        monitor = stack.enter_context(closing(Monitor(source, settings.eeg)))
        alerts, views = monitor.alerts, ViewMaker(monitor, channels)
        say(f"Monitoring {source.name}.")
        if window:
            stack.enter_context(window.repeating_keys())
            window.typing = True
        end = now() + (math.inf if seconds is None else seconds)
        while (began := now()) < end:
            for alert in monitor.step():
                say(f"Alert at {alert.time:.0f} s: {alert.in_words()}.")
            if window:
                draw_monitor(window.canvas, views.view())
                for key in window.next_frame():
                    views.act(key.name)
            time.sleep(max(0.0, began + _STEP_SECONDS - now()))
    return alerts


def _open_window(settings: Settings, say: Say) -> Window:
    """Never full screen at first, where it would hide the game."""
    game = settings.changed("game", fullscreen=False).game
    return Window(game, False, say, title="Brains on Fire: monitor")


def _find_stream(settings: EegSettings, window: Window | None, waits: bool) -> LslSource:
    """An open window waits for the amplifier. Without one, a missing stream is an error."""
    words = "Looking for the EEG stream..."
    while True:
        if window:
            show(window, "Monitor", [words], plain=True)
        try:
            return LslSource(settings)
        except BofError as error:
            if not (window and waits):
                raise
            words = f"{error} Still looking..."
