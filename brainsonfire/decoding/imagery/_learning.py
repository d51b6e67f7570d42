"""Learning the starting weights from other people, and moving them towards one player.

Both are L2 logistic regression on the windows inside long notes. The penalty pulls towards weights
that are already believed, where it usually pulls towards zero, so a few notes change little.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from brainsonfire import __version__
from brainsonfire._base import Floats
from brainsonfire.decoding.imagery._artefacts import find_artefacts, note_covariance
from brainsonfire.decoding.imagery._electrodes import check_electrodes, placed_electrodes
from brainsonfire.decoding.imagery._features import FEATURE_SHAPE
from brainsonfire.decoding.imagery._model import (
    STARTING_WEIGHTS,
    Artefacts,
    ImageryModel,
    load_imagery_model,
)
from brainsonfire.decoding.imagery._stream import FeatureStream
from brainsonfire.decoding.recipes import RHYTHM_WINDOW_SECONDS
from brainsonfire.eeg import Recording, Role, names
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.steering import REACTION_SECONDS, LongNote, Steering, side_of

_EVERY_STEPS = 2
"""Learning looks at four windows a second. Any closer say the same."""
_WINDOW_WORTH = 0.2
"""Of an independent example. Windows overlap by three quarters, and those of a note are alike."""
_EXPECTED_WEIGHT, _STARTING_SPREAD = 0.5, 0.3
"""Before any data, every band over the hand area is expected to count alike, give or take this.
The starting weights use no other area: with few people, learning more did not help the next one."""
_PLAYER_SPREAD, _PLAYER_BIAS_SPREAD = 1.0, 0.2
"""How far a player's weights are expected to lie from the starting ones: about their own size."""
_TEST_ROUNDS = 4
"""The notes are tested in so many rounds, each with a model of all the rounds before it."""


class LabelledNote(NamedTuple):
    lane: Lane
    features: Floats
    """(windows, bands, areas). There are none while a side of the head was missing."""


class CurvePoint(NamedTuple):
    notes_learnt: int
    steering: Steering


def long_notes_of(recording: Recording) -> list[LongNote]:
    """The usable cues that last long enough for a whole window, as far as they were recorded."""
    notes = [
        LongNote(cue.time, cue.lane, min(cue.duration, recording.seconds - cue.time))
        for cue in recording.movements
        if cue.usable and cue.time >= 0
    ]
    return [note for note in notes if note.seconds >= REACTION_SECONDS + RHYTHM_WINDOW_SECONDS]


def labelled_notes(recording: Recording, artefacts: Artefacts | None = None) -> list[LabelledNote]:
    """The features that the live decoder would have had during each long note."""
    times, features, stream = [], [], None
    for start, stretch in recording.stretches():
        stream = FeatureStream(
            stretch.sfreq, stretch.channels, recording.name, artefacts or Artefacts(), stream
        )
        steps = (time for chunk in stretch.chunks() for time in stream.push(chunk))
        for step, time in enumerate(steps):
            if step % _EVERY_STEPS == 0 and stream.power and stream.power.has_window:
                times.append(start + time)
                features.append(stream.power.features())
    at, all_features = np.array(times), np.reshape(features, (-1, *FEATURE_SHAPE))
    return [
        LabelledNote(lane, all_features[(time + REACTION_SECONDS < at) & (at <= time + seconds)])
        for time, lane, seconds in long_notes_of(recording)
    ]


def fit_starting_weights(notes: Sequence[LabelledNote]) -> Floats:
    """Weights in `FEATURE_SHAPE`, from the notes of many people."""
    hand_area = np.zeros(FEATURE_SHAPE)
    hand_area[:, 0] = 1
    return _fit(notes, _EXPECTED_WEIGHT * hand_area, _STARTING_SPREAD * hand_area, 0.0)[0]


def learn(recordings: Sequence[Recording], start: ImageryModel | None = None) -> ImageryModel:
    """Move the starting weights towards the player of these recordings, which are in time order."""
    return PlayersNotes(recordings, start).learnt_model()


