"""The guided run's first steps: the stream, the pads and the signal check."""

import os
import time
from contextlib import ExitStack, closing

import numpy as np

from brainsonfire._base import now
from brainsonfire.config import EegSettings, load_settings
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
from brainsonfire.eeg.lsl import LslSource, list_streams, no_stream_message
from brainsonfire.errors import BofError
from brainsonfire.flows._game import Game
from brainsonfire.inputs import (
    Input,
    KeyboardInput,
    PadInput,
    is_same_port,
    matching,
    midi_system,
)
from brainsonfire.sessions import Recorder
from brainsonfire.simulation import Player, SimulatedAmplifier
from brainsonfire.ui.screens import SignalView, ask, calibrate_pads, check_signal, show

_MOST_CHOICES = 4
_LOOK_SECONDS = 0.1
_JUDGE_SECONDS = 1.0
_TRACE_POINTS = 256


class StoppedError(Exception):
    """The experimenter chose to stop."""


def simulated_amplifier(game: Game, stack: ExitStack) -> SimulatedAmplifier:
    """Start one, and make it the game's stream."""
    name = f"BioSemi (simulated, {os.getpid()})"
    game.settings = game.settings.changed("eeg", stream=name)
    return stack.enter_context(
        closing(SimulatedAmplifier(name, game.settings.eeg, Player(listens=True)))
    )


def open_stream(game: Game, stack: ExitStack) -> Recorder:
    if not game.settings.eeg.stream and game.window.visible:
        game.settings = game.settings.changed("eeg", stream=_choose_stream(game))
    show(game.window, "Connecting", [game.settings.eeg.stream], plain=True)
    recorder = stack.enter_context(closing(Recorder(LslSource(game.settings.eeg))))
    game.settings = game.settings.changed(
        "eeg", stream=game.settings.eeg.stream or recorder.source.name
    )
    if recorder.source.simulated:
        game.window.badge = game.window.badge or "SIMULATED EEG"
    for remark in recorder.source.remarks:
        game.say(remark)
    return recorder


def _choose_stream(game: Game) -> str:
    settings, title = game.settings.eeg, "Which EEG stream?"
    while True:
        show(game.window, title, ["Looking..."], plain=True)
        streams = list_streams(settings)
        found = {s.name_among(streams): s for s in [s for s in streams if s.is_eeg][:_MOST_CHOICES]}
        lines = [
            f"{n}: {s.channels} channels at {s.sfreq:g} Hz, on {s.host}" for n, s in found.items()
        ]
        options = [*found, "Look again", "Stop"]
        choice = ask(
            game.window, title, lines or [no_stream_message(settings)], options, plain=True
        )
        if choice in (None, "Stop"):
            raise StoppedError
        if choice != "Look again":
            return str(choice)


def open_pads(game: Game, stack: ExitStack, kind: str | None) -> Input:
    settings = game.settings.pads
    while kind is None:
        try:
            ports, trouble = midi_system().get_ports(), "No MIDI port found. Plug the kit in."
        except BofError as error:
            ports, trouble = [], str(error)
        ports.sort(key=lambda port: port != matching(ports, settings.port))
        ports = [port for port in ports if "through" not in port.lower()][:_MOST_CHOICES]
        lines = ["The pads give the exact hit times. The keyboard can stand in for them."]
        options = [*ports, "Keyboard", "Look again"]
        choice = ask(
            game.window, "Which pads?", lines if ports else [*lines, trouble], options, plain=True
        )
        if choice is None:
            raise StoppedError
        if choice in ports:
            kind, settings = "midi-drums", settings.model_copy(update={"port": choice})
        elif choice == "Keyboard":
            kind = "keyboard"
    if kind == "keyboard":
        return KeyboardInput()
    return stack.enter_context(closing(PadInput(settings)))


def learn_pads_unless_known(game: Game, pads: Input) -> None:
    while isinstance(pads, PadInput) and not is_same_port(
        load_settings().pads.port, pads.port.name
    ):
        try:
            if not calibrate_pads(game, pads.port):
                raise StoppedError
        except BofError as error:
            if not game.window.visible:
                raise
            if (
                ask(game.window, "The pads", [str(error)], ["Try again", "Stop"], True)
                != "Try again"
            ):
                raise StoppedError from error
        else:
            pads.use(game.settings.pads)
            return


class _SignalWatcher:
    def __init__(self, recorder: Recorder, settings: EegSettings) -> None:
        self._recorder, self._mains_hz = recorder, settings.mains_hz
        source = recorder.source
        self._columns = indices(source.channels, *ELECTRODES)
        self._names = [source.channels[column].name for column in self._columns]
        count = len(indices(source.channels, Role.EEG))
        title = f"{source.name}: {count} EEG channels at {source.sfreq:g} Hz."
        self.view = SignalView(
            " ".join([title, *source.remarks]), flat_positions(self._names), {}, {}, "", False
        )
        self.view.warning = source.too_late() or motor_warning(names(source.channels, Role.EEG))
        self._looked_at = self._judged_at = 0.0

    def look(self) -> SignalView:
        view, source = self.view, self._recorder.source
        if now() - self._looked_at < _LOOK_SECONDS:
            return view
        self._looked_at, samples = now(), self._recorder.recent()
        problem = self._recorder.problem() or (
            "Listening..." if len(samples) < source.sfreq else None
        )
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


def signal_check(game: Game, recorder: Recorder) -> None:
    watcher, deadline = _SignalWatcher(recorder, game.settings.eeg), now() + 3
    if watcher.view.warning:
        game.say(f"Warning: {watcher.view.warning}")
    while not game.window.visible and not watcher.look().healthy and now() < deadline:
        time.sleep(_LOOK_SECONDS)
    if not check_signal(game.window, watcher.look):
        raise StoppedError
    found = "; ".join(line for _, line in watcher.view.fault_lines()) or "no faulty electrodes"
    game.say(f"Signal check: {found}. {watcher.view.status}")
