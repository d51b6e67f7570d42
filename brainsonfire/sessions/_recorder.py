"""Recording a live stream into a block, in threads of its own, so that drawing cannot delay it."""

import threading
from collections import deque

import numpy as np

from brainsonfire._base import Floats, now
from brainsonfire.eeg import Alert
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.sessions._alert_watch import AlertWatch
from brainsonfire.sessions._block_writer import BlockWriter

_RECENT_SECONDS = 4  # kept in memory, for the signal check and for a block's lead-in
_PULLS_PER_SECOND = 30  # each pull adds rows to the clock table, so they are not made more often


class Recorder:
    """Reads a stream without pause, and writes it to whichever block it is given.

    It also watches the stream, and keeps each alert with the block.
    """

    def __init__(self, source: LslSource, mains_hz: float = 50) -> None:
        self.source = source
        self._writer: BlockWriter | None = None
        self._recent: deque[Chunk] = deque()
        self._failure: str | None = None
        self._lock = threading.Lock()
        self._closed = threading.Event()
        self._watch = AlertWatch(source, mains_hz, self.keep_alert)
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._pull, self._sync)
        ]
        for thread in self._threads:
            thread.start()

    def write_to(self, writer: BlockWriter | None, lead_in_seconds: float = 0.0) -> None:
        """Write to this block from now on, or with None stop writing.

        The block begins with the samples that arrived in the last `lead_in_seconds`.
        """
        with self._lock:
            self._writer, since = writer, now() - lead_in_seconds
            self.source.keep_to_source = writer is not None
            for chunk in self._recent:
                if writer and chunk.arrival > since:
                    writer.add_samples(*chunk)
        for alert in self.alerts:  # what is wrong already is wrong in this block too
            self.keep_alert(alert)

    @property
    def alerts(self) -> list[Alert]:
        """What is wrong with the stream now."""
        return self._watch.active

    def keep_alert(self, alert: Alert) -> None:
        """Store the alert, at the present time, with the block that is being written, if any."""
        with self._lock:
            if self._writer:
                self._writer.add_event("alert", now(), channel=alert.channel, problem=alert.problem)

    def problem(self) -> str | None:
        writer = self._writer
        return self._failure or (writer.problem if writer else None) or self.source.problem()

    def recent(self) -> Floats:
        """The last few seconds, as (samples, channels)."""
        with self._lock:
            chunks = [chunk.samples for chunk in self._recent]
        return np.concatenate([np.empty((0, len(self.source.channels)), np.float32), *chunks])

    def _pull(self) -> None:
        kept, sfreq = 0, self.source.sfreq
        try:
            while not self._closed.is_set():
                if chunk := self.source.pull(round(sfreq / _PULLS_PER_SECOND)):
                    with self._lock:
                        if self._writer:
                            self._writer.add_samples(*chunk)
                        # A copy, and not a view of the whole buffer.
                        self._recent.append(chunk._replace(samples=chunk.samples.copy()))
                        self._watch.add(self._recent[-1])
                        kept += len(chunk.samples)
                        while kept - len(self._recent[0].samples) > _RECENT_SECONDS * sfreq:
                            kept -= len(self._recent.popleft().samples)
        except Exception as error:  # a recorder that has died must never look healthy
            self._failure = f"The recording has stopped: {error!r}. Start the program again."

    def _sync(self) -> None:
        while not self._closed.wait(1.0):
            if writer := self._writer:
                writer.sync()

    def close(self) -> None:
        self._closed.set()
        self._watch.close()
        for thread in self._threads:
            thread.join()
        self.source.close()