class PlayersNotes:
    """One player's notes in time order. A model of the first few has seen nothing of the others."""

    def __init__(self, recordings: Sequence[Recording], start: ImageryModel | None = None) -> None:
        self._recordings = recordings
        self._start = start or load_imagery_model(STARTING_WEIGHTS)
        notes = [(one, note) for one in recordings for note in long_notes_of(one)]
        if not notes:
            raise BofError("There are no long notes to learn from: each must last 1.5 s or more.")
        self.lanes = [note.lane for _, note in notes]
        self._plain = [note for one in recordings for note in labelled_notes(one)]
        # Artefacts are patterns on one cap, so they are sought on the newest.
        self._electrodes = placed_electrodes(names(recordings[-1].channels, Role.EEG))
        self._covariances = {
            index: note_covariance(recording, note, self._electrodes).astype(np.float32)
            for index, (recording, note) in enumerate(notes)
            if set(self._electrodes) <= set(names(recording.channels, Role.EEG))
        }

    def learnt_model(self) -> ImageryModel:
        """The model of all the notes, with a card that says how it did on unseen ones."""
        # Each round is judged before it is learnt, as the notes would have been in play.
        edges = np.unique(np.linspace(0, len(self.lanes), _TEST_ROUNDS + 1).round().astype(int))
        sides = [side for a, b in pairwise(edges) for side in self._sides(a, slice(a, b))]
        model = self._fitted(len(self.lanes))[0]
        signals = {check_electrodes(names(one.channels, Role.EEG)) for one in self._recordings}
        learnt = {
            "trained_at": datetime.now().astimezone().isoformat(timespec="seconds"),
            "program_version": __version__,
            "own_notes": len(self.lanes),
            "steering": Steering.of(self.lanes, sides),
            "signals": "all" if "all" in signals else "brain",
        }
        return replace(model, card=model.card.model_copy(update=learnt))

    def learning_curve(self) -> list[CurvePoint]:
        """How the later half of the notes goes, after learning none, some or all of the earlier."""
        half = len(self.lanes) // 2
        later = slice(half, None)
        return [
            CurvePoint(count, Steering.of(self.lanes[later], self._sides(count, later)))
            for count in sorted({0, half // 4, half // 2, half})
        ]

    def _sides(self, learnt: int, tested: slice) -> list[Lane | None]:
        """Where the `tested` notes go, with a model of the first `learnt` notes."""
        model, notes = self._fitted(learnt)
        return [side_of(float(model.log_odds(note.features).sum())) for note in notes[tested]]

    def _fitted(self, count: int) -> tuple[ImageryModel, list[LabelledNote]]:
        """The model of the first notes, and all notes as that model sees them."""
        known = [index for index in self._covariances if index < count]
        artefacts = find_artefacts(
            [self._covariances[index] for index in known],
            [self.lanes[index] for index in known],
            self._electrodes,
        )
        notes = self._plain
        if artefacts.patterns.size:
            notes = [note for one in self._recordings for note in labelled_notes(one, artefacts)]
        spread = np.full(FEATURE_SHAPE, _PLAYER_SPREAD)
        weights, bias = _fit(notes[:count], self._start.weights, spread, _PLAYER_BIAS_SPREAD)
        return ImageryModel(self._start.card, weights, bias, artefacts), notes


def _fit(
    notes: Sequence[LabelledNote], expected: Floats, spread: Floats, bias_spread: float
) -> tuple[Floats, float]:
    """The weights and the bias. Each weight has a normal prior with this mean and deviation."""
    windows = {
        lane: [window.ravel() for note in notes if note.lane == lane for window in note.features]
        for lane in Lane
    }
    left, right = windows[Lane.LEFT], windows[Lane.RIGHT]
    if not left or not right:
        return expected, 0.0
    signs = np.r_[-np.ones(len(left)), np.ones(len(right))]
    design = signs[:, None] * np.c_[np.array(left + right), np.ones(len(signs))]
    # Both lanes weigh the same, so that the bias does not learn which was asked for more often.
    worth = _WINDOW_WORTH * len(signs) / 2 / np.where(signs > 0, len(right), len(left))
    mean, deviation = np.append(expected, 0.0), np.append(spread, bias_spread)

    def loss_and_slope(shift: Floats) -> tuple[float, Floats]:
        """`shift` is the distance from the prior's mean, in its deviations."""
        margins = design @ (mean + deviation * shift)
        loss = worth @ np.logaddexp(0, -margins) + shift @ shift / 2
        return loss, shift - deviation * ((worth * expit(-margins)) @ design)

    solution = mean + deviation * minimize(loss_and_slope, np.zeros(len(mean)), jac=True).x
    return solution[:-1].reshape(FEATURE_SHAPE), float(solution[-1])
