"""The decoder from Python, on MNE's `Raw`. docs/python.md walks through it."""

from __future__ import annotations

import os
import sys
import warnings
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from threadpoolctl import threadpool_limits

from brainsonfire._base import counted
from brainsonfire.config import Settings, load_settings
from brainsonfire.decoding import (
    Detection,
    FittedModel,
    Truth,
    decode_recording,
    load_model,
    save_model,
)
from brainsonfire.decoding.recipes import CustomRecipe, stroke_recipe
from brainsonfire.decoding.signal import FRAME_RATE_HZ
from brainsonfire.eeg import Recording, processing_cautions
from brainsonfire.eeg.files import all_marks, read_raw
from brainsonfire.errors import BofError, BofWarning
from brainsonfire.events import Lane
from brainsonfire.flows.live import decode_live
from brainsonfire.flows.offline._training import (
    store_model,
    train_recordings,
    training_blocks,
)
from brainsonfire.outcome import Outcome
from brainsonfire.sessions import (
    MANIFEST,
    MODEL,
    SIMULATED_EEG,
    EventChoice,
    Session,
    account_for_decoding,
    codes_with_counts,
    with_movements,
)
from brainsonfire.verdict import Verdict

if TYPE_CHECKING:
    from mne.io import BaseRaw

Codes = str | int | Sequence[str | int]
_NAMING = (
    "Name the strokes with left= and right=, or as in "
    "raw.annotations.rename({'T1': 'left', 'T2': 'right'})."
)


class Model:
    """A trained decoder. Get one from `train` or `Model.load`."""

    def __init__(self, fitted: FittedModel, remarks: Sequence[str] = ()) -> None:
        self._fitted = fitted
        self.remarks = list(remarks)
        """What training left out of the data, and why."""

    def __repr__(self) -> str:
        card, verdict = self._fitted.card, self.verdict
        return (
            f"<Model: {card.recipe}, {counted(len(card.eeg), 'channel')}, "
            f"{verdict.hit_rate:.0%} hits at "
            f"{verdict.false_alarms_per_min:.1f} false alarms a minute"
            + (", from simulated EEG>" if card.simulated else ">")
        )

    @classmethod
    def load(cls, path: str | Path) -> Model:
        """From a model file, or from a session's folder."""
        return cls(load_model(_model_path(path)))

    def save(self, path: str | Path) -> None:
        """To a file, or into a session's folder. A session keeps the model that it had before."""
        path = _model_path(path)
        if path.name == MODEL and (path.parent / MANIFEST).exists():
            store_model(self._fitted, path.parent)
        else:
            save_model(self._fitted, path)

    @property
    def verdict(self) -> Verdict:
        return self._fitted.card.verdict

    @property
    def channels(self) -> list[str]:
        """The EEG channels that it reads, in the order in which a classifier gets them."""
        return list(self._fitted.card.eeg)

    def decode(self, raw: BaseRaw) -> list[Detection]:
        """What it would have found live. Times are on `raw.times`; no stroke's label is read."""
        file = read_raw(raw, "The Raw")
        remarks, recording = account_for_decoding(file), file.recording.with_flat(file.bad)
        with threadpool_limits(1):
            decisions = decode_recording(self._fitted, recording, remarks.append)
            found = [Detection(d.time, d.newest, d.lane, d.p) for d in decisions if d.lane]
        _warn(f"The Raw: {remark}" for remark in remarks)
        return found

    def connect(
        self,
        address: str,
        *,
        stream: str | None = None,
        token: str | None = None,
        assist: bool = False,
        name: str = "",
    ) -> None:
        """Decode the live stream into the `bof play --input socket` at HOST:PORT, until it ends.

        `name` is what a recording and its report call this decoder.
        """
        settings = load_settings().changed("eeg", stream=stream)
        settings = settings.changed("socket", token=token or os.environ.get("BOF_TOKEN"))
        say = partial(print, file=sys.stderr)
        decode_live(self._fitted, address, assist, settings, say, name=name)


