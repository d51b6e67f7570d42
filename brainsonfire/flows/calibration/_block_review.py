"""What a block holds, and how the decoder does so far."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from brainsonfire._base import Progress, counted
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Alert, Recording, Role, alerts_in_words, faults, flat_positions, names
from brainsonfire.eeg.headsets import BRIDGED
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions import Session, StoredBlock
from brainsonfire.ui.screens import Review
from brainsonfire.verdict import Verdict
from brainsonfire.wording import summary_in_words

_QUALITY_LOOKS = 10  # of three seconds each, spread over the block
_LOOK_SECONDS = 3
_MISCOUNT_SHARE = 0.25  # a drummer's own slips and extra strokes stay well below this share
_FEW_ELECTRODES = 5  # more names leave no room for other advice, and the map shows them all
_MOST_NAMED = 12  # electrodes in one sentence


def bad_electrodes(signal: Recording, mains_hz: float) -> dict[str, str]:
    """By name, the fault that it has in over a third of the block."""
    span, seen = round(_LOOK_SECONDS * signal.sfreq), Counter[tuple[str, str]]()
    starts = range(0, signal.n_samples - span, max(span, signal.n_samples // _QUALITY_LOOKS))
    for start in starts:
        samples = signal.read(start, start + span)
        seen.update(faults(samples, signal.sfreq, signal.channels, mains_hz).items())
    return {name: kind for (name, kind), count in seen.items() if 3 * count > len(starts)}


class Findings(NamedTuple):
    """What one block holds, and what is wrong with it."""

    hits: Counter[Lane]
    notes: Counter[Lane]
    bad_electrodes: dict[str, str]
    lost_samples: int = 0
    breaks: int = 0
    bridged_samples: int | None = None
    """None if the stream does not flag them."""
    finished: bool = True
    is_drummed: bool = True
    """Whether each note should have a hit."""
    pad_remarks: Sequence[str] = ()
    alerts: Sequence[Alert] = ()
    still_seconds: float | None = None
    """The length of a baseline or a song of long notes, which have no hits to count."""

    @property
    def miscounts(self) -> list[Lane]:
        """The hands with far fewer or far more hits than notes. One slip is never far."""
        return [
            lane
            for lane in Lane
            if self.is_drummed
            and abs(self.hits[lane] - self.notes[lane])
            > max(_MISCOUNT_SHARE * self.notes[lane], 1 if self.hits[lane] else 0)
        ]

    @property
    def lacks_strokes(self) -> bool:
        return any(self.hits[lane] < self.notes[lane] for lane in self.miscounts)

    def hits_in_words(self) -> str:
        hits = self.hits
        if self.still_seconds is not None:
            notes = f", with {counted(self.notes.total(), 'long note')}" * bool(self.notes)
            return f"Recorded: {self.still_seconds:.0f} s{notes}."
        return (
            f"Hits recorded: {hits.total()} ({hits[Lane.LEFT]} left, {hits[Lane.RIGHT]} right) "
            f"for {counted(self.notes.total(), 'note')}."
        )

    def strokes_in_words(self) -> list[str]:
        """What is wrong with the strokes, and why. Empty if nothing is."""
        if not self.miscounts:
            return [*self.pad_remarks]
        counts = ", ".join(
            f"{self.hits[lane]} for {self.notes[lane]} on the {lane}" for lane in self.miscounts
        )
        amount, guess = "more", "A pad may fire twice, or shake the other one."
        if self.lacks_strokes:
            amount = "fewer"
            guess = "Check that the kit is on, and that each hand strikes its own pad or key."
        return [
            f"Far {amount} strokes than notes: {counts}. That spoils the labels: redo the block.",
            *(self.pad_remarks or [guess]),
        ]

    def recording_in_words(self) -> list[str]:
        named = [f"{name} ({kind})" for name, kind in self.bad_electrodes.items()]
        lost = f"Samples lost: {self.lost_samples}"
        lost += f", in {counted(self.breaks, 'break')}." if self.breaks else "."
        if self.bridged_samples is not None:
            lost += f" Bridged as well: {self.bridged_samples}."
        return [
            *["It was not finished. Its part is used unless you redo it."] * (not self.finished),
            lost,
            f"Bad channels ({len(named)}): {', '.join(named[:_MOST_NAMED]) or 'none'}.",
        ]

    def in_words(self) -> list[str]:
        alerts = [f"Alert: {sentence}" for sentence in alerts_in_words(self.alerts)]
        return [self.hits_in_words(), *self.strokes_in_words(), *self.recording_in_words(), *alerts]


def findings_of(
    stored: StoredBlock, mains_hz: float, finished: bool, pad_remarks: Sequence[str]
) -> Findings:
    signal = stored.signal
    flags = [n for n, channel in enumerate(signal.channels) if channel.label == BRIDGED.label]
    is_still = stored.block.condition == "rest" or stored.block.long_notes
    return Findings(
        hits=Counter(hit.lane for hit in stored.marks["hit"]),
        notes=Counter(note.lane for note in stored.marks["note"]),
        bad_electrodes=bad_electrodes(signal, mains_hz),
        lost_samples=stored.lost_samples,
        breaks=len(signal.breaks),
        bridged_samples=round(signal.microvolts(flags).sum()) if flags else None,
        finished=finished,
        is_drummed=stored.block.condition == "real",
        pad_remarks=pad_remarks,
        alerts=stored.alerts,
        still_seconds=signal.seconds if is_still else None,
    )


def advice_for(verdict: Verdict, bad: dict[str, str]) -> list[str]:
    """Bad electrodes come first. If they hold most of the artefact, the volunteer is not blamed."""
    if not bad:
        return verdict.advice
    power = {name: size**2 for name, size in verdict.artefact_at.items()}
    is_theirs = 2 * sum(power.get(name, 0) for name in bad) > sum(power.values())
    cure = f"Check the contact of {', '.join([*bad][:_MOST_NAMED])}."
    if is_theirs:
        return [cure]
    return [cure, *verdict.advice] if len(bad) <= _FEW_ELECTRODES else verdict.advice


def verdict_so_far(
    session: Session, settings: DecoderSettings, progress: Progress
) -> Verdict | None:
    """None if there is too little data to tell."""
    try:
        data = prepare(session.read(session.labelled("real")), settings, progress)
        return fit_model(data, settings, progress=progress, with_curve=False).verdict
    except BofError:
        return None


def review_of(
    title: str,
    signal: Recording,
    bad: dict[str, str],
    verdict: Verdict | None,
    details: list[str],
    block: Findings | None = None,
) -> Review:
    """The answer is a miscount of the block's strokes, else the verdict, else the electrodes."""
    places = flat_positions(names(signal.channels, Role.EEG))
    on_strokes = block.strokes_in_words() if block else []
    alerts = alerts_in_words(block.alerts) if block else []
    if not verdict or (block and block.miscounts):
        assert block, "without a verdict, there is only the block to review"
        if block.miscounts:
            fault = "Strokes are missing" if block.lacks_strokes else "Too many strokes"
        else:
            fault = "Check the electrodes" if bad else "Signal has gaps" if block.breaks else ""
            fault = fault or "See the alerts" * bool(alerts)
        said = {
            "The strokes": on_strokes,
            "Alerts": alerts,
            "In this block": block.recording_in_words(),
        }
        notes = {heading: lines for heading, lines in said.items() if lines}
        answer, summary = fault or "Recorded", block.hits_in_words()
        return Review(
            title,
            answer,
            not fault,
            summary,
            details,
            places,
            bad,
            notes=notes,
            had_alerts=bool(alerts),
        )
    sentences = {
        "Alerts": alerts,
        "In doubt": verdict.confounds[:1] + on_strokes,
        "Set aside as artefacts": verdict.set_aside,
        "To do better": advice_for(verdict, bad),
    }
    notes = {heading: [" ".join(said)] for heading, said in sentences.items() if said}
    return Review(
        title,
        verdict.headline,
        verdict.playable,
        summary_in_words(verdict),
        details,
        places,
        bad,
        verdict.learning_curve,
        verdict.trade_off,
        (verdict.false_alarms_per_min, verdict.hit_rate),
        verdict.listens_to,
        verdict.artefact_at,
        notes,
        had_alerts=bool(alerts),
    )
