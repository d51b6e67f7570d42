"""Watching a recorded stream for alerts, apart from the thread that records it."""

import threading
from collections import deque
from collections.abc import Callable

from brainsonfire._base import now
from brainsonfire.eeg import Alert, AlertWatcher
from brainsonfire.eeg.lsl import Chunk, LslSource

_LOOK_SECONDS = 0.1
_MOST_WAITING_CHUNKS = 1000  # half a minute; a watcher that hangs must not fill the memory


class AlertWatch:
    """Runs an `AlertWatcher` in a thread of its own, so that it cannot delay a recording.

    If the watcher fails, that becomes an alert itself, and the recording goes on unwatched.
    """

    def __init__(
        self, source: LslSource, mains_hz: float, on_alert: Callable[[Alert], None]
    ) -> None:
        self._source, self._mains_hz, self._on_alert = source, mains_hz, on_alert
        self._waiting: deque[Chunk] = deque(maxlen=_MOST_WAITING_CHUNKS)
        self._closed = threading.Event()
        self.active: list[Alert] = []
        """The alerts whose cause is not yet mended."""
        threading.Thread(target=self._run, daemon=True).start()

    def add(self, chunk: Chunk) -> None:
        """Hand over a chunk. This never waits."""
        self._waiting.append(chunk)

    def close(self) -> None:
        self._closed.set()

    def _run(self) -> None:
        try:
            self._watch()
        except Exception as error:  # a watcher that has died must never pass for "all is well"
            self.active = [Alert(0.0, None, f"The alerts have stopped ({error!r})")]
            self._on_alert(self.active[0])

    def _watch(self) -> None:
        source, heard_at = self._source, now()
        channels, watcher = None, None
        while not self._closed.wait(_LOOK_SECONDS):
            if not watcher or channels != source.channels:  # an EX socket was filled or emptied
                channels = source.channels
                watcher = AlertWatcher(source.sfreq, channels, self._mains_hz)
            new = []
            while self._waiting:
                samples, stamps, heard_at = self._waiting.popleft()
                new += watcher.push(samples, stamps)
            new += watcher.silence(now() - heard_at)
            self.active = watcher.active
            for alert in new:
                self._on_alert(alert)
