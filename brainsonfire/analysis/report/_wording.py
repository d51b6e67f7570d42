"""The report's verdict, in plain words."""

from brainsonfire.analysis.studies import CARRIES_OVER_SHARE, Numbers
from brainsonfire.decoding.classifiers import SIGNIFICANCE

TITLES = {
    "real": "Real movement",
    "air": "Air drumming",
    "imagined": "Imagined movement",
    "observe": "Watching",
    "toes": "Toe movement",
    "imagined-toes": "Imagined toe movement",
    "play": "Strokes unknown",
}
SIGNALS = {"brain": "the brain alone", "all": "all signals"}


def participant_label(own: Numbers) -> str:
    return f"{own['participant']} ({own['session']})"


def percent(share: float | None) -> str | None:
    return None if share is None else f"{share:.0%}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def findings_in_words(own: Numbers) -> tuple[list[str], list[str]]:
    """One participant's findings, and the warnings that go with them."""
    lines = [f"{TITLES[name]}: {_condition(found)}" for name, found in own["conditions"].items()]
    if own["imagined_lrp"]:
        lines.append(_imagined_lrp(own["imagined_lrp"]))
    warnings = []
    if own["simulated"]:
        warnings.append("This EEG is simulated: it says nothing about a real brain.")
    for name, found in own["conditions"].items():
        warnings += [f"{TITLES[name]}. {warning}" for warning in found["warnings"]]
    return lines, warnings


def online_in_words(answer: Numbers) -> list[str]:
    lines = []
    if "air_over_real" in answer:
        low, high = answer["air_over_real_interval"]
        word = (
            "Yes"
            if low >= CARRIES_OVER_SHARE
            else "No"
            if high < CARRIES_OVER_SHARE
            else "Not sure yet"
        )
        lines.append(
            f"Does a model from the pads carry over to the air? {word}: it decodes "
            f"{answer['air_over_real']:.0%} as many strokes there ({low:.0%} to {high:.0%}; "
            f"{CARRIES_OVER_SHARE:.0%} counts as carrying over)."
        )
    for name in ("real", "air"):
        if (p := answer.get(f"{name}_against_watching_p")) is not None:
            played, watched = (
                of["notes_hit"] / max(of["notes"], 1)
                for of in (answer["conditions"][name], answer["conditions"]["observe"])
            )
            lines.append(
                f"Is {name} drumming better than watching? {'Yes' if p < SIGNIFICANCE else 'No'}: "
                f"{played:.0%} of the notes against {watched:.0%} ({p_value(p)})."
            )
    return lines


def _condition(found: Numbers) -> str:
    if melody := found["melody"]:
        interval, row = next(iter(melody["intervals"].items()))
        return f"mu power at {interval} tells it from rest in {row['lda']:.0%} (chance is 50%)."
    if not found["continuous"]:
        return "there is too little data to decode."
    words = ""
    if found["left_right"] is not None:
        chance = "above" if found["left_right_p"] < SIGNIFICANCE else "no better than"
        words = (
            f"left against right is {found['left_right']:.0%} from all signals, {chance} chance. "
        )
    play = found["continuous"]["tuned"]
    judgement = (
        "playable"
        if play["playable"]
        else "not playable"
        if play["beats_chance"]
        else "no better than chance"
    )
    words += (
        f"{'In' if words else 'in'} continuous play, from {SIGNALS[play['signals']]}, it hits "
        f"{play['hit_rate']:.0%} at {play['false_alarms_per_min']:.1f} false alarms a minute: "
        f"{judgement}."
    )
    if play["all_signals_hit_rate"] is not None:
        words += f" Every signal would hit {play['all_signals_hit_rate']:.0%}."
    return " ".join([words, *play["set_aside"]])


def _imagined_lrp(test: Numbers) -> str:
    found = test["p"] < SIGNIFICANCE and test["microvolts"] < 0
    unlike_watching = test.get("p_against_observe", 0) < SIGNIFICANCE
    answer = "Yes" if found and unlike_watching else "Perhaps" if found else "None was found"
    size = f"{test['microvolts']:.2f} \u00b5V, {p_value(test['p'])}"
    words = f"Is there an LRP in imagined movement? {answer}: {size}."
    for key, other in (("p_against_real", "real movement"), ("p_against_observe", "watching")):
        if key in test:
            differs = "differs" if test[key] < SIGNIFICANCE else "does not clearly differ"
            words += f" It {differs} from {other} ({p_value(test[key])})."
    return words
