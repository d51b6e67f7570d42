"""A live LSL stream as a source of chunks, with a watchdog."""

from __future__ import annotations

import socket
import threading
from collections import deque
from contextlib import suppress
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from brainsonfire._base import Floats, command_line, now
from brainsonfire.config import EegSettings
from brainsonfire.eeg import check_size, declared_channel, describe_channels
from brainsonfire.eeg.lsl._bursts import PLAYABLE_CHUNK_SECONDS, HeadsetLink, burst_warning
from brainsonfire.eeg.lsl._discovery import find_streams, no_stream_message, summary_of
from brainsonfire.eeg.lsl._liblsl import LSL_ERRORS, liblsl, wall_minus_lsl
from brainsonfire.errors import BofError

_STALL_SECONDS = 0.6  # a stream whose next chunk is this much overdue has stalled
_BUFFER_SECONDS = 30  # how much liblsl keeps for us while we do not read
# A longer step between stamps means lost samples. Most apps stamp a burst when they send it, so
# they need a wide limit. A stream that declares even stamps gets the narrow one.
_GAP_SECONDS, _EVEN_GAP_SECONDS = 0.4, 0.04
_FIND_SECONDS = 5.0  # how long to wait for a stream to appear
_FEWEST_SAMPLES = 16  # needed to check the unit by the signal's amplitude
_ROUND_SECONDS = 0.1  # of listening for silences; longer than the pieces of one burst take to come
_LISTENING_ROUNDS = 3  # so that one disturbed round is outvoted


class Chunk(NamedTuple):
    """Samples that were read from a stream together, and the wall time at which they arrived."""

    samples: Floats
    """(samples, channels), untouched."""
    stamps: Floats
    """The sender's time stamps, on the wall clock."""
    arrival: float


class _Connection:
    """One inlet. A stream that returns gets a new one, so that its channels are read again."""

    def __init__(self, info: Any, settings: EegSettings) -> None:
        pylsl = liblsl(settings)
        check_size(info.nominal_srate(), info.channel_count(), f"The stream '{info.name()}'")
        if info.channel_format() == pylsl.cf_string:
            raise BofError(f"The stream '{info.name()}' carries text, not EEG.")
        self.inlet = pylsl.StreamInlet(info, max_buflen=_BUFFER_SECONDS, recover=False)
        self.uid: str = info.uid()
        self.sfreq: float = info.nominal_srate()
        self.declared = []
        described = self.inlet.info(3.0)
        self.simulated: bool = described.desc().child_value("simulated") == "true"
        self.even_stamps: bool = described.desc().child_value("even_stamps") == "true"
        headset = described.desc().child("headset")
        self.link = HeadsetLink(*map(headset.child_value, HeadsetLink._fields))
        entry = described.desc().child("channels").child("channel")
        for _ in range(info.channel_count()):
            self.declared.append(declared_channel(entry.child_value))
            entry = entry.next_sibling("channel")
        # Measuring the clock offset takes 0.7 s, and is skipped for a sender on this machine.
        remote = info.hostname() != socket.gethostname()
        self.correction: float = self.inlet.time_correction(5.0) if remote else 0.0
        self.inlet.open_stream(3.0)


