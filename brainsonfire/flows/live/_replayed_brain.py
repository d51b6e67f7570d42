"""A recording that plays long notes, by way of LSL and the decoder's process."""

import math
import threading
import time
from collections import deque
from dataclasses import replace

import numpy as np

from brainsonfire._base import now
from brainsonfire.config import EegSettings, Settings
from brainsonfire.eeg import Recording, Role
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.flows.live._decoder_process import ImageryProcess
from brainsonfire.inputs import Cue
from brainsonfire.protocol import DecoderMessage
from brainsonfire.steering import Lean

_CHUNK_SECONDS = 0.025
# Before the decoder is told to start anew, and again after. Together they are less than a stall.
_SILENCE_SECONDS = 0.15
_BREAK_SECONDS = 0.45  # a decoder takes this silence for lost samples, but not yet for a stall
_SAME_START_SECONDS = 0.005  # far less than a chunk, and far more than two clocks differ
_START_SECONDS = 2.0  # by then a decoder that has started anew has said so
_EARLY_SECONDS = 0.1  # leans are given so early, since the game drops those from before a pause
_AHEAD_SECONDS = 0.25  # the song waits if the decoder is less far ahead of it than this


class _LoopedStream:
    """Sends a recording round and round, since a decoder takes a silent stream for a lost one."""

    def __init__(self, recording: Recording, settings: EegSettings, simulated: bool) -> None:
        # A trigger channel would give the cues away.
        cueless = (Role.TRIGGER, Role.OTHER)
        self._columns = [n for n, one in enumerate(recording.channels) if one.role not in cueless]
        channels = [recording.channels[column] for column in self._columns]
        named = [channel._replace(label=channel.name) for channel in channels]
        self._outlet = EegOutlet(settings.stream, recording.sfreq, named, settings, simulated)
        self._recording = recording
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None
        self.start = math.inf
        """The wall time of the first sample."""
        self._stretch_starts = [sample / recording.sfreq for sample in (0, *recording.breaks)]

    def stretch_start(self, stamp: float) -> float | None:
        """If an unbroken stretch began at this wall time, its start in the recording's seconds."""
        for breaks, seconds in enumerate(self._stretch_starts):
            if abs(self.start + seconds + breaks * _BREAK_SECONDS - stamp) < _SAME_START_SECONDS:
                return seconds
        return None

    def play(self) -> None:
        self._stopped.clear()
        self.start = now()
        self._thread = threading.Thread(target=self._publish, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._thread:
            self._thread.join()
        self.start = math.inf

    def _publish(self) -> None:
        sfreq, stamp = self._recording.sfreq, self.start
        size = math.ceil(_CHUNK_SECONDS * sfreq)
        while True:
            for number, (_, stretch) in enumerate(self._recording.stretches()):
                stamp += _BREAK_SECONDS * (number > 0)
                for chunk in stretch.chunks():
                    for first in range(0, len(chunk), size):
                        piece = chunk[first : first + size, self._columns]
                        stamps = stamp + np.arange(first, first + len(piece)) / sfreq
                        if self._stopped.wait(max(0.0, stamps[-1] - now())):
                            return
                        self._outlet.push(piece, stamps)
                    stamp += len(chunk) / sfreq

    def close(self) -> None:
        self.stop()
        del self._outlet  # takes the stream off the air


class ReplayedBrain(ImageryProcess):
    """Gives the leans that the decoder makes of a recording, whose time is the song's time.

    The recording starts with the count-in, and so runs a few seconds ahead. Each lean is kept until
    the song reaches its sample. Neither a pause nor the sound card's clock can thus change a note.
    """

    def __init__(self, recording: Recording, settings: Settings, simulated: bool) -> None:
        """`settings` are the defaults with a stream's name, since the channels are named by now."""
        self._seconds = recording.seconds
        self._stream = _LoopedStream(replace(recording, movements=()), settings.eeg, simulated)
        self._stream.play()
        super().__init__(settings, "default")
        self._rewinding: threading.Thread | None = None
        self.prepare()

    def prepare(self) -> None:
        super().prepare()
        self._waiting: deque[tuple[float, DecoderMessage]] = deque()
        """The decoder's messages that the song has not reached, with the recording's time."""
        self._report: DecoderMessage = {"event": "none", "signal": "ok"}
        """The newest of them that it has reached."""
        self._decoded_until = self._position = -math.inf
        self._is_wanted = False
        """Whether the stream has been rewound for this song."""

    def song_started(self, cue: Cue) -> None:
        super().song_started(cue)
        if not self._is_wanted:
            self._is_wanted = True
            self._rewind()

    def _rewind(self) -> None:
        """Have the decoder forget all that it has read, and send the recording from its start."""

        def in_silence() -> None:
            time.sleep(_SILENCE_SECONDS)
            self._server.broadcast({"event": "restart"})
            time.sleep(_SILENCE_SECONDS)
            self._stream.play()

        if self._rewinding:
            self._rewinding.join()
        self._stream.stop()
        self._rewinding = threading.Thread(target=in_silence, daemon=True)
        self._rewinding.start()

    def received(self, arrival: float, message: DecoderMessage) -> None:
        if not (self._is_wanted and self._decoded_until < self._seconds):
            return
        if "stream_time" not in message or message["time"] < self._stream.start:
            return
        # The decoder counts its time from the first sample after a restart or a break.
        stretch_start = self._stream.stretch_start(message["time"] - message["stream_time"])
        if stretch_start is None:
            # On a busy machine, the decoder may not have begun with the very first sample.
            if arrival > self._stream.start + _START_SECONDS:
                self._rewind()
        elif (seconds := stretch_start + message["stream_time"]) > self._decoded_until:
            self._decoded_until = seconds
            if "lean" in message and seconds <= self._seconds:
                self._waiting.append((seconds, message))

    def _watch(self, message: DecoderMessage) -> None:
        """Show the electrodes' state at the song's place. A recording is not asked to settle."""
        if message.get("signal") in ("ok", "settling", "poor"):
            message = self._report
            if message["signal"] == "settling":
                message = message | {"signal": "ok"}
        super()._watch(message)

    def poll_leans(self) -> list[Lean]:
        """Those that the song has reached, stamped with the wall time of that place in it."""
        due = []
        while self._cue and self._waiting:
            stamp = self._cue.stamp_of(self._waiting[0][0])
            if stamp > now() + _EARLY_SECONDS:
                break
            _, self._report = self._waiting.popleft()
            due.append(Lean(stamp, self._report["lean"]))
        return due

    def problem(self) -> str | None:
        if cue := self._cue:
            self._position = cue.position + now() - cue.stamp_of(cue.position)
        if trouble := super().problem():
            return trouble
        needed = min(self._position + _AHEAD_SECONDS, self._seconds)
        return (
            "Waiting for the decoder to catch up." if needed > max(self._decoded_until, 0) else None
        )

    def close(self) -> None:
        if self._rewinding:
            self._rewinding.join()
        super().close()
        self._stream.close()
