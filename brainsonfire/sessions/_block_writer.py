"""Appending to a block's files.

Everything is handed to the operating system at once, so killing this process loses nothing.
"""

from __future__ import annotations

import json
import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from brainsonfire._base import Floats, replace_file
from brainsonfire.eeg import Movement, Tick, ticks_of_chunk
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import _brainvision
from brainsonfire.sessions._block_reader import CLOCK, EVENTS, StoredBlock
from brainsonfire.sessions._manifest import Block

_MOST_UNWRITTEN_BYTES = 256 * 2**20  # samples kept in memory while the disk is full


class _AppendFile:
    """A file with a queue of unwritten bytes. After a failed write, it resumes at that byte."""

    def __init__(self, path: Path, preamble: str = "") -> None:
        self.file = path.open("xb", buffering=0)
        self.unwritten = bytearray(preamble.encode())

    def write_out(self) -> None:
        while self.unwritten:
            del self.unwritten[: self.file.write(self.unwritten)]


class BlockWriter:
    """Writes one block's samples, clock table and events. Several threads may call it.

    A failed write raises nothing: the data is kept in memory, and `problem` says what is wrong.
    """

    def __init__(self, folder: Path, block: Block) -> None:
        self.block, self.folder = block, folder
        folder.mkdir()
        replace_file(folder / _brainvision.HEADER, _brainvision.header(block).encode())
        self._data = _AppendFile(folder / _brainvision.DATA)
        self._clock = _AppendFile(folder / CLOCK, "sample\tstamp\tarrival\n")
        self._events = _AppendFile(folder / EVENTS)
        self._markers = _AppendFile(folder / _brainvision.MARKERS, _brainvision.marker_preamble())
        self._files = (self._events, self._data, self._clock, self._markers)
        self._lock = threading.Lock()
        self._count = self._marker_count = 0
        self._newest: Tick | None = None
        self.problem: str | None = None
        self._write_out()

    def add_samples(self, samples: Floats, stamps: Floats, arrival: float) -> None:
        """Append (samples, channels), with the wall times of each sample and of their arrival."""
        with self._lock:
            # Over the limit, samples are dropped, and the clock table shows the gap.
            if len(self._data.unwritten) < _MOST_UNWRITTEN_BYTES:
                ticks = ticks_of_chunk(self._count, stamps, arrival, self.block.sfreq)
                rows = "".join(f"{t.sample}\t{t.stamp:.7f}\t{t.arrival:.7f}\n" for t in ticks)
                self._clock.unwritten += rows.encode()
                self._data.unwritten += np.asarray(samples, _brainvision.SAMPLE_TYPE).tobytes()
                self._count += len(samples)
                self._newest = ticks[-1]
            self._write_out()

    def add_made_samples(self, samples: Floats, skip_seconds: float = 0.0) -> None:
        """Append samples from a file or the simulator, which have no time stamps.

        They are stamped evenly from zero. `skip_seconds` leaves a gap before them.
        """
        first = self._newest.stamp + 1 / self.block.sfreq if self._newest else 0.0
        stamps = first + skip_seconds + np.arange(len(samples)) / self.block.sfreq
        self.add_samples(samples, stamps, float(stamps[-1]))
        if self.problem:
            raise BofError(self.problem)

    def add_event(self, kind: str, clock: float, **details: Any) -> None:
        """Append a line to the block's events. `clock` is on the same clock as the samples."""
        with self._lock:
            line = json.dumps({"kind": kind, "clock": clock, **details})
            self._events.unwritten += line.encode() + b"\n"
            if kind in _brainvision.MARKER_GROUPS and self._newest:
                # A rough position, so that a block that is cut off still has markers for other
                # programs. `close` replaces it with the exact one.
                late = clock - self._newest.arrival + self.block.amplifier_delay_ms / 1000
                time = max(0.0, self._newest.sample / self.block.sfreq + late)
                self._marker_count += 1
                mark = Movement(time, Lane(details["lane"]))
                line = _brainvision.movement_marker(self._marker_count, kind, mark, self.block)
                self._markers.unwritten += line.encode()
            self._write_out()

    def _write_out(self) -> None:
        try:
            for file in self._files:
                file.write_out()
        except OSError as error:
            self.problem = f"Cannot write to {self.folder}: {error.strerror}. Make room there."
        else:
            self.problem = None

    def sync(self) -> None:
        """Flush the operating system's buffers to the disk, so that a power cut loses little."""
        for file in self._files:
            with suppress(OSError, ValueError):  # a failing disk shows in the next write
                os.fsync(file.file.fileno())

    def abandon(self) -> None:
        """Close the files without finishing them, so that they can be deleted."""
        for file in self._files:
            with suppress(OSError):
                file.file.close()

    def close(self) -> None:
        """Close the files, and rewrite the markers at exact positions from the clock table."""
        with self._lock:
            self._write_out()
            self.sync()
            for file in self._files:
                file.file.close()
        if self.problem:
            safe = " What was written until then is safe." if self.block.is_live_recording else ""
            raise BofError(self.problem + safe)
        stored = StoredBlock(self.folder, self.block)
        lines = [
            _brainvision.movement_marker(number, kind, mark, self.block)
            for number, (mark, kind) in enumerate(stored.markers(), 1)
        ]
        lines += [
            _brainvision.break_marker(number, sample)
            for number, sample in enumerate(stored.signal.breaks, len(lines) + 1)
        ]
        text = _brainvision.marker_preamble() + "".join(lines)
        replace_file(self.folder / _brainvision.MARKERS, text.encode())


def delete_block_files(folder: Path) -> None:
    """Delete what a `BlockWriter` wrote, and the folder too if nothing else is in it."""
    for name in (_brainvision.DATA, _brainvision.HEADER, _brainvision.MARKERS, CLOCK, EVENTS):
        (folder / name).unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()
