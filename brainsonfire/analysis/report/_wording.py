"""A session's findings in sentences. The words for any one outcome are `brainsonfire.wording`'s."""

from brainsonfire.analysis.report._online_wording import (
    basis_in_words,
    carry_over_in_words,
    song_remarks,
)
from brainsonfire.analysis.studies import (
    Controls,
    Findings,
    ImageryResult,
    ImaginedLrp,
    LiveTotals,
    MelodyResult,
    OnlineAnswer,
    Part,
    Study,
)
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.sessions import DRUMMING
from brainsonfire.wording import SIGNALS, p_value, play_in_words, won_in_words

TITLES = {
    "real": "Real movement",
    "air": "Air drumming",
    "imagined": "Imagined movement",
    "observe": "Watching",
    "toes": "Toe movement",
    "imagined-toes": "Imagined toe movement",
    "play": "Strokes unknown",
    "rest": "Rest",
}
_SPREAD_OR_ARTEFACT = "That may be eyes, muscles or attention, or a strong motor rhythm's spread."
IMAGERY_CONTROLS = {
    "before_cue": "the second before the cue",
    "watching": "songs that were only watched",
    "back_of_head": "the back of the head",
    "forehead_and_temples": "the forehead and temples",
}


def participant_label(study: Study) -> str:
    return f"{study.person_label} ({study.session})"


def part_title(part: Part) -> str:
    return (
        f"{part.label} ({TITLES[part.condition].lower()})" if part.label else TITLES[part.condition]
    )


def study_in_words(study: Study) -> list[str]:
    """What the terminal shows of one session: a heading, with the answers indented below it."""
    answers = online_in_words(study.online) + basis_in_words(study.online) if study.online else []
    answers += [remark for song in study.live for remark in song_remarks(song)]
    findings = findings_in_words(study, separator="\n    ")
    lines = [*answers, *findings, *warnings_in_words(study)]
    return [participant_label(study), *(f"  {line}" for line in lines)]


def is_live_only(found: Findings) -> bool:
    """Whether there are songs played by EEG, and no marked movement to analyse offline."""
    return not found.movements and found.result(LiveTotals) is not None


def findings_in_words(study: Study, separator: str = " ") -> list[str]:
    """A paragraph for each condition. `separator` goes between its sentences."""
    lines = [
        separator.join([f"{TITLES[name]}:", *_condition_in_words(name, found)])
        for name, found in study.conditions.items()
        if not is_live_only(found)
    ]
    if study.imagined_lrp:
        lines.append(_imagined_lrp(study.imagined_lrp))
    return lines


def warnings_in_words(study: Study) -> list[str]:
    warnings = []
    if study.simulated:
        warnings.append("This EEG is simulated: it says nothing about a real brain.")
    for name, found in study.conditions.items():
        if controls := found.result(Controls):
            warnings += [f"{TITLES[name]}. {warning}" for warning in controls.warnings]
    if imagery := study.imagery:
        warnings += [
            f"Long notes. The hand can be told from {IMAGERY_CONTROLS[name]} as well. "
            + ("The cues' order may give it away." if name == "before_cue" else _SPREAD_OR_ARTEFACT)
            for name in imagery.suspect_controls
        ]
    return warnings


def online_in_words(answer: OnlineAnswer) -> list[str]:
    lines = []
    if answer.carry_over:
        lines.append(carry_over_in_words(answer.carry_over, "observe" in answer.conditions))
    for name, p in answer.p_against_watching.items():
        played, watched = (
            totals.notes_hit / max(totals.notes, 1)
            for totals in (answer.conditions[name], answer.conditions["observe"])
        )
        word = "Yes" if p < SIGNIFICANCE else "Not shown"
        lines.append(
            f"Is {name} drumming better than watching? {word}: "
            f"{played:.0%} of the notes against {watched:.0%} ({p_value(p)})."
        )
    return lines


def _condition_in_words(name: str, found: Findings) -> list[str]:
    """Whole sentences, with the answer first."""
    if not (imagery := found.result(ImageryResult)):
        return _movements_in_words(name, found)
    as_strokes = ["The cues were also tried as drum strokes.", *_movements_in_words(name, found)]
    return _imagery_in_words(imagery) + (as_strokes if found.tuned else [])


def _imagery_in_words(found: ImageryResult) -> list[str]:
    answer = "can steer" if found.main.can_steer else "is not yet shown to steer"
    how = "As played" if found.played else "After learning" if found.learnt else "At once"
    if found.outside_decoders:
        how += " with the outside decoder " + " and ".join(f"'{n}'" for n in found.outside_decoders)
    controls = (f"{won.share:.0%} from {IMAGERY_CONTROLS[n]}" for n, won in found.controls.items())
    return [
        f"This player {answer} long notes, from {SIGNALS[found.signals]}.",
        f"{how}, they won {won_in_words(found.main)}.",
        f"Controls: {', '.join(controls)}.",
    ]


def _movements_in_words(name: str, found: Findings) -> list[str]:
    if melody := found.result(MelodyResult):
        interval, accuracy = next(iter(melody.intervals.items()))
        control = "No working electrode at the back of the head controls for seeing the cue."
        if accuracy.rhythms_control is not None:
            control = f"Its control, the back of the head, gets {accuracy.rhythms_control:.0%}."
        return [
            f"Mu power at {interval} tells it from rest in {accuracy.lda:.0%} (chance is 50%).",
            f"The rhythms classifier gets {accuracy.rhythms:.0%} from the motor strip.",
            control,
        ]
    if name not in DRUMMING and found.skipped:
        return ["It was not analysed.", *found.skipped]
    if not (play := found.tuned):
        about_long_notes = [why for why in found.skipped if "long note" in why.lower()]
        return about_long_notes or ["There is too little data to decode."]
    sentences = play_in_words(play.verdict)
    if hands := found.left_right:
        chance = "above" if hands.above_chance else "not clearly above"
        sentences.append(
            f"From all signals, left against right is {hands.mean:.0%}, {chance} chance."
        )
    return sentences


def _imagined_lrp(lrp: ImaginedLrp) -> str:
    found = lrp.test.p < SIGNIFICANCE and lrp.test.microvolts < 0
    unlike_watching = lrp.p_against.get("observe", 0) < SIGNIFICANCE
    answer = "Yes" if found and unlike_watching else "Perhaps" if found else "None was found"
    size = f"{lrp.test.microvolts:.2f} \u00b5V, {p_value(lrp.test.p)}"
    words = f"Is there an LRP in imagined movement? {answer}: {size}."
    for condition, p in lrp.p_against.items():
        differs = "differs" if p < SIGNIFICANCE else "does not clearly differ"
        words += f" It {differs} from {TITLES[condition].lower()} ({p_value(p)})."
    return words
