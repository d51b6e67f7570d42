"""A board as an LSL stream, whose samples are evenly stamped however they arrive."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from brainsonfire._base import Floats, Ints, Say, now
from brainsonfire.config import BoardSettings
from brainsonfire.eeg import LiveClock
from brainsonfire.eeg.headsets._boards import Board, brainflow
from brainsonfire.eeg.headsets._losses import PacketCounter
from brainsonfire.eeg.headsets._opening import BoardError, streaming
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError

_POLL_SECONDS = 0.004
_WARM_UP_SECONDS = 0.4  # to learn the counter, and the least delay
_DROPOUT_SECONDS = 1.5
_FIRST_SAMPLE_SECONDS = 8.0
_SILENCE_SECONDS = 0.2  # far longer than the wait between any board's radio packets
_SILENT_SHARE = 0.8  # of the time; a steady board that stalls now and then stays far under it
_FEWEST_BURSTS = 3  # so that one or two stalls in a row are not taken for bursts
_BURST_READ_SECONDS = 0.005  # for BrainFlow to unpack a whole burst, which then goes out as one
_MOST_SLEW_SECONDS = 0.002  # at each push: far under what a recorder takes for a gap
_LEAST_JUMP_SECONDS = 0.3  # a clock that is this far off missed a loss, and is set at once

BRIDGE_SECONDS = 0.05
"""The longest loss that is interpolated: one Muse packet. Slow potentials hardly change in it."""


class Bridged(NamedTuple):
    samples: Floats
    """With one more column, which is 1 for those that were filled in."""
    positions: Ints
    """Of each, in sample periods from the first. A loss too long to bridge is a step in these."""
    rows: Ints
    """Where the samples that were given now are."""


def bridge(samples: Floats, lost: Ints, sfreq: float) -> Bridged:
    """Short losses are filled with straight lines. `lost` before the first sample is ignored."""
    lost = np.r_[0, lost[1:]]
    filled = np.where(lost <= BRIDGE_SECONDS * sfreq, lost, 0)
    rows = np.cumsum(filled + 1) - 1
    everyone = np.arange(rows[-1] + 1)
    whole, stands_in = samples, np.ones(len(everyone))
    if filled.any():
        whole = np.column_stack([np.interp(everyone, rows, column) for column in samples.T])
    stands_in[rows] = 0
    positions = np.interp(everyone, rows, np.cumsum(lost + 1) - 1).round().astype(int)
    return Bridged(np.column_stack([whole, stands_in]), positions, rows)


@dataclass
class HeadsetStatus:
    samples: int = 0
    lost: int = 0
    battery: float | None = None
    """Per cent."""
    burst_seconds: float | None = None
    """The time between bursts, if the samples were ever seen to come in bursts."""


class _Regular:
    """From one connection's bursts to samples with even stamps."""

    def __init__(self, board: Board, first: Floats) -> None:
        self._board, self._clock = board, LiveClock(board.sfreq)
        self._counter = PacketCounter(self._counts(first), board.sfreq)
        self._last = first[:1, board.eeg]
        self._position, self._start = 0, math.inf

    def _counts(self, rows: Floats) -> Floats:
        return np.zeros(len(rows)) if self._board.counter is None else rows[:, self._board.counter]

    def push(self, rows: Floats, arrival: float) -> tuple[Floats, Floats, int]:
        """The samples, their wall stamps, and how many were lost."""
        board = self._board
        lost = self._counter.lost_before(self._counts(rows), rows[:, board.stamp])
        whole = bridge(np.vstack([self._last, rows[:, board.eeg]]), np.r_[0, lost], board.sfreq)
        positions = self._position + whole.positions[1:] - 1
        self._clock.add(np.full(whole.positions[-1], arrival), arrival)
        self._last, self._position = rows[-1:, board.eeg], int(positions[-1]) + 1
        error = self._clock.start - self._start
        slew = float(np.clip(error, -_MOST_SLEW_SECONDS, _MOST_SLEW_SECONDS))
        self._start = self._clock.start if abs(error) > _LEAST_JUMP_SECONDS else self._start + slew
        return whole.samples[1:], self._start + positions / board.sfreq, int(lost.sum())


