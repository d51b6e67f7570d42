"""Reading a block's files, whole or cut off at any byte."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from brainsonfire._base import Floats, counted
from brainsonfire.eeg import Alert, Movement, Processing, Recording, SampleClock
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import _brainvision
from brainsonfire.sessions._manifest import IMPORT, Block
from brainsonfire.steering import Lean

EVENTS, CLOCK = "events.jsonl", "clock.tsv"
_SIMULATED_TAIL_SECONDS = 2.5  # a simulated block ends less than this long after its last note


class StoredDecision(NamedTuple):
    """A decision made in play. Times are seconds from the block's first sample."""

    time: float
    received: float
    lane: Lane
    p: float


class DecoderStart(NamedTuple):
    """The decoder started, or started again, at this many seconds from the first sample."""

    time: float
    state: str
    """The file in the block's folder that holds its model and alignment at that moment."""
    checksum: int
    """The checksum of the first sample that it decoded, by which that sample is found again."""


class DecoderTuning(NamedTuple):
    """The decoder's sensitivity, or the note times that assist it, changed."""

    time: float
    sample: int
    """When the change took effect, in samples since the decoder's start."""
    sensitivity: float
    notes: list[float]


class StoredBlock:
    """A block as read from disk: its signal, and its events in seconds from the first sample."""

    def __init__(self, folder: Path, block: Block) -> None:
        self.block, self.folder = block, folder
        try:
            self._load(folder)
        except OSError as error:
            raise BofError(f"Cannot read {error.filename}: {error.strerror}.") from error
        except (
            ValueError,
            KeyError,
            TypeError,
            IndexError,
            OverflowError,
            RecursionError,
        ) as error:
            raise BofError(
                f"The events or the clock table in {folder} are corrupt: {error!r}."
            ) from error

    def _load(self, folder: Path) -> None:
        block, data = self.block, folder / _brainvision.DATA
        width = len(block.channels)
        row_bytes = width * np.dtype(_brainvision.SAMPLE_TYPE).itemsize
        n_samples = data.stat().st_size // row_bytes
        table = np.array([line.split("\t") for line in _whole_lines(folder / CLOCK)[1:]], float)
        table = table.reshape(len(table), 3)
        if not np.isfinite(table).all() or np.any(np.diff(table[:, 0]) <= 0):
            raise ValueError("its samples are out of order")
        expected = int(table[-1, 0]) + 1 if len(table) else 0
        if block.status == "kept" and n_samples != expected:
            short = data if n_samples < expected else folder / CLOCK
            raise BofError(
                f"{short} is truncated: the block has {counted(n_samples, 'sample')} and times for "
                f'{expected}. Copy it again, or set its status in session.json to "open" to use '
                "what there is."
            )

        def read(start: int, stop: int) -> Floats:
            count, offset = (stop - start) * width, start * row_bytes
            return np.fromfile(data, _brainvision.SAMPLE_TYPE, count, offset=offset).reshape(
                -1, width
            )

        sample_clock = SampleClock(table, block.sfreq)
        self.lost_samples = sample_clock.lost_samples
        self.signal = Recording(
            sfreq=block.sfreq,
            channels=block.channel_layout(),
            n_samples=n_samples,
            read=read,
            breaks=tuple(sample for sample in sample_clock.breaks if sample < n_samples),
            name=f"{folder.parent.name}/{block.name}",
            processing=block.processing or Processing(),
        )
        self._place_events(list(map(json.loads, _whole_lines(folder / EVENTS))), sample_clock)

    def _place_events(self, events: list[dict[str, Any]], sample_clock: SampleClock) -> None:
        sfreq, seconds = self.block.sfreq, self.signal.seconds
        self.marks: dict[str, list[Movement]] = {"hit": [], "note": []}
        self.decisions: list[StoredDecision] = []
        self.leans: list[Lean] = []
        self.alerts: list[Alert] = []
        self.decoder_log: list[DecoderStart | DecoderTuning] = []
        self._spoilt: list[tuple[float, float]] = []  # pauses, and stretches marked bad
        self._last_mark_clock = -math.inf
        for event in events:
            kind, duration = event["kind"], float(event.get("duration", 0))
            clock = event["clock"] + self.block.amplifier_delay_ms / 1000
            if not (math.isfinite(clock) and 0 <= duration < math.inf):
                raise ValueError(f"a {kind} has no proper time")
            if kind in self.marks:
                self._last_mark_clock = max(self._last_mark_clock, event["clock"])
                sample = sample_clock.sample_at(clock)
                if sample is not None and sample / sfreq < seconds:
                    self.marks[kind].append(Movement(sample / sfreq, Lane(event["lane"]), duration))
                continue
            time = min((sample_clock.sample_near(clock) or 0) / sfreq, seconds)
            if kind == "decision":
                received = time + float(event["delay"])
                self.decisions.append(
                    StoredDecision(time, received, Lane(event["lane"]), float(event["p"]))
                )
            elif kind == "alert":
                self.alerts.append(Alert(time, event["channel"], str(event["problem"])))
            elif kind == "lean":
                self.leans.append(Lean(time, float(event["log_odds"])))
            elif kind == "decoder":
                self.decoder_log.append(DecoderStart(time, event["state"], event["checksum"]))
            elif kind == "tuning":
                self.decoder_log.append(
                    DecoderTuning(time, event["sample"], event["sensitivity"], event["notes"])
                )
            elif kind in ("pause", "bad"):
                self._spoilt.append((time, time + duration if kind == "bad" else math.inf))
            elif kind == "song" and self._spoilt and self._spoilt[-1][1] == math.inf:
                # The song has resumed, which ends the pause.
                self._spoilt[-1] = self._spoilt[-1][0], max(time, self._spoilt[-1][0])
        for marks in self.marks.values():
            marks.sort()

    def lacks_strokes(self) -> bool:
        """Whether an imported or simulated block that was left open may be missing events.

        Such a block's signal is written first, and then its events in order of time. If that is
        interrupted, the strokes that were not yet written would pass for rest.
        """
        # Each break puts the block's clock a second ahead.
        if self._last_mark_clock > self.signal.seconds + len(self.signal.breaks):
            return False  # its events outlast its signal, which was therefore cut short later
        if self.block.source == IMPORT:
            return True
        # The simulator writes all notes before any hit, and a note without a hit is never rest.
        if self.block.condition == "real":
            return not self.marks["hit"]
        last_end = max((note.time + note.duration for note in self.marks["note"]), default=None)
        return last_end is None or self.signal.seconds - last_end > _SIMULATED_TAIL_SECONDS

    def markers(self) -> list[tuple[Movement, str]]:
        """Every hit, note and decision in order of time, each with `hit`, `note` or `decision`."""
        decided = [Movement(decision.time, decision.lane) for decision in self.decisions]
        kinds = self.marks | {"decision": decided}
        return sorted((mark, kind) for kind, marks in kinds.items() for mark in marks)

    def is_interrupted(self, note: Movement) -> bool:
        """Whether a pause, a gap in the signal or the end of the block falls within a long note."""
        signal, end = self.signal, note.time + note.duration
        cuts = [start for start, _ in self._spoilt] + [gap / signal.sfreq for gap in signal.breaks]
        return any(note.time < cut < end for cut in [*cuts, signal.seconds])

    def with_movements(self, movements: list[Movement]) -> Recording:
        """The signal with these movements, and with its pauses and bad segments marked unusable."""
        return self.signal.with_movements(movements, self._spoilt)


def _whole_lines(path: Path) -> list[str]:
    """The file's lines, without an unfinished last one, as a crash leaves it."""
    return [line for line in path.read_text("utf-8").split("\n")[:-1] if line]
