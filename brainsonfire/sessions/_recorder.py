"""Draining a live stream into a block, in threads that no screen can hold up."""

import threading
from collections import deque

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.sessions._block_writer import BlockWriter

_RECENT_SECONDS = 4
_PULLS_PER_SECOND = 30


class Recorder:
    def __init__(self, source: LslSource) -> None:
        self.source = source
        self._writer: BlockWriter | None = None
        self._recent: deque[Floats] = deque()
        self._failure: str | None = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._pull, self._sync)
        ]
        for thread in self._threads:
            thread.start()

    def write_to(self, writer: BlockWriter | None) -> None:
        with self._lock:
            self._writer = writer

    def problem(self) -> str | None:
        writer = self._writer
        return self._failure or (writer.problem if writer else None) or self.source.problem()

    def recent(self) -> Floats:
        """The last few seconds, as (samples, channels)."""
        with self._lock:
            chunks = list(self._recent)
        return np.concatenate([np.empty((0, len(self.source.channels)), np.float32), *chunks])

    def _pull(self) -> None:
        kept, sfreq = 0, self.source.sfreq
        try:
            while not self._closed.is_set():
                if chunk := self.source.pull(round(sfreq / _PULLS_PER_SECOND)):
                    with self._lock:
                        if self._writer:
                            self._writer.add_samples(*chunk)
                        self._recent.append(chunk.samples.copy())  # not a view of the whole buffer
                        kept += len(chunk.samples)
                        while kept - len(self._recent[0]) > _RECENT_SECONDS * sfreq:
                            kept -= len(self._recent.popleft())
        except Exception as error:  # a recorder that has died must never look healthy
            self._failure = f"The recording has stopped: {error!r}. Start the program again."

    def _sync(self) -> None:
        while not self._closed.wait(1.0):
            if writer := self._writer:
                writer.sync()

    def close(self) -> None:
        self._closed.set()
        for thread in self._threads:
            thread.join()
        self.source.close()
