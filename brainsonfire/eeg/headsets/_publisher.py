"""A board as an LSL stream, whose samples are evenly stamped however they arrive."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from brainsonfire._base import Floats, Say, now
from brainsonfire.eeg import LiveClock
from brainsonfire.eeg.headsets._boards import Board, brainflow
from brainsonfire.eeg.headsets._packets import PacketCounter, bridge
from brainsonfire.eeg.lsl import EegOutlet
from brainsonfire.errors import BofError

_POLL_SECONDS = 0.004
_WARM_UP_SECONDS = 0.4  # to learn the counter, and the least delay
_DROPOUT_SECONDS = 1.5
_FIRST_SAMPLE_SECONDS = 8.0
_MOST_SLEW_SECONDS = 0.002  # at each push: far under what a recorder takes for a gap
_LEAST_JUMP_SECONDS = 0.3  # a clock that is this far off missed a loss, and is set at once


@dataclass
class HeadsetStatus:
    samples: int = 0
    lost: int = 0
    battery: float | None = None
    """Per cent."""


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


class HeadsetPublisher:
    """Publishes a BrainFlow board on LSL, and reconnects when it drops out.

    `board` gives the layout of the data. `opened` is the id of the board to open, which differs
    from `board.number` only when a file is played back.
    """

    def __init__(
        self, board: Board, opened: int, connection: dict[str, Any], outlet: Callable[[], EegOutlet]
    ) -> None:
        shim = brainflow()
        self._parameters = shim.BrainFlowInputParams()
        vars(self._parameters).update(connection)
        self._board, self._opened, self._new_outlet = board, opened, outlet
        self._outlet: EegOutlet | None = None
        self.status = HeadsetStatus()

    def run(self, until: float, say: Say, each_step: Callable[[], None]) -> None:
        """Publish until this wall time. Raises `BofError` only if the board never answers."""
        shim = brainflow()
        while now() < until:
            session, before = shim.BoardShim(self._opened, self._parameters), self.status.samples
            try:
                session.prepare_session()
                session.start_stream()
                self._relay(session, until, each_step)
                trouble = "it sends no samples"
            except shim.BrainFlowError as error:
                code_name = shim.BrainFlowExitCodes(error.exit_code).name
                trouble = code_name.removesuffix("_ERROR").replace("_", " ").lower()
            finally:
                with suppress(shim.BrainFlowError):
                    session.release_session()
            if not self._outlet:
                raise BofError(
                    f"Cannot connect to the {self._board.name}: {trouble}. Switch it on, and give "
                    "`bof headset` its --serial-port, --mac-address or the like."
                )
            if now() < until and self.status.samples > before:
                say("The headset has dropped out. Connecting again.")
            elif now() < until:
                time.sleep(_DROPOUT_SECONDS)

    def _relay(self, session: Any, until: float, each_step: Callable[[], None]) -> None:
        board, status, regular = self._board, self.status, None
        give_up = now() + _FIRST_SAMPLE_SECONDS
        while now() < give_up and (now() < until or not self._outlet):
            time.sleep(_POLL_SECONDS)
            if session.get_board_data_count() < (1 if regular else _WARM_UP_SECONDS * board.sfreq):
                continue
            rows, arrival = session.get_board_data().T, now()
            regular = regular or _Regular(board, rows)
            samples, stamps, lost = regular.push(rows, arrival)
            self._outlet = self._outlet or self._new_outlet()
            self._outlet.push(samples, stamps)
            status.samples, status.lost = status.samples + len(rows), status.lost + lost
            if board.battery is not None:
                status.battery = float(rows[-1, board.battery])
            give_up = arrival + _DROPOUT_SECONDS
            each_step()
