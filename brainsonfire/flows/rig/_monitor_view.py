"""From what the monitor knows to what its window shows, and from the operator's keys back."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from brainsonfire._base import Floats, counted, now
from brainsonfire.eeg import ELECTRODES, Role, flat_positions, names
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.live import MOST_COMMENT_LETTERS
from brainsonfire.flows.rig._monitor_game import Comment
from brainsonfire.flows.rig._monitor_signal import EPOCH_SECONDS, TRACE_SECONDS
from brainsonfire.ui import TYPED
from brainsonfire.ui.screens import MonitorView, Trace

if TYPE_CHECKING:
    from brainsonfire.flows.rig._monitor import Monitor

_ROWS = 8
_MOST_PINNED = _ROWS - 1  # one row is always the chosen channel's
_USUAL_PINNED = "C3", "Cz", "C4"
_EMG_ROLES = Role.EMG_LEFT, Role.EMG_RIGHT, Role.EMG
_SCALES_MICROVOLTS = 10, 20, 50, 100, 200, 500, 1000, 5000
_EMG_TIMES = 10  # a stroke's EMG is about this much larger than EEG
_SPECTRUM_EVERY_SECONDS = 0.5
_MOVES = {"up": -1, "down": 1, "page up": -_ROWS, "page down": _ROWS}


class ViewMaker:
    """Holds the operator's choices: the channels, the scale, and the note being typed."""

    def __init__(self, monitor: Monitor, pinned: Sequence[str]) -> None:
        self._monitor, channels = monitor, monitor.source.channels
        self._names = [channel.name for channel in channels]
        self._emg = names(channels, *_EMG_ROLES)
        self._places = flat_positions(names(channels, *ELECTRODES))
        usual = [name for name in _USUAL_PINNED if name in self._names]
        usual += [name for role in _EMG_ROLES for name in names(channels, role)[:1]]
        self._pinned = list(dict.fromkeys(map(self._find, pinned))) or usual
        if len(self._pinned) > _MOST_PINNED:
            raise BofError(f"--channels takes up to {_MOST_PINNED}. Up and Down show the others.")
        self._chosen = [*self._pinned, *names(channels, Role.EEG), *self._names][0]
        self._scale = _SCALES_MICROVOLTS.index(50)
        self._typed = ""
        self._awaited: Comment | None = None
        self._spectrum: tuple[Floats, Floats] | None = None
        self._spectrum_at = 0.0

    def _find(self, wanted: str) -> str:
        for channel in self._monitor.source.channels:
            if wanted.casefold() in (channel.name.casefold(), channel.label.casefold()):
                return channel.name
        raise BofError(f"The stream has no channel '{wanted}'. It has {', '.join(self._names)}.")

    def act(self, key: str) -> None:
        """Letters always go to the note, so every command has a key that types nothing."""
        if key.startswith(TYPED):
            self._typed = (self._typed + key.removeprefix(TYPED))[:MOST_COMMENT_LETTERS]
        elif key in ("backspace", "escape"):
            self._typed = self._typed[:-1] if key == "backspace" else ""
        elif key == "return" and self._typed.strip():
            self._monitor.game.send_comment(self._typed.strip())
            self._typed, self._awaited = "", self._monitor.game.comments[-1]
        elif key in _MOVES:
            place = self._names.index(self._chosen) + _MOVES[key]
            self._chosen, self._spectrum = self._names[place % len(self._names)], None
        elif key in ("left", "right"):
            step = 1 if key == "right" else -1
            self._scale = min(max(self._scale + step, 0), len(_SCALES_MICROVOLTS) - 1)
        elif key == "tab" and self._chosen in self._pinned:
            self._pinned.remove(self._chosen)
        elif key == "tab":
            self._pinned = [*self._pinned, self._chosen][-_MOST_PINNED:]

    def _shown(self, faults: dict[str, str]) -> list[str]:
        """The pinned channels, the chosen one, then faulty ones, then those after the chosen."""
        place = self._names.index(self._chosen)
        wanted = [*self._pinned, self._chosen, *faults, *self._names[place:], *self._names]
        return list(dict.fromkeys(wanted))[:_ROWS]

    def _trace(self, name: str, faults: dict[str, str]) -> Trace:
        microvolts = _SCALES_MICROVOLTS[self._scale] * (_EMG_TIMES if name in self._emg else 1)
        ago, values = self._monitor.recent.trace(name, as_sent=name in faults)
        return Trace(name, ago, values, microvolts, name in self._pinned)

    def _block_in_words(self) -> str:
        if not (block := self._monitor.game.block):
            return ""
        name = block.block or "not recorded"
        return ", ".join(
            filter(None, [block.participant, name, block.condition, block.label, block.song])
        )

    def view(self) -> MonitorView:
        monitor, recent, game = self._monitor, self._monitor.recent, self._monitor.game
        source, faults, active = monitor.source, monitor.faults, monitor.active
        if self._spectrum is None or now() - self._spectrum_at > _SPECTRUM_EVERY_SECONDS:
            self._spectrum = recent.spectrum(self._chosen, as_sent=self._chosen in faults)
            self._spectrum_at = now()
        if self._awaited and self._awaited.kept is False:  # so that it need not be typed again
            self._typed, self._awaited = self._typed or self._awaited.text, None
        comment, block = game.comments[-1] if game.comments else None, game.block
        has_strokes = bool(block and block.strokes_from)
        mended = [alert for alert in monitor.alerts if alert not in active]
        return MonitorView(
            stream=f"{source.name}: {counted(len(self._names), 'channel')} at {source.sfreq:g} Hz",
            simulated=source.simulated,
            problem=source.problem(),
            block=self._block_in_words(),
            state=game.state_in_words(),
            strokes={Lane.LEFT: block.left, Lane.RIGHT: block.right}
            if block and has_strokes
            else {},
            traces=[self._trace(name, faults) for name in self._shown(faults)],
            trace_seconds=TRACE_SECONDS,
            reference="less the median" if recent.is_referenced else "as sent",
            marks=[(m.kind, recent.seconds_ago(m.time), m.lane) for m in monitor.marks],
            places=self._places,
            faults=faults,
            chosen=self._chosen,
            spectrum=self._spectrum,
            average_title=" \N{MINUS SIGN} ".join(monitor.average.names)
            + (" at notes" if block and not has_strokes else " at strokes"),
            average_seconds=EPOCH_SECONDS,
            averages=monitor.average.curves(),
            averaged=monitor.average.counts,
            alerts=[
                (monitor.seconds - alert.time, alert.in_words(), alert in active)
                for alert in [*reversed(active), *reversed(mended)]
            ],
            typed=self._typed,
            note_outcome=f'{comment.outcome} "{comment.text}"' if comment else "",
            note_kept=comment.kept if comment else None,
        )
