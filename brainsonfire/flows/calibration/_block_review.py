"""What a block holds, and how the decoder does so far."""

from collections import Counter

from brainsonfire._base import Progress
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding import Verdict
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Recording, Role, faults, flat_positions, names
from brainsonfire.eeg.headsets import BRIDGED
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import Session, StoredBlock
from brainsonfire.ui.screens import Review

_QUALITY_LOOKS = 10  # of three seconds each, spread over the block
_LOOK_SECONDS = 3
_SIGNALS = {"brain": "Brain alone", "all": "All signals"}


def bad_electrodes(signal: Recording, mains_hz: float) -> dict[str, str]:
    """By name, the fault that it has in over a third of the block."""
    span, seen = round(_LOOK_SECONDS * signal.sfreq), Counter[tuple[str, str]]()
    starts = range(0, signal.n_samples - span, max(span, signal.n_samples // _QUALITY_LOOKS))
    for start in starts:
        samples = signal.read(start, start + span)
        seen.update(faults(samples, signal.sfreq, signal.channels, mains_hz).items())
    return {name: kind for (name, kind), count in seen.items() if 3 * count > len(starts)}


def block_in_words(stored: StoredBlock, bad: dict[str, str]) -> list[str]:
    hands, breaks = Counter(hit.lane for hit in stored.marks["hit"]), stored.signal.breaks
    named = [f"{name} ({kind})" for name, kind in bad.items()]
    flags = [
        n for n, channel in enumerate(stored.signal.channels) if channel.label == BRIDGED.label
    ]
    bridged = f" {stored.signal.microvolts(flags).sum():.0f} more were bridged." if flags else ""
    return [
        f"Hits recorded: {hands.total()} ({hands[Lane.LEFT]} left, {hands[Lane.RIGHT]} right) "
        f"for {len(stored.marks['note'])} notes.",
        f"Samples lost: {stored.lost_samples}"
        + (f", in {len(breaks)} breaks." if breaks else ".")
        + bridged,
        f"Bad channels ({len(bad)}): {', '.join(named[:12]) or 'none'}.",
    ]


def verdict_so_far(
    session: Session, settings: DecoderSettings, progress: Progress
) -> Verdict | None:
    """None if there is too little data to tell."""
    try:
        data = prepare(session.read(session.labelled("real")), settings, progress)
        return fit_model(data, settings, progress=progress, with_curve=False).verdict
    except BofError:
        return None


def accuracy_in_words(verdict: Verdict | None) -> str:
    if not verdict:
        return "Accuracy so far: too little data to tell."
    return (
        f"Accuracy so far: {verdict.trial_accuracy:.0%} on trials (luck gives up to 50%), "
        f"{verdict.hit_rate:.0%} hits in play ({_SIGNALS[verdict.signals].lower()})."
    )


def review_of(
    title: str, signal: Recording, bad: dict[str, str], verdict: Verdict | None, details: list[str]
) -> Review:
    """With a verdict, that is the answer; else the electrodes are."""
    places = flat_positions(names(signal.channels, Role.EEG))
    if not verdict:
        answer = (
            "Check the electrodes" if bad else "Signal has gaps" if signal.breaks else "Recorded"
        )
        is_good, notes = not (bad or signal.breaks), {"In this block": details[1:]}
        return Review(title, answer, is_good, details[0], details, places, bad, notes=notes)
    summary = (
        f"{_SIGNALS[verdict.signals]}: {verdict.hit_rate:.0%} of strokes hit, with "
        f"{verdict.false_alarms_per_min:.1f} false alarms a minute, on data new to the model."
    )
    if verdict.signals == "all":
        summary += "\nMuscles and movement may have earned these figures."
    elif (with_all := verdict.all_signals_hit_rate) is not None:
        summary += f"\nAll signals, with muscles and movement, would hit {with_all:.0%}."
    sentences = {
        "In doubt": verdict.doubts[:1],
        "Set aside as artefacts": verdict.set_aside,
        "To do better": verdict.advice,
    }
    notes = {heading: [" ".join(said)] for heading, said in sentences.items() if said}
    return Review(
        title,
        verdict.headline,
        verdict.playable,
        summary,
        details,
        places,
        bad,
        verdict.learning_curve,
        verdict.trade_off,
        (verdict.false_alarms_per_min, verdict.hit_rate),
        verdict.listens_to,
        verdict.artefact_at,
        notes,
    )
