"""Results in plain words. The terminal, the window and the report all take theirs from here."""

from __future__ import annotations

from typing import TYPE_CHECKING

from brainsonfire._base import counted
from brainsonfire.outcome import Judgement, Outcome
from brainsonfire.steering import Steering

if TYPE_CHECKING:
    from brainsonfire.verdict import Verdict

SIGNALS = {"brain": "the brain alone", "all": "all signals"}
"""What a model listens to, as it stands after "from"."""
ANSWERS = {
    Judgement.PLAYABLE: "Yes.",
    Judgement.MAYBE_NOT_THE_BRAIN: (
        "Not as brain control. It hits enough, but something else may be why."
    ),
    Judgement.TOO_LITTLE_DATA: "No. There is too little data to rely on.",
    Judgement.CHANCE: "No. It was not shown to do better than chance.",
    Judgement.FALSE_ALARMS: "No. There are too many false alarms; lower --false-alarms.",
    Judgement.FEW_HITS: "No. It hits under half of the strokes; `bof play --assist` may help.",
}
"""To the question "Playable?"."""
_SIGNALS_LABELS = {"brain": "Brain alone", "all": "All signals"}
_DIFFERENT_HITS = 0.03  # two hit rates that are closer than this differ by luck


def percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.0%}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def rates_in_words(outcome: Outcome) -> str:
    """Such as "61% of strokes hit, with 3.2 false alarms a minute"."""
    return (
        f"{outcome.hit_rate:.0%} of strokes hit, with {outcome.false_alarms_per_min:.1f} false "
        "alarms a minute"
    )


def counts_in_words(outcome: Outcome) -> str:
    """A sentence on how the decoder did in one song."""
    ending = "." if outcome.delay is None else f", after {1000 * outcome.delay:.0f} ms."
    return (
        f"The decoder hit {outcome.hits} of {counted(outcome.movements, 'stroke')}, with "
        f"{outcome.wrong_hand} on the wrong hand and {outcome.false_alarms_per_min:.1f} false "
        f"alarms a minute{ending}"
    )


def won_in_words(steering: Steering) -> str:
    """Of long notes, such as "30 of 45 notes (67%; chance is 50%, p = 0.018)"."""
    return (
        f"{steering.won} of {counted(steering.notes, 'note')} "
        f"({steering.share:.0%}; chance is 50%, {p_value(steering.p_value)})"
    )


def steering_test_in_words(tested: Steering | None) -> list[str]:
    """How an imagery model did on notes that were new to it. None means that it had no test."""
    if not tested:
        return ["There are too few notes to test the model on."]
    result = f"On notes that it had not yet learnt from, the model won {won_in_words(tested)}."
    if tested.can_steer:
        return [f"This player can steer. {result}"]
    return [
        f"Not yet. {result}",
        "Luck could explain that. About half of people cannot steer at first.",
    ]


def headline(verdict: Verdict) -> str:
    """The judgement in a few words."""
    match verdict.judgement:
        case Judgement.PLAYABLE:
            return "Playable"
        case Judgement.MAYBE_NOT_THE_BRAIN:
            return "Maybe not the brain"
        case _:
            return "Not playable" if verdict.beats_chance else "Not shown to beat chance"


def brief_in_words(verdict: Verdict) -> str:
    """One short line, for where a model is chosen."""
    return (
        f"{headline(verdict)}: {verdict.hit_rate:.0%} hits, "
        f"{verdict.false_alarms_per_min:.1f} false alarms a minute"
    )


def summary_in_words(verdict: Verdict) -> str:
    """What stands under the headline in the window: the figures, and whose they are."""
    summary = (
        f"{_SIGNALS_LABELS[verdict.signals]}: {rates_in_words(verdict.outcome)}, on data new to "
        "the model."
    )
    if verdict.signals == "all":
        return f"{summary}\nMuscles and movement may have earned these figures."
    if (with_all := verdict.all_signals_hit_rate) is not None:
        return f"{summary}\nAll signals, with muscles and movement, would hit {with_all:.0%}."
    return summary


