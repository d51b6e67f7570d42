"""Playing recordings through a model, and counting by the product's own rule."""

from collections.abc import Sequence
from dataclasses import replace

from brainsonfire.decoding import Decoder, Detection, FittedModel, Truth
from brainsonfire.eeg import Recording
from brainsonfire.outcome import Outcome, OutcomeKind
from decoding_benchmark.drummer import Take


def play(
    model: FittedModel,
    takes: Sequence[Take],
    deadline_seconds: float,
    assist: bool = False,
    waiting: Recording | None = None,
) -> Outcome:
    """The takes in turn, after `waiting`, which is not scored.

    The decoder gets the samples, and with `assist` the notes' times. As in the game, it keeps its
    alignment from song to song.
    """
    total, alignment = Outcome(), None
    for recording, note_times in [Take(waiting), *takes] if waiting else takes:
        decoder = Decoder(model, recording.sfreq, recording.channels, recording.name, alignment)
        decoder.notes = note_times if assist else ()
        decisions = [decision for chunk in recording.chunks() for decision in decoder.push(chunk)]
        alignment = decoder.alignment
        if recording is not waiting:
            truth = Truth(recording.movements, model.card.tolerance_seconds, 0, recording.seconds)
            total += truth.outcome(Detection(d.time, d.newest, d.lane) for d in decisions if d.lane)
    return without_late_hits(total, deadline_seconds)


def without_late_hits(outcome: Outcome, deadline_seconds: float) -> Outcome:
    """A hit decided after the deadline is a miss. It had a movement, so it is no false alarm."""
    in_time = [delay <= deadline_seconds for delay in outcome.delays]
    each_hit = iter(in_time)
    return replace(
        outcome,
        fates=[
            OutcomeKind.EXCUSED if kind == OutcomeKind.HIT and not next(each_hit) else kind
            for kind in outcome.outcomes
        ],
        errors=[error for error, kept in zip(outcome.errors, in_time) if kept],
        delays=[delay for delay, kept in zip(outcome.delays, in_time) if kept],
    )
