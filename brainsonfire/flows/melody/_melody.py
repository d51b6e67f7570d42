"""Joins a stream, the mu classifier and a melody."""

import random
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import count

import mido
import numpy as np

from brainsonfire._base import Floats, Say, now
from brainsonfire.config import Settings
from brainsonfire.decoding.classifiers import MU_CHANNELS, MuPower, mu_classifier, windows_within
from brainsonfire.decoding.signal import Frontend
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.errors import BofError
from brainsonfire.flows.live import SimulatedDrummer, simulated_stream_name
from brainsonfire.flows.players import Game
from brainsonfire.inputs import MidiClient, matching, midi_system
from brainsonfire.simulation import SimulatedAmplifier
from brainsonfire.ui.screens import PLOT_POINTS, TrialView, run_trial
from brainsonfire.ui.sound import tone

_SCALE = {60: "C", 62: "D", 64: "E", 65: "F", 67: "G", 69: "A", 71: "B", 72: "C'"}
_CALIBRATION = (False, True) * 3
_JUDGED_SECONDS = 3.0
_MOST_SPOILT_TRIALS = 3
_UNATTENDED_STEPS = 6


@contextmanager
def _open_midi_out(wanted: str) -> Iterator[MidiClient]:
    with closing(midi_system(output=True)) as port:
        ports = port.get_ports()
        if not (name := matching(ports, wanted)):
            raise BofError(
                f"No MIDI output named '{wanted}' found (there is: {', '.join(ports) or 'none'}). "
                "Start the synthesiser, or give --midi-out a part of one of those names."
            )
        port.open(name)
        try:
            yield port
        finally:
            _end_notes(port)  # or the synthesiser would hold the last one


def _end_notes(port: MidiClient) -> None:
    for pitch in _SCALE:
        port.send(mido.Message("note_off", note=pitch))


class _Melody:
    def __init__(
        self,
        game: Game,
        source: LslSource,
        player: SimulatedAmplifier | None,
        port: MidiClient | None,
        seconds: float,
    ) -> None:
        self._game, self._source, self._player, self._port, self._seconds = (
            game,
            source,
            player,
            port,
            seconds,
        )
        self._frontend = Frontend.of_channels(
            source.sfreq, source.channels, MU_CHANNELS, f"The stream '{source.name}'"
        )
        self._power, self._classifier = MuPower(), mu_classifier("lda")
        self._windows: deque[tuple[float, Floats]] = deque(maxlen=PLOT_POINTS)
        self._view = TrialView()
        self._spoilt = False

    def _update(self) -> None:
        while chunk := self._source.pull(timeout=0):
            ends, features = self._power.push(self._frontend.push(chunk.samples))
            self._windows.extend((end, row) for end, row in zip(ends, features) if end > 2)
        self._view.power = [float(row.mean()) for _, row in self._windows]
        self._view.problem = self._source.problem()
        self._spoilt |= bool(self._view.problem)

    def _trial(self, moving: bool) -> Floats | None:
        """The features of its last seconds, or None if the user stops. A stall means another go."""
        for _ in count() if self._game.window.visible else range(_MOST_SPOILT_TRIALS):
            self._spoilt = False
            if self._player and moving:
                self._player.move_toes(now(), self._seconds)
            if not run_trial(self._game.window, self._view, now() + self._seconds, self._update):
                return None
            if self._windows and not self._spoilt:
                ends, features = map(np.array, zip(*self._windows))
                return features[windows_within(ends, ends[-1] - _JUDGED_SECONDS, ends[-1])]
        raise BofError(self._view.problem or "The stream keeps stalling. Check the amplifier.")

    def calibrate(self) -> bool:
        trials = []
        for number, moving in enumerate(_CALIBRATION, 1):
            self._view.title = "Keep moving your toes" if moving else "Relax"
            self._view.words = f"Calibration, trial {number} of {len(_CALIBRATION)}"
            self._view.arrow = 1 if moving else -1
            self._game.say(f"{self._view.words}: {self._view.title.lower()}.")
            if (features := self._trial(moving)) is None:
                return False
            trials.append(features)
        self._classifier.fit(
            np.concatenate(trials), np.repeat(_CALIBRATION, list(map(len, trials)))
        )
        return True

    def play(self, steps: int) -> Iterator[dict[str, object]]:
        view, pitches = self._view, list(_SCALE)
        view.title, view.words = "Your melody", "Move your toes to go up; relax to go down."
        view.arrow, view.scale, view.step = 0, list(_SCALE.values()), 3
        self._sound(pitches[view.step])
        for _ in range(steps) if steps else count():
            meant_up = random.random() < 0.5
            if (features := self._trial(meant_up)) is None:
                return
            up = self._classifier.decision_function(features).mean() > 0
            view.step = min(max(view.step + (1 if up else -1), 0), len(pitches) - 1)
            self._sound(pitch := pitches[view.step])
            intended: dict[str, object] = (
                {"intended": "up" if meant_up else "down"} if self._player else {}
            )
            yield {
                "direction": "up" if up else "down",
                "pitch": pitch,
                "name": _SCALE[pitch],
                **intended,
            }

    def _sound(self, pitch: int) -> None:
        self._game.speaker.sound(2.5 * tone(4, pitch, 3.0))
        if self._port:
            _end_notes(self._port)
            self._port.send(mido.Message("note_on", note=pitch, velocity=90))


def play_melody(
    settings: Settings,
    simulate: bool,
    steps: int,
    trial_seconds: float,
    midi_out: str | None,
    headless: bool,
    say: Say,
) -> list[dict[str, object]]:
    """Calibrate, then play `steps` notes, or with 0 until the user stops. Returns the notes."""
    notes = []
    with Game(settings, headless, say, simulate) as game, ExitStack() as stack:
        port = stack.enter_context(_open_midi_out(midi_out)) if midi_out is not None else None
        amplifier = None
        if simulate:
            settings = settings.changed("eeg", stream=simulated_stream_name())
            amplifier = stack.enter_context(closing(SimulatedDrummer(settings.eeg))).amplifier
        source = stack.enter_context(closing(LslSource(settings.eeg)))
        melody = _Melody(game, source, amplifier, port, trial_seconds)
        if melody.calibrate():
            for note in melody.play(steps or (0 if game.window.visible else _UNATTENDED_STEPS)):
                notes.append(note)
                say(f"{note['direction']}: {note['name']}")
    return notes