class LslSource:
    """Reads the EEG stream that the settings ask for, and reconnects if it drops out.

    Raises `BofError` if there is no such stream at the start. Later trouble raises nothing, and
    shows in `state` and `problem`.
    """

    def __init__(self, settings: EegSettings) -> None:
        found = find_streams(settings, _FIND_SECONDS)
        if not found:
            raise BofError(no_stream_message(settings))
        if len(found) > 1:
            everyone = sorted(map(summary_of, found))
            listed = " or ".join(command_line(stream.name_among(everyone)) for stream in everyone)
            cure = "Be more exact" if settings.stream else "Choose one with --stream"
            raise BofError(f"There are several streams. {cure}: {listed}.")
        self.summary = summary_of(found[0])
        self.name = self.summary.name
        # Another amplifier of the same name must never take its place.
        again = settings.stream if "#" in settings.stream else self.summary.spellings()[1]
        self._settings = settings.model_copy(update={"stream": again})
        try:
            self._connection = _Connection(found[0], settings)
        except LSL_ERRORS as error:
            raise BofError(f"The stream '{self.name}' does not answer. Restart its app.") from error
        self.sfreq, self.simulated = self._connection.sfreq, self._connection.simulated
        self.gap_seconds = _EVEN_GAP_SECONDS if self._connection.even_stamps else _GAP_SECONDS
        """A longer step between two stamps means lost samples. `pull` splits chunks there."""
        self._to_wall = wall_minus_lsl()
        self._heard_at = now()
        self.keep_to_source = False
        """Set while a block is recorded: a stream with another source id is then not read."""
        self._change = ""
        self._closed = threading.Event()
        self._held: deque[Chunk] = deque()
        self.chunk_seconds = self._listen()
        """How long it is between one batch of samples and the next."""
        first = np.concatenate([chunk.samples for chunk in self._held])
        self.channels, self.remarks = describe_channels(
            self._connection.declared, first, settings, live=True
        )
        if late := self.too_late():
            self.remarks.append(late)
        self._watchdog = threading.Thread(target=self._watch, daemon=True)
        self._watchdog.start()

    def _listen(self) -> float:
        """Read the first chunks, keeping them for `pull`. Returns the seconds between batches.

        A busy machine can hold up a steady stream, and can deliver one burst in several pieces.
        So unless the stream is plainly steady, the median of three rounds decides.
        """
        if not self._hold_chunk():
            raise BofError(f"The stream '{self.name}' sends no samples. Is the amplifier on?")
        silences: list[float] = []
        while len(silences) < _LISTENING_ROUNDS and (chunks := self._listen_for_a_round()):
            waits = np.diff([chunk.arrival for chunk in chunks])
            silences.append(float(waits.max()))
            signal_seconds = sum(len(chunk.samples) for chunk in chunks[1:]) / self.sfreq
            is_burst = signal_seconds > 2 * waits.sum()  # far more signal than time has passed
            if silences[-1] < PLAYABLE_CHUNK_SECONDS and not is_burst:
                return silences[-1]
        return median_low(silences or [0.0])

    def _listen_for_a_round(self) -> list[Chunk]:
        """The last chunk before the round, and those of the round. Empty if the stream stops."""
        chunks = [self._held[-1]]
        while (
            chunks[-1].arrival < chunks[0].arrival + _ROUND_SECONDS
            or sum(len(chunk.samples) for chunk in self._held) < _FEWEST_SAMPLES
        ):
            if not self._hold_chunk():
                return []
            chunks.append(self._held[-1])
        return chunks

    def _hold_chunk(self) -> bool:
        """Wait for the next chunk, and keep it for `pull`. False if none comes."""
        if chunk := self._pull(3.0, 1):
            self._held.append(chunk._replace(samples=chunk.samples.copy()))
        return chunk is not None

    def describe_again(self, samples: Floats) -> list[str]:
        """Work out the channels anew, as an EX socket may have been filled. Returns new remarks."""
        if len(samples) < _FEWEST_SAMPLES:
            return []
        self.channels, remarks = describe_channels(
            self._connection.declared, samples, self._settings, live=True
        )
        return [remark for remark in remarks if remark not in self.remarks]

    def too_late(self) -> str | None:
        """A warning if the stream's chunks are too long to play with, and otherwise None."""
        return burst_warning(self.name, self.chunk_seconds, self._connection.link)

    @property
    def state(self) -> str:
        """`ok`, `stalled` (no samples come) or `changed` (a different stream has its name)."""
        if now() - self._heard_at < _STALL_SECONDS + self.chunk_seconds:
            return "ok"
        return "changed" if self._change else "stalled"

    def problem(self) -> str | None:
        if self.state == "ok":
            return None
        return self._change or f"The stream '{self.name}' has stalled. Check the amplifier."

    def pull(self, at_least: int = 1, timeout: float = 0.1) -> Chunk | None:
        """Everything that has arrived, once there are `at_least` samples or time is up."""
        chunk = self._held.popleft() if self._held else self._pull(timeout, at_least)
        if chunk and chunk.stamps[-1] - chunk.stamps[0] > self.gap_seconds:
            samples, stamps, arrival = chunk
            for gap in np.flatnonzero(np.diff(stamps) > self.gap_seconds)[:1] + 1:
                self._held.appendleft(Chunk(samples[gap:], stamps[gap:], arrival))
                return Chunk(samples[:gap], stamps[:gap], arrival)
        return chunk

    def skip_backlog(self) -> None:
        """Discard the waiting samples if there is more than half a second of them."""
        if self._connection.inlet.samples_available() > self.sfreq / 2:
            self._connection.inlet.flush()

    def _pull(self, timeout: float, at_least: int) -> Chunk | None:
        connection = self._connection
        most = max(at_least, int(self.sfreq / 8))
        try:
            samples, stamps = connection.inlet.pull_chunk(
                timeout, most, min_samples=at_least, as_numpy=True
            )
        except LSL_ERRORS:  # lost; the watchdog looks for its return
            self._closed.wait(timeout)
            return None
        # If the watchdog replaced the inlet during the pull, the new one has these samples too.
        if not len(stamps) or connection is not self._connection:
            return None
        self._heard_at = now()
        return Chunk(samples, stamps + (connection.correction + self._to_wall), self._heard_at)

    def _watch(self) -> None:
        """Keep the clock offset up to date, and look for the stream while it is lost."""
        while not self._closed.wait(0.5 if self.state == "ok" else 0.1):
            with suppress(*LSL_ERRORS):
                if self.state == "ok":
                    self._connection.correction = self._connection.inlet.time_correction(0.0)
                    self._to_wall = wall_minus_lsl()
                else:
                    self._reconnect()

    def _reconnect(self) -> None:
        found = find_streams(self._settings, 0)
        own = [info for info in found if summary_of(info).source == self.summary.source]
        for info in own or (found if len(found) == 1 else []):  # some apps take a new source id
            if info.uid() == self._connection.uid and self._connection.inlet.samples_available():
                return
            try:
                fresh = _Connection(info, self._settings)
            except BofError as error:
                self._change = str(error)
                continue
            if objection := self._other_layout(fresh) or self._other_source(fresh, bool(own)):
                self._change = objection
            elif self.state != "ok":
                self._connection, self._change, self.summary = fresh, "", summary_of(info)
                self._closed.wait(_STALL_SECONDS)
                return

    def _other_source(self, fresh: _Connection, has_same_id: bool) -> str | None:
        """Why a stream of the same name may not go on in this one's place, or None if it may."""
        if fresh.simulated != self.simulated:
            kind = "simulated" if fresh.simulated else "real"
            return (
                f"A {kind} stream has taken the name '{self.name}', and is not used. "
                "Stop it, and start the earlier one again."
            )
        if has_same_id or self.simulated or not self.keep_to_source:
            return None
        return (
            f"Another source now sends '{self.name}', and is kept out of this block. "
            "If it is this player's amplifier, end the block and start it again."
        )

    def _other_layout(self, fresh: _Connection) -> str | None:
        """How a stream's channels or rate differ from this one's, or None if they do not."""
        before, after = self._connection.declared, fresh.declared
        labels_before, labels_after = ([entry.label for entry in one] for one in (before, after))
        gone = [label for label in labels_before if label not in labels_after]
        without = f", without {', '.join(gone[:6])}" if gone else ""
        if (len(after), fresh.sfreq) != (len(before), self.sfreq):
            change = (
                f"other channels: {len(after)} at {fresh.sfreq:g} Hz, "
                f"not {len(before)} at {self.sfreq:g} Hz{without}"
            )
        elif gone:
            change = f"other channels{without}"
        elif labels_after != labels_before:
            change = "its channels in another order"
        elif after != before:
            change = "other units or types for its channels"
        else:
            return None
        return f"The stream '{self.name}' is back with {change}. Restore its settings."

    def close(self) -> None:
        self._closed.set()
        self._watchdog.join(2)
        self._connection.inlet.close_stream()
