"""Reading a block's files, whole or cut off at any byte."""

from __future__ import annotations

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from brainsonfire._arrays import Floats
from brainsonfire.eeg import Movement, Recording
from brainsonfire.eeg._timing import Alignment
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import _brainvision
from brainsonfire.sessions._manifest import Block

EVENTS, CLOCK = "events.jsonl", "clock.tsv"


class StoredBlock:
    """A block's signal, with its hits and notes placed on the signal's own time."""

    def __init__(self, folder: Path, block: Block) -> None:
        self.block = block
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
                f"{short} is truncated: the block has {n_samples} samples and times for "
                f'{expected}. Copy it again, or set its status in session.json to "open" to use '
                "what there is."
            )

        def read(start: int, stop: int) -> Floats:
            count, offset = (stop - start) * width, start * row_bytes
            return np.fromfile(data, _brainvision.SAMPLE_TYPE, count, offset=offset).reshape(
                -1, width
            )

        alignment = Alignment(table, block.sfreq)
        self.lost_samples = alignment.lost_samples
        self.signal = Recording(
            sfreq=block.sfreq,
            channels=block.channel_layout(),
            n_samples=n_samples,
            read=read,
            breaks=tuple(sample for sample in alignment.breaks if sample < n_samples),
            name=f"{folder.parent.name}/{block.name}",
        )
        self.marks: dict[str, list[Movement]] = {"hit": [], "note": []}
        self.pauses: list[Movement] = []
        """What the player did then is not known, so they are neither trials nor rest."""
        for event in map(json.loads, _whole_lines(folder / EVENTS)):
            if (
                event["kind"] == "pause"
                and (at := alignment.sample_near(event["clock"])) is not None
            ):
                self.pauses.append(
                    Movement(at / block.sfreq, Lane.LEFT, self.signal.seconds, False)
                )
            elif event["kind"] == "song" and self.pauses:
                pause, until = self.pauses[-1], alignment.sample_near(event["clock"]) or 0
                self.pauses[-1] = pause._replace(
                    duration=min(pause.duration, max(until / block.sfreq - pause.time, 0))
                )
            elif event["kind"] in self.marks:
                sample = alignment.sample_at(event["clock"] + block.amplifier_delay_ms / 1000)
                duration = float(event.get("duration", 0))
                if sample is not None and sample < n_samples and 0 <= duration < math.inf:
                    mark = Movement(sample / block.sfreq, Lane(event["lane"]), duration)
                    self.marks[event["kind"]].append(mark)
        for marks in self.marks.values():
            marks.sort()

    def with_movements(self, movements: list[Movement]) -> Recording:
        return replace(self.signal, movements=tuple(sorted(movements + self.pauses)))


def _whole_lines(path: Path) -> list[str]:
    """A last line without its end was being written when the recording was cut off."""
    return [line for line in path.read_text("utf-8").split("\n")[:-1] if line]
