"""Running on one session every study that applies to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from threadpoolctl import threadpool_limits

from brainsonfire.analysis.studies._findings import Findings, Study
from brainsonfire.analysis.studies._live import LivePlay, analyse_live
from brainsonfire.analysis.studies._methods import methods_of
from brainsonfire.analysis.studies._table import STUDIES, ConditionData, load_study
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.training import prepare
from brainsonfire.eeg import distinct, fingerprint
from brainsonfire.errors import BofError
from brainsonfire.sessions import CONDITIONS, DRUMMING, Session

STEPS_A_CONDITION = 1 + len(STUDIES)  # reading, and then each study


def study_session(
    session: Session, settings: DecoderSettings, step: Callable[[str], None]
) -> Study:
    """`step` is told what is being done, at most STEPS_A_CONDITION times for each condition."""
    findings, movements = {}, 0
    with threadpool_limits(1):
        for data in _read_conditions(session, settings, step):
            findings[data.condition] = _run_studies(data, step)
            movements += sum(len(one.movements) for one in data.recordings + data.long_note_songs)
    live = [analyse_live(LivePlay(session, block)) for block in session.blocks if block.live]
    name = session.folder.resolve().name
    set_aside = [b for b in session.manifest.blocks if b.live and b.status == "set-aside"]
    signals = [session.read_block(block).signal for block in session.blocks]
    return Study(
        name,
        session.participant,
        session.simulated,
        list(
            dict.fromkeys([*session.remarks, *session.alerts_in_words()])
        ),  # a block that is read twice remarks twice
        findings,
        live,
        live_set_aside=set_aside,
        participant_tag=session.person.tag,
        fingerprints=frozenset(fingerprint(signal) for signal in signals if signal.n_samples),
        methods=methods_of(session, settings, movements),
    )


def _read_conditions(
    session: Session, settings: DecoderSettings, step: Callable[[str], None]
) -> list[ConditionData]:
    conditions: dict[str, ConditionData] = {}
    for condition in CONDITIONS:
        blocks = session.with_strokes(condition)
        songs = [b for b in session.labelled(condition) if b.long_notes and condition == "imagined"]
        if not blocks and not songs:
            continue
        step(f"{condition}: reading")
        recordings = distinct(session.read(blocks), session.remarks)
        data = ConditionData(session, condition, settings, recordings, session.read(songs))
        if recordings and condition in DRUMMING:
            try:
                data.strokes = prepare(recordings, settings.model_copy(update={"recipe": "paper"}))
            except BofError as error:
                data.skipped.append(f"Trials and continuous play: {error}")
        conditions[condition] = data
    for data in conditions.values():
        if "observe" in conditions and data.condition != "observe":
            data.watching = conditions["observe"].strokes
    return list(conditions.values())


def _run_studies(data: ConditionData, step: Callable[[str], None]) -> Findings:
    data = replace(data)  # the models that the studies train are freed with this copy
    for title in STUDIES:
        step(f"{data.condition}: {title}")
        if (result := load_study(title)(data)) is not None:
            data.results[title] = result
    usable = sum(m.usable for one in data.recordings + data.long_note_songs for m in one.movements)
    return Findings(usable, data.results, tuple(data.skipped))