def train(
    data: Session | BaseRaw | Iterable[Session | BaseRaw],
    *,
    recipe: str | None = None,
    false_alarms: float | None = None,
    tolerance: float | None = None,
    signals: str | None = None,
    classifier: Any = None,
    sfreq: int = FRAME_RATE_HZ,
    units: Literal["uV", "V"] = "uV",
    left: Codes = (),
    right: Codes = (),
    settings: Settings | None = None,
) -> Model:
    """Fit a decoder as `bof train` does, with the same settings as its defaults.

    Parameters
    ----------
    data
        Sessions, or `Raw` objects with the strokes annotated `left` and `right`.
    recipe
        `tuned`, `paper` or `erd`.
    false_alarms
        How many a minute to allow.
    tolerance
        Seconds within which a detection belongs to a movement.
    signals
        `brain` for only what the sensorimotor cortex could have produced, or `all`. The default
        is `decoder.signals` for `tuned`, and `all` for a classifier of your own.
    classifier
        In place of a recipe, a scikit-learn classifier over (trials, channels, samples).
        It is cloned for each of the two stages.
    sfreq
        The rate of that classifier's samples: 32 Hz for slow waves, or 128 for rhythms too.
    units
        The unit of that classifier's samples. The default is microvolts, `uV`. MNE's epochs are in
        volts, so pass `V` for a classifier with limits or penalties that were chosen on those.
    left, right
        Each hand's annotations or stim-channel codes, if they are not `left` and `right`.
    settings
        Its `decoder` section gives whatever the other arguments leave open. The default is
        `load_settings()`, which reads this computer's settings file. For a script that gives the
        same results anywhere, pass `brainsonfire.config.load_defaults()`.

    Whatever the data hold that is not used, or that may mislead, is a `BofWarning`.
    """
    settings = _or_the_users(settings).changed(
        "decoder",
        recipe=recipe,
        signals=signals or ("all" if classifier is not None else None),
        false_alarms_per_min=false_alarms,
        tolerance_ms=None if tolerance is None else 1000 * tolerance,
    )
    if recipe and classifier is not None:
        raise BofError("A classifier takes the place of a recipe: give one of the two.")
    chosen = (
        stroke_recipe(settings.decoder.recipe)
        if classifier is None
        else CustomRecipe(classifier, sfreq, units)
    )
    chosen.check_signals(asked=signals)
    items: list[Any] = [data]
    # Epochs can be iterated too, but must be refused as what they are.
    if isinstance(data, Iterable) and not isinstance(data, str) and not hasattr(data, "info"):
        items = list(data)
    if not items:
        raise BofError("There is nothing to train on: give a Session, or some MNE Raw objects.")
    sessions = [item for item in items if isinstance(item, Session)]
    stored = training_blocks(sessions) if sessions else None
    recordings, remarks = (list(stored.recordings), list(stored.remarks)) if stored else ([], [])
    simulated = any(session.simulated for session in sessions)
    for number, item in enumerate(items, 1):
        if not isinstance(item, Session):
            recording, said = _annotated(item, f"Raw {number}", left, right)
            recordings.append(recording)
            remarks += [f"{recording.name}: {remark}" for remark in said]
            simulated |= item.info["description"] == SIMULATED_EEG
    if not any(m.usable for recording in recordings for m in recording.movements):
        raise _no_strokes(items[0], left, right)
    _warn(remarks)
    trained = train_recordings(recordings, simulated, settings.decoder, recipe=chosen)
    _warn(trained.remarks + processing_cautions(stored.recordings if stored else []))
    if stored:
        card = trained.model.card
        card.participant, card.conditions = stored.participant, list(stored.conditions)
        card.blocks[: len(stored.described)] = stored.described
    return Model(trained.model, remarks + trained.remarks)


def evaluate(
    found: Iterable[Detection],
    raw: BaseRaw,
    tolerance: float | None = None,
    *,
    left: Codes = (),
    right: Codes = (),
    settings: Settings | None = None,
) -> Outcome:
    """Judge detections against the `left` and `right` annotations, as training does.

    A hit is the correct hand within `tolerance` seconds. The default is `decoder.tolerance_ms` of
    `settings`, which is all that is used of them. As for `train`, they are read from this
    computer's settings file unless you pass others, such as `load_defaults()`.

    With no strokes annotated, as when a player only watched, every detection is a false alarm.
    `left` and `right` name other codes, as for `train`.
    """
    ms = None if tolerance is None else 1000 * tolerance
    settings = _or_the_users(settings).changed("decoder", tolerance_ms=ms)
    seconds = settings.decoder.tolerance_ms / 1000
    recording, remarks = _annotated(raw, "The Raw", left, right)
    if not recording.movements and any(
        not code.upper().startswith(("BAD", "EDGE")) for code in raw.annotations.description
    ):
        raise _no_strokes(raw, left, right)
    _warn(f"The Raw: {remark}" for remark in remarks)
    try:
        detections = [Detection(float(d[0]), float(d[1]), Lane(d[2])) for d in found]
    except (TypeError, ValueError, IndexError) as error:
        raise BofError(
            f"Detections are (time, decided, lane, p), as `decode` gives them: {error}."
        ) from error
    return Truth(recording.movements, seconds, 0, recording.seconds).outcome(detections)


def _or_the_users(settings: Settings | None) -> Settings:
    if settings is None:
        return load_settings()
    if not isinstance(settings, Settings):
        raise BofError(
            "settings must come from `load_defaults` or `load_settings` in brainsonfire.config, "
            f"and {settings!r:.80} does not."
        )
    return settings


def _model_path(path: str | Path) -> Path:
    return Path(path) / MODEL if Path(path).is_dir() else Path(path)


def _warn(remarks: Iterable[str]) -> None:
    for remark in remarks:
        warnings.warn(remark, BofWarning, stacklevel=3)  # at the user's own line


def _choice(left: Codes, right: Codes) -> EventChoice:
    codes = {
        lane: [str(code) for code in np.atleast_1d(given)]
        for lane, given in zip(Lane, (left, right))
    }
    return EventChoice(codes, may_be_rest=True)


def _annotated(raw: BaseRaw, name: str, left: Codes, right: Codes) -> tuple[Recording, list[str]]:
    """One without strokes is all rest."""
    file = read_raw(raw, name)
    recording, remarks = with_movements(file, name, _choice(left, right))
    if not recording.movements and any(all_marks(file).values()):
        remarks.append(f"No event is taken as a stroke, so all of it counts as rest. {_NAMING}")
    return recording, remarks


def _no_strokes(data: Session | BaseRaw, left: Codes, right: Codes) -> BofError:
    marks = {} if isinstance(data, Session) else all_marks(read_raw(data, "The Raw"))
    listed = codes_with_counts(mark for own in marks.values() for mark in own) or "nothing"
    choice = _choice(left, right)
    wanted = choice.wanted() if choice.named else "'left' or 'right'"
    return BofError(f"No stroke is annotated {wanted} (there is: {listed}). {_NAMING}")
