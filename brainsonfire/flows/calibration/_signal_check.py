"""The signal check: live traces and faulty electrodes, before anything is recorded."""

import time

import numpy as np

from brainsonfire._base import counted, now
from brainsonfire.config import EegSettings
from brainsonfire.eeg import (
    ELECTRODES,
    Role,
    faults,
    flat_positions,
    indices,
    is_biosemi,
    motor_warning,
    names,
)
from brainsonfire.flows.calibration._set_up import StoppedError
from brainsonfire.flows.players import Game
from brainsonfire.sessions import Recorder
from brainsonfire.ui.screens import SignalView, check_signal

_LOOK_SECONDS = 0.1  # between two updates of the traces
_JUDGE_SECONDS = 1.0  # between two searches for faults, which take longer
_TRACE_POINTS = 256


class _SignalWatcher:
    def __init__(self, recorder: Recorder, settings: EegSettings) -> None:
        self._recorder, self._mains_hz = recorder, settings.mains_hz
        source = recorder.source
        self._columns = indices(source.channels, *ELECTRODES)
        self._names = [source.channels[column].name for column in self._columns]
        count = len(indices(source.channels, Role.EEG))
        title = f"{source.name}: {counted(count, 'EEG channel')} at {source.sfreq:g} Hz."
        self.view = SignalView(
            " ".join([title, *source.remarks]), flat_positions(self._names), {}, {}, "", False
        )
        self._caution = source.too_late() or motor_warning(names(source.channels, Role.EEG))
        self.view.warning = self._caution
        self._looked_at = self._judged_at = 0.0

    def look(self) -> SignalView:
        view, source = self.view, self._recorder.source
        if now() - self._looked_at < _LOOK_SECONDS:
            return view
        self._looked_at, samples = now(), self._recorder.recent()
        problem = self._recorder.problem() or (
            "Listening..." if len(samples) < source.sfreq else None
        )
        troubles = [f"{a.in_words()}." for a in self._recorder.alerts if a.is_amplifiers]
        view.warning = " ".join(troubles) or self._caution
        view.healthy, view.status = not problem, problem or ""
        if problem:
            return view
        if now() - self._judged_at > _JUDGE_SECONDS:
            self._judged_at, view.faults = (
                now(),
                faults(samples, source.sfreq, source.channels, self._mains_hz),
            )
        scales = [source.channels[column].microvolts for column in self._columns]
        step = max(1, len(samples) // _TRACE_POINTS)
        rows = (
            np.nan_to_num(samples[len(samples) % step :, self._columns], posinf=0, neginf=0)
            * scales
        )
        traces = rows.reshape(-1, step, len(scales)).mean(axis=1)
        offsets = traces.mean(axis=0)
        view.traces = dict(zip(self._names, (traces - offsets).T))
        if is_biosemi(source.channels):
            worst = int(np.argmax(np.abs(offsets)))
            largest = f"{offsets[worst] / 1000:.0f} mV at {self._names[worst]}"
            view.status = f"Largest offset: {largest}. Aim for under 25."
        return view


def signal_check(game: Game, recorder: Recorder, escape_stops: bool = True) -> None:
    """Show the live signal until the experimenter goes on. No fault forbids that."""
    watcher, deadline = _SignalWatcher(recorder, game.settings.eeg), now() + 3
    if said := watcher.view.warning:
        game.say(f"Warning: {said}")
    while not game.window.visible and not watcher.look().healthy and now() < deadline:
        time.sleep(_LOOK_SECONDS)
    if not check_signal(game.window, watcher.look, escape_stops):
        raise StoppedError
    if watcher.view.warning not in (None, said):
        game.say(f"Warning: {watcher.view.warning}")
    found = "; ".join(line for _, line in watcher.view.fault_lines()) or "no faulty electrodes"
    game.say(f"Signal check: {found}. {watcher.view.status}")