def accuracy_in_words(verdict: Verdict | None) -> str:
    """For between the blocks of a calibration."""
    if not verdict:
        return "Accuracy so far: too little data to tell."
    return (
        f"Accuracy so far: {verdict.trial_accuracy:.0%} on trials (luck gives up to 50%), "
        f"{verdict.hit_rate:.0%} hits in play ({_SIGNALS_LABELS[verdict.signals].lower()})."
    )


def play_in_words(verdict: Verdict) -> list[str]:
    """The report's sentences on continuous play: the judgement, its figures and the artefacts."""
    outcome = verdict.outcome
    sentences = [
        f"In continuous play, from {SIGNALS[verdict.signals]}, it is {headline(verdict).lower()}.",
        f"It hits {outcome.hit_rate:.0%} of strokes, with {outcome.false_alarms_per_min:.1f} false "
        "alarms a minute.",
    ]
    if verdict.all_signals_hit_rate is not None:
        sentences.append(f"Every signal would hit {verdict.all_signals_hit_rate:.0%}.")
    return sentences + [f"Set aside: {artefact}" for artefact in verdict.set_aside]


def answer_in_words(verdict: Verdict) -> list[str]:
    """Whether the model is playable, its two main figures, and every warning about them."""
    meaning = {
        "brain": "what the motor cortex could produce",
        "all": "muscles and movement may have earned them",
    }
    return [
        f"Playable? {ANSWERS[verdict.judgement]}",
        f"{rates_in_words(verdict.outcome)}.",
        f"These figures are from {SIGNALS[verdict.signals]}: {meaning[verdict.signals]}.",
        *(f"Warning: {warning}" for warning in [*verdict.confounds, *verdict.cautions]),
    ]


def details_in_words(verdict: Verdict) -> list[str]:
    """What stands behind the answer: each heading, and under it one sentence a line."""
    tested = f"Tested on {counted(verdict.movements, 'stroke')} that the model had not seen"
    sections = {tested: _tests_in_words(verdict)}
    if verdict.signals == "brain":
        sections["Set aside, as it goes with the strokes too"] = _set_aside_in_words(verdict)
        sections["To do better"] = verdict.advice
    lines = []
    for heading, sentences in sections.items():
        if sentences:
            lines += [f"{heading}:", *(f"  {sentence}" for sentence in sentences)]
    return lines


def _tests_in_words(verdict: Verdict) -> list[str]:
    lines = [
        f"Better than chance? {_chance_in_words(verdict)}",
        f"Wrong hand: {verdict.wrong_hand_rate:.0%} of strokes.",
    ]
    if verdict.delay is not None:
        lines.append(f"Delay: {1000 * verdict.delay:.0f} ms from stroke to decision.")
    classes = "left, right or rest" if verdict.lanes == 2 else "movement or rest, one lane"
    lines.append(f"Trial accuracy: {verdict.trial_accuracy:.0%} ({classes}; luck gives up to 50%).")
    if verdict.left_right_accuracy is not None:
        lines.append(f"Left against right alone: {verdict.left_right_accuracy:.0%} of trials.")
    if verdict.learning_curve:
        counts = ", ".join(str(count) for count, _ in verdict.learning_curve)
        accuracies = ", ".join(f"{accuracy:.0%}" for _, accuracy in verdict.learning_curve)
        lines.append(f"Trial accuracy after training on {counts} strokes: {accuracies}.")
    helps = {True: "Yes", False: "Hardly", None: "Cannot tell"}[verdict.more_data_helps]
    return [*lines, f"Would more songs help? {helps}."]


def _set_aside_in_words(verdict: Verdict) -> list[str]:
    lines, every = list(verdict.set_aside), verdict.all_signals_hit_rate
    if every is not None and every > verdict.hit_rate + _DIFFERENT_HITS:
        lines.append(
            f"With `--signals all`, which is not brain control, about {every:.0%} would hit."
        )
    return lines


def _chance_in_words(verdict: Verdict) -> str:
    if verdict.only_artefacts:
        return "Not shown. Only artefacts were found, and no response of the motor cortex."
    if not verdict.detects_movement:
        return "Not shown. It did not tell movement from rest; check electrodes and markers."
    if verdict.tells_hands_apart is False:
        return "Not shown. It finds movements, but did not tell the hands apart."
    return "Yes."
