"""The decoder from Python, on MNE's `Raw`. docs/python.md walks through it."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from threadpoolctl import threadpool_limits

from brainsonfire.config import load_settings
from brainsonfire.decoding import (
    Detection,
    FittedModel,
    Outcome,
    Truth,
    Verdict,
    decode_recording,
    load_model,
    save_model,
)
from brainsonfire.decoding.recipes import WINDOW_RATES_HZ, fit_custom
from brainsonfire.decoding.signal import FRAME_RATE_HZ
from brainsonfire.eeg import Recording
from brainsonfire.eeg.files import read_raw
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.flows.live import decode_live
from brainsonfire.flows.offline._training import store_model, train_recordings, training_blocks
from brainsonfire.sessions import (
    MANIFEST,
    MODEL,
    SIMULATED_EEG,
    EventChoice,
    Session,
    with_movements,
)

if TYPE_CHECKING:
    from mne.io import BaseRaw


class Model:
    """A trained decoder. Get one from `train` or `Model.load`."""

    def __init__(self, fitted: FittedModel, remarks: Sequence[str] = ()) -> None:
        self._fitted = fitted
        self.remarks = list(remarks)
        """What training left out of the data, and why."""

    def __repr__(self) -> str:
        card, verdict = self._fitted.card, self.verdict
        return (
            f"<Model: {card.recipe}, {len(card.eeg)} channels, {verdict.hit_rate:.0%} hits at "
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
        with threadpool_limits(1):
            decisions = decode_recording(self._fitted, file.recording.with_flat(file.bad))
            return [Detection(d.time, d.newest, d.lane, d.p) for d in decisions if d.lane]

    def connect(
        self,
        address: str,
        *,
        stream: str | None = None,
        token: str | None = None,
        assist: bool = False,
    ) -> None:
        """Decode the live stream into the `bof play --input socket` at HOST:PORT, until it ends."""
        settings = load_settings().changed("eeg", stream=stream)
        settings = settings.changed("socket", token=token or os.environ.get("BOF_TOKEN"))
        decode_live(self._fitted, address, assist, settings, partial(print, file=sys.stderr))


def train(
    data: Session | BaseRaw | Iterable[Session | BaseRaw],
    *,
    recipe: str | None = None,
    false_alarms: float | None = None,
    tolerance: float | None = None,
    signals: str | None = None,
    classifier: Any = None,
    sfreq: int = FRAME_RATE_HZ,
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
        In place of a recipe, a scikit-learn classifier over (trials, channels, samples) in
        microvolts. It is cloned for each of the two stages.
    sfreq
        The rate of that classifier's samples: 32 Hz for slow waves, or 128 for rhythms too.
    """
    settings = load_settings().changed(
        "decoder",
        recipe=recipe or ("tuned" if classifier is not None else None),
        signals=signals or ("all" if classifier is not None else None),
        false_alarms_per_min=false_alarms,
        tolerance_ms=None if tolerance is None else 1000 * tolerance,
    )
    settings.decoder.check_signals(asked=signals)
    custom = None
    if classifier is not None:
        _check_classifier(classifier, recipe, sfreq)
        custom = partial(fit_custom, classifier=classifier, rate_hz=int(sfreq))
    items: list[Any] = [data]
    if isinstance(data, Iterable) and not isinstance(data, str):
        items = list(data)
    if not items:
        raise BofError("There is nothing to train on: give a Session, or some MNE Raw objects.")
    sessions = [item for item in items if isinstance(item, Session)]
    stored = training_blocks(sessions) if sessions else None
    recordings, remarks = (list(stored.recordings), list(stored.remarks)) if stored else ([], [])
    simulated = any(session.simulated for session in sessions)
    for number, item in enumerate(items, 1):
        if not isinstance(item, Session):
            recording, said = _annotated(item, f"Raw {number}")
            recordings.append(recording)
            remarks += [f"{recording.name}: {remark}" for remark in said]
            simulated |= item.info["description"] == SIMULATED_EEG
    if not any(m.usable for recording in recordings for m in recording.movements):
        raise _no_strokes(items[0])
    trained = train_recordings(recordings, simulated, settings.decoder, custom=custom)
    if stored:
        card = trained.model.card
        card.participant, card.conditions = stored.participant, list(stored.conditions)
        card.blocks[: len(stored.described)] = stored.described
    return Model(trained.model, remarks + trained.remarks)


def evaluate(found: Iterable[Detection], raw: BaseRaw, tolerance: float | None = None) -> Outcome:
    """Judge detections against the `left` and `right` annotations, as training does.

    A hit is the correct hand within `tolerance` seconds, by default `decoder.tolerance_ms`.
    With no strokes annotated, as when a player only watched, every detection is a false alarm.
    """
    ms = None if tolerance is None else 1000 * tolerance
    seconds = load_settings().changed("decoder", tolerance_ms=ms).decoder.tolerance_ms / 1000
    recording, _ = _annotated(raw, "The Raw")
    if not recording.movements and any(
        not code.upper().startswith(("BAD", "EDGE")) for code in raw.annotations.description
    ):
        raise _no_strokes(raw)
    try:
        detections = [Detection(float(d[0]), float(d[1]), Lane(d[2])) for d in found]
    except (TypeError, ValueError, IndexError) as error:
        raise BofError(
            f"Detections are (time, decided, lane, p), as `decode` gives them: {error}."
        ) from error
    return Truth(recording.movements, seconds, 0, recording.seconds).outcome(detections)


def _model_path(path: str | Path) -> Path:
    return Path(path) / MODEL if Path(path).is_dir() else Path(path)


def _annotated(raw: BaseRaw, name: str) -> tuple[Recording, list[str]]:
    """One without strokes is all rest."""
    by_name = EventChoice({lane: [] for lane in Lane}, may_be_rest=True)
    return with_movements(read_raw(raw, name), name, by_name)


def _no_strokes(data: Any) -> BofError:
    codes = sorted(set(data.annotations.description)) if hasattr(data, "annotations") else []
    listed = ", ".join(codes[:12]) or "nothing"
    return BofError(
        f"No stroke is annotated 'left' or 'right' (there is: {listed}). "
        "Name yours so, as in raw.annotations.rename({'T1': 'left', 'T2': 'right'})."
    )


def _check_classifier(classifier: Any, recipe: str | None, sfreq: int) -> None:
    if recipe:
        raise BofError("A classifier takes the place of a recipe: give one of the two.")
    if sfreq not in WINDOW_RATES_HZ:
        raise BofError(f"A classifier's sfreq is 32 or 128, not {sfreq!r}.")
    scores = hasattr(classifier, "decision_function") or hasattr(classifier, "predict_proba")
    if isinstance(classifier, type) or not (hasattr(classifier, "fit") and scores):
        raise BofError(
            "The classifier must be a scikit-learn estimator with `decision_function` or "
            f"`predict_proba`, since the threshold needs a graded score; {classifier!r:.80} is not."
        )
