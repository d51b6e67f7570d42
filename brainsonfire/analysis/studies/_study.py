"""Running on one session every analysis that applies to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from threadpoolctl import threadpool_limits

from brainsonfire.analysis.studies._continuous import analyse_play
from brainsonfire.analysis.studies._controls import analyse_controls
from brainsonfire.analysis.studies._erd import analyse_erd
from brainsonfire.analysis.studies._findings import Findings, Study
from brainsonfire.analysis.studies._grootswagers import average_emg, compare_methods
from brainsonfire.analysis.studies._imagery import analyse_imagery
from brainsonfire.analysis.studies._live import LivePlay, analyse_live
from brainsonfire.analysis.studies._melody import analyse_melody
from brainsonfire.analysis.studies._methods import methods_of
from brainsonfire.analysis.studies._versteeg import analyse_potentials
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.recipes import ERD_CHANNELS, paper_epochs
from brainsonfire.decoding.training import TrainingSet, fit_model, prepare
from brainsonfire.eeg import Recording, Role, distinct, fingerprint, names
from brainsonfire.errors import BofError
from brainsonfire.sessions import CONDITIONS, DRUMMING, Session

STEPS_A_CONDITION = 7


def study_session(
    session: Session, settings: DecoderSettings, step: Callable[[str], None]
) -> Study:
    """`step` is told what is being done, at most STEPS_A_CONDITION times for each condition."""
    recordings: dict[str, list[Recording]] = {
        condition: distinct(session.read(blocks), session.remarks)
        for condition in CONDITIONS
        if (blocks := session.with_strokes(condition))
    }
    findings: dict[str, Findings] = {
        condition: Findings(_usable_movements(recorded), settings.tolerance_ms)
        for condition, recorded in recordings.items()
    }
    prepared: dict[str, TrainingSet] = {}
    paper_settings = settings.model_copy(update={"recipe": "paper"})
    condition: str
    with threadpool_limits(1):
        for condition in [name for name in recordings if name in DRUMMING]:
            step(f"{condition}: reading")
            try:
                prepared[condition] = prepare(recordings[condition], paper_settings)
            except BofError as error:
                reason = f"Trials and continuous play: {error}"
                findings[condition] = replace(findings[condition], skipped=(reason,))
        for condition, found in findings.items():

            def doing(what: str, condition: str = condition) -> None:
                step(f"{condition}: {what}")

            if condition in prepared:
                observing = prepared.get("observe") if condition != "observe" else None
                found = _with_trials(found, prepared[condition], observing, settings, doing)
            doing("mu rhythm and EMG")
            findings[condition] = _with_rhythms(found, condition, recordings[condition])
        songs = session.read([b for b in session.labelled("imagined") if b.long_notes])
        if songs or "imagined" in findings:
            step("imagined: long notes")
            found = findings.get("imagined", Findings(0, settings.tolerance_ms))
            findings["imagined"] = _with_long_notes(found, session, songs)
    live = [analyse_live(LivePlay(session, block)) for block in session.blocks if block.live]
    name = session.folder.resolve().name
    set_aside = [b for b in session.manifest.blocks if b.live and b.status == "set-aside"]
    signals = [session.read_block(block).signal for block in session.blocks]
    movements = sum(len(one.movements) for recorded in recordings.values() for one in recorded)
    movements += sum(len(song.movements) for song in songs)
    return Study(
        name,
        session.participant,
        session.simulated,
        list(dict.fromkeys(session.remarks)),  # a block that is read twice remarks twice
        findings,
        live,
        live_set_aside=set_aside,
        participant_tag=session.person.tag,
        fingerprints=frozenset(fingerprint(signal) for signal in signals if signal.n_samples),
        methods=methods_of(session, settings, movements),
    )


def _usable_movements(recordings: list[Recording]) -> int:
    return sum(movement.usable for recording in recordings for movement in recording.movements)


def _with_trials(
    found: Findings,
    data: TrainingSet,
    observing: TrainingSet | None,
    settings: DecoderSettings,
    doing: Callable[[str], None],
) -> Findings:
    """Add the analyses of single strokes: potentials, methods, continuous play and controls."""
    skipped, comparison, continuous = list(found.skipped), None, {}
    doing("potentials")
    potentials = analyse_potentials(data)
    if potentials and potentials.left_right:
        doing("five methods")
        comparison = compare_methods(*paper_epochs(sum(data.folds, ())), len(data.eeg))
        if not potentials.lrp:
            skipped.append("The LRP needs good signals at C3 and C4.")
    else:
        skipped.append("The LRP, left against right and the five methods need both hands.")
    doing("continuous play")
    for recipe in ("paper", "tuned"):
        training = fit_model(data, settings.model_copy(update={"recipe": recipe}), with_curve=False)
        continuous[recipe] = analyse_play(training, settings.false_alarms_per_min)
    doing("is it the brain?")
    controls = analyse_controls(data, training, observing)  # of the tuned recipe
    if not data.eog:
        skipped.append("There is no EOG, so the forehead's electrodes stand in for it.")
    return replace(
        found,
        skipped=tuple(skipped),
        potentials=potentials,
        comparison=comparison,
        continuous=continuous,
        controls=controls,
    )


def _with_long_notes(found: Findings, session: Session, songs: list[Recording]) -> Findings:
    """Add the analysis of long notes, which are those of `songs` and any imported lasting cues."""
    found = replace(found, movements=found.movements + _usable_movements(songs))
    try:
        imagery = analyse_imagery(session)
    except BofError as error:
        return replace(found, skipped=(*found.skipped, f"Long notes: {error}"))
    if songs and not imagery:
        return replace(found, skipped=(*found.skipped, "No long note was whole and usable."))
    return replace(found, imagery=imagery)


def _with_rhythms(found: Findings, condition: str, recordings: list[Recording]) -> Findings:
    """Add the analysis of the mu rhythm that suits the condition, and the averaged EMG."""
    skipped, melody, erd, emg = list(found.skipped), None, None, {}
    toes = condition not in DRUMMING
    needed = MU_CHANNELS if toes else ERD_CHANNELS
    if not all(set(needed) <= set(names(recording.channels, Role.EEG)) for recording in recordings):
        skipped.append(f"The mu rhythm's analysis needs {', '.join(needed)}.")
    elif toes:
        melody = analyse_melody(recordings)
        if not melody:
            skipped.append("The table needs three trials of each kind, of 2 s or more.")
    else:
        erd = analyse_erd(recordings, use_emg=condition in ("real", "air"))
        if not erd:
            skipped.append(
                "The ERD detector needs six movements with rest between, in clean stretches of "
                "10 s or more."
            )
    if not toes:
        emg = average_emg(recordings)
        if not emg:
            skipped.append("There is no EMG to average.")
    return replace(found, skipped=tuple(skipped), melody=melody, erd=erd, emg=emg)
