"""The paragraph for a paper's methods section, one for each session."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from brainsonfire import steering
from brainsonfire._base import counted
from brainsonfire.analysis.report._html import Html, tag
from brainsonfire.analysis.report._wording import TITLES, participant_label
from brainsonfire.analysis.studies import (
    MAP_BANDS_HZ,
    POWER_SMOOTHING_SECONDS,
    POWER_WINDOWS,
    BandPower,
    MelodyResult,
    Methods,
    Plays,
    Potentials,
    Study,
)
from brainsonfire.decoding import ModelCard
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.eeg import Role
from brainsonfire.sessions import Block
from brainsonfire.wording import SIGNALS

_TRUE_STROKES = {
    "midi-drums": "MIDI drum pads",
    "keyboard": "a keyboard",
    "gamepad": "a game controller",
    "simulated": "the simulator",
    "emg": "forearm EMG",
}


def methods_section(studies: Sequence[Study]) -> Iterator[Html]:
    yield tag("h2", "Methods")
    for study in studies:
        if paragraph := methods_in_words(study):
            yield tag("h4", participant_label(study))
            yield tag("p", paragraph)
    yield tag(
        "p",
        "A session does not know the make of the amplifier and cap, the reference electrode, or "
        "who the volunteers were and how they consented. Add those.",
        class_="note",
    )


def methods_in_words(study: Study) -> str | None:
    if not (methods := study.methods):
        return None
    sentences = [
        _equipment(study, methods),
        *_delays(methods),
        _protocol(methods),
        *_online_decoding(methods),
        *_offline_analysis(study, methods),
        *_exclusions(study, methods),
        "The data were stored with Brains on Fire "
        f"({_versions(block.program_version for block in methods.blocks)}), and the analysis used "
        f"version {methods.analysed_with}, with significance at p < {SIGNIFICANCE:g}.",
    ]
    return " ".join(sentences)


def _equipment(study: Study, methods: Methods) -> str:
    set_ups = _listed(map(_set_up, methods.blocks), "; and ")
    if study.simulated:
        return f"The EEG was simulated, with {set_ups}."
    return f"The recordings had {set_ups}."


def _set_up(block: Block) -> str:
    roles = Counter(channel.role for channel in block.channels)
    counts = {
        "EEG": roles[Role.EEG],
        "EOG": roles[Role.EOG],
        "EMG": roles[Role.EMG] + roles[Role.EMG_LEFT] + roles[Role.EMG_RIGHT],
    }
    channels = _listed(f"{count} {kind}" for kind, count in counts.items() if count)
    delay = block.amplifier_delay_ms
    corrected = f", corrected for an amplifier delay of {delay:g} ms" if delay else ""
    return f"{channels} channels at {block.sfreq:g} Hz{corrected}"


def _delays(methods: Methods) -> Iterator[str]:
    """What the times were corrected for. Where blocks differ, each sentence counts its own."""
    sentences = Counter(filter(None, map(_delays_of, methods.blocks)))
    for words, count in sentences.items():
        is_all = count == len(methods.blocks)
        yield f"{'The' if is_all else 'In ' + counted(count, 'block') + ', the'} {words}."


def _delays_of(block: Block) -> str | None:
    measured: list[str] = []
    estimated: list[str] = []
    for part, delay in block.delays.items():
        words = f"{delay.ms:g} ms for the {part}"
        if delay.spread_ms is not None:
            words += f" (interquartile range {delay.spread_ms:g} ms)"
        if delay.measured or delay.ms:
            (measured if delay.measured else estimated).append(words)
    kinds = [f"median delays, measured with sensors, of {_listed(measured)}"] * bool(measured)
    kinds += [f"offsets, set by tapping or by hand, of {_listed(estimated)}"] * bool(estimated)
    if kinds:
        others = "; no other delay of screen, sound or pads was measured" * (len(measured) < 3)
        return f"events' times were corrected for {', and for '.join(kinds)}{others}"
    if block.delays and not block.simulated:
        return "delays of screen, sound and pads were not measured"
    return None


def _protocol(methods: Methods) -> str:
    """The blocks in the order in which they were really recorded."""
    parts = []
    for by_eeg, blocks in groupby(methods.blocks, lambda block: block.live is not None):
        runs = [(name, len(list(run))) for name, run in groupby(b.condition for b in blocks)]
        order = ", ".join(f"{TITLES[name].lower()} ({count})" for name, count in runs)
        parts.append(f"played by EEG, {order}" if by_eeg else order)
    words = (
        f"The conditions, in order and with their numbers of blocks, were {'; then '.join(parts)}."
    )
    if labels := Counter(block.label for block in methods.blocks if block.label):
        listed = _listed(f'"{label}" ({count})' for label, count in labels.items())
        words += f" The blocks' labels were {listed}."
    if methods.counterbalanced:
        words += " The order was counterbalanced between participants by their code."
    return words


def _online_decoding(methods: Methods) -> Iterator[str]:
    if not (played := [block.live for block in methods.blocks if block.live]):
        return
    outside = sorted({live.model for live in played if live.outside})
    if own := [card for name, card in methods.models.items() if name not in outside]:
        models = _listed(map(_model, own), "; and ")
        yield f"Play by EEG used {counted(len(own), 'model')} ({models})."
    for name in outside:
        yield f"The outside decoder '{name}' played by EEG, and counts as using all signals."
    tolerances = _listed(f"{1000 * live.tolerance_seconds:g}" for live in played)
    sources = _listed(_TRUE_STROKES[live.truth] for live in played if live.truth)
    yield f"A hit was the correct hand within {tolerances} ms."
    yield f"True strokes came from {sources}." if sources else "The true strokes were not recorded."
    if assisted := sum(live.assisted for live in played):
        yield f"Timing assist was on in {counted(assisted, 'block')}."


def _model(card: ModelCard | None) -> str:
    if not card:
        return "recipe unknown, as the model's file cannot be read"
    words = f"the {card.recipe} recipe, from {SIGNALS[card.verdict.signals]}"
    if card.conditions:
        words += f", trained on {_listed(TITLES.get(c, c).lower() for c in card.conditions)}"
    if card.false_alarms_per_min:
        words += f", set for {card.false_alarms_per_min:g} false alarms a minute"
    return f"{words}, program {_versions([card.program_version])}"


def _offline_analysis(study: Study, methods: Methods) -> Iterator[str]:
    plays = [found.tuned for found in study.conditions.values() if found.tuned]
    if plays or study.imagery:
        yield (
            "The EEG was low-passed at 38 Hz and resampled to 128 Hz, with a first-order high-pass "
            "at 0.1 Hz and notches at 50 and 60 Hz, all causal."
        )
    if plays:
        signals = _listed((SIGNALS[play.verdict.signals] for play in plays), " or ")
        yield (
            f"Offline, the tuned recipe (from {signals}) and the paper recipe (from all signals) "
            "were cross-validated on contiguous folds, with a budget of "
            f"{methods.settings.false_alarms_per_min:g} false alarms a minute and a tolerance of "
            f"{methods.settings.tolerance_ms:g} ms."
        )
        yield from _decoding_details(study, methods)
        yield "Bad channels and trials were found in the training folds alone."
    yield from _averages(study)
    if imagery := study.imagery:
        yield (
            f"Imagined hands were decoded with the imagery recipe, from "
            f"{SIGNALS[imagery.signals]}. A long note went to the side of the summed log-odds from "
            f"{steering.REACTION_SECONDS:g} s after its cue, and the notes won were tested with "
            f"Fisher's exact test, one-sided, at {steering.SIGNIFICANCE:g}."
        )
    if any(found.result(MelodyResult) for found in study.conditions.values()):
        yield (
            "Toe movement was told from rest by mu power, with LDA and a cubic SVM, "
            "and by logistic regression on the motor strip's mu and beta covariances in the "
            "tangent space, all cross-validated on whole trials."
        )


def _decoding_details(study: Study, methods: Methods) -> Iterator[str]:
    settings = methods.settings
    yield (
        f"Both recipes classified the window from {settings.window_start_ms:g} to "
        f"{settings.window_end_ms:g} ms around a possible stroke, 32 times a second, in two stages "
        "(movement, then hand) of L2-penalised logistic regression."
    )
    yield (
        "The tuned recipe's features were matched filters for the slow potentials, and the power "
        "of common spatial patterns at 8 to 14 and 14 to 30 Hz. The paper recipe's were the "
        "samples at 32 Hz, after a causal low-pass at 11 Hz, regression of any EOG and an average "
        "reference."
    )
    plays = [found.result(Plays) for found in study.parts.values()]
    folds = _listed(map(str, sorted({play.folds for play in plays if play})), " or ")
    yield f"Continuous play was tested in {folds} folds, and cut-out trials in 10."


def _averages(study: Study) -> Iterator[str]:
    if any(found.result(Potentials) for found in study.conditions.values()):
        yield (
            "Potentials were averaged from -750 to 250 ms, after a zero-phase low-pass at 13 Hz, "
            "against the average reference and the mean before -600 ms."
        )
    powers = [found.result(BandPower) for found in study.conditions.values()]
    for event in dict.fromkeys(event for power in powers if power for event in power.courses):
        bands = _listed(f"{low} to {high} Hz" for low, high in MAP_BANDS_HZ.values())
        first, last = POWER_WINDOWS[event].baseline
        yield (
            f"Power at {bands} (zero-phase Butterworth filters, smoothed over "
            f"{POWER_SMOOTHING_SECONDS:g} s) was averaged in decibels against {first:g} to "
            f"{last:g} s from the {event}."
        )
    if len({part.label for part in study.labels}) > 1:
        yield (
            "Each label was analysed apart, and labels were compared with two-sided tests, not "
            "corrected for their number: Fisher's exact test for shares, a permutation test for "
            "the LRP, and a sign-flip test across people."
        )


def _exclusions(study: Study, methods: Methods) -> Iterator[str]:
    recorded = len(methods.blocks) + methods.set_aside
    yield f"Of {counted(recorded, 'block')} recorded, {methods.set_aside or 'none'} " + (
        "were set aside." if methods.set_aside > 1 else "was set aside."
    )
    if cut_off := sum(block.status == "open" for block in methods.blocks):
        yield f"The analysis includes {counted(cut_off, 'unfinished block')}."
    if methods.movements:
        usable = sum(found.movements for found in study.conditions.values())
        yield (
            f"The offline analysis used {usable} marked movements. Before it, "
            f"{methods.movements - usable} movements or bad segments were excluded as unusable."
        )
    if answer := study.online:
        yield f"The online comparison counts {counted(len(answer.songs), 'block')}."
        for reason, count in Counter(block.reason for block in answer.left_out).items():
            blocks = "One block was" if count == 1 else f"Each of {count} blocks was"
            yield f"{blocks} left out of it because {reason}."


def _versions(versions: Iterable[str | None]) -> str:
    return _listed(f"version {version or 'unknown'}" for version in versions)


def _listed(items: Iterable[str], before_last: str = " and ") -> str:
    """Each different item once: "a, b and c"."""
    different = list(dict.fromkeys(items))
    if len(different) < 2:
        return "".join(different)
    return ("; " if ";" in before_last else ", ").join(different[:-1]) + before_last + different[-1]