class _BurstMeter:
    """Notices a board that is silent for most of the time, and then sends much at once."""

    def __init__(self, first_arrival: float) -> None:
        self._began = self._last = first_arrival
        self._silences: list[float] = []

    def add(self, arrival: float) -> float | None:
        """After a few silences with little between them, returns their usual length in seconds."""
        if arrival - self._last > _SILENCE_SECONDS:
            self._silences.append(arrival - self._last)
        self._last = arrival
        if sum(self._silences) < _SILENT_SHARE * (arrival - self._began):
            self._began, self._silences = arrival, []
        if len(self._silences) < _FEWEST_BURSTS:
            return None
        silences, self._silences, self._began = self._silences, [], arrival
        return float(np.median(silences))


class HeadsetPublisher:
    """Publishes a BrainFlow board on LSL, and reconnects when it drops out.

    `board` gives the layout of the data. With `playback`, a file of that board is opened instead.
    Once `stop` is set, the board is released and `run` returns.
    """

    def __init__(
        self,
        board: Board,
        connection: BoardSettings,
        playback: bool,
        outlet: Callable[[], EegOutlet],
        stop: threading.Event,
    ) -> None:
        self._board, self._connection, self._playback = board, connection, playback
        self._new_outlet, self._stop = outlet, stop
        self._outlet: EegOutlet | None = None
        self.status = HeadsetStatus()

    def run(self, until: float, say: Say, each_step: Callable[[], None]) -> None:
        """Publish until this wall time. Raises `BofError` only if the board never answers."""
        last_trouble = ""
        while now() < until and not self._stop.is_set():
            before = self.status.samples
            trouble = f"The {self._board.name} is connected, but sends no samples. Is it on?"
            try:
                with streaming(self._board, self._connection, self._playback) as session:
                    self._relay(session, until, each_step)
            except BoardError as error:
                trouble = str(error)
            except brainflow().BrainFlowError as error:
                trouble = f"The {self._board.name} stopped answering: {error}."
            if self._stop.is_set():
                return
            if not self._outlet:
                raise BofError(trouble)
            if now() < until and self.status.samples > before:
                say("The headset has dropped out. Connecting again.")
                last_trouble = ""
            elif now() < until:
                if trouble != last_trouble:
                    say(last_trouble := trouble)
                self._stop.wait(_DROPOUT_SECONDS)

    def _relay(self, session: Any, until: float, each_step: Callable[[], None]) -> None:
        board, status, regular = self._board, self.status, None
        give_up, arrival = now() + _FIRST_SAMPLE_SECONDS, now()
        bursts = _BurstMeter(arrival)
        while now() < give_up and (now() < until or not self._outlet):
            time.sleep(_POLL_SECONDS)  # on Windows, waiting on the event would take 16 ms
            if self._stop.is_set():
                return
            if session.get_board_data_count() < (1 if regular else _WARM_UP_SECONDS * board.sfreq):
                continue
            if now() - arrival > _SILENCE_SECONDS:
                time.sleep(_BURST_READ_SECONDS)
            rows, arrival = session.get_board_data().T, now()
            regular = regular or _Regular(board, rows)
            samples, stamps, lost = regular.push(rows, arrival)
            self._outlet = self._outlet or self._new_outlet()
            self._outlet.push(samples, stamps)
            status.samples, status.lost = status.samples + len(rows), status.lost + lost
            if board.battery is not None:
                status.battery = float(rows[-1, board.battery])
            status.burst_seconds = bursts.add(arrival) or status.burst_seconds
            give_up = arrival + _DROPOUT_SECONDS
            each_step()
