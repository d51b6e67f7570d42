"""Running on one session every study that applies to it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from threadpoolctl import threadpool_limits

from brainsonfire.analysis.studies._findings import Findings, Study
from brainsonfire.analysis.studies._live import LivePlay, LiveSong, analyse_live
from brainsonfire.analysis.studies._methods import methods_of
from brainsonfire.analysis.studies._rows import Part
from brainsonfire.analysis.studies._table import STUDIES, ConditionData, load_study
from brainsonfire.config import DecoderSettings
from brainsonfire.decoding.training import prepare
from brainsonfire.eeg import distinct, fingerprint
from brainsonfire.errors import BofError
from brainsonfire.sessions import CONDITIONS, DRUMMING, Block, Session

STEPS_A_PART = 1 + len(STUDIES)  # reading, and then each study


def parts_of(session: Session) -> dict[Part, list[Block]]:
    """The blocks that can be studied: of each condition, and of each label in it. Never rest."""
    parts: dict[Part, list[Block]] = {}
    for condition in CONDITIONS:
        for block in session.blocks:
            if block.condition == condition != "rest" and (block.labelled or block.live):
                for label in dict.fromkeys(["", block.label]):
                    parts.setdefault(Part(condition, label), []).append(block)
    return parts


def study_session(
    session: Session, settings: DecoderSettings, step: Callable[[str], None]
) -> Study:
    """`step` is told what is being done, at most STEPS_A_PART times for each of `parts_of`."""
    live = [analyse_live(LivePlay(session, block)) for block in session.blocks if block.live]
    with threadpool_limits(1):
        found, movements = _study_parts(session, settings, live, step)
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
        {part.condition: findings for part, findings in found.items() if not part.label},
        live,
        labels={part: findings for part, findings in found.items() if part.label},
        live_set_aside=set_aside,
        participant_tag=session.person.tag,
        fingerprints=frozenset(fingerprint(signal) for signal in signals if signal.n_samples),
        methods=methods_of(session, settings, movements),
    )


def _study_parts(
    session: Session, settings: DecoderSettings, live: list[LiveSong], step: Callable[[str], None]
) -> tuple[dict[Part, Findings], int]:
    """Each part's findings, and how many movements were marked in the session.

    Only one part's EEG is in memory at a time, beside that of watching, which is their control.
    """
    parts, found, movements = parts_of(session), dict[Part, Findings](), 0
    watched = Part("observe")
    watching = _read(session, watched, parts[watched], settings, live) if watched in parts else None
    for part, blocks in parts.items():
        if part.label and blocks == parts[whole := Part(part.condition)]:
            if whole in found:
                found[part] = found[whole]
            continue
        step(f"{part.label or part.condition}: reading")
        if watching and part == watched:
            data = watching
        else:
            data = _read(session, part, blocks, settings, live)
        if watching and part.condition != "observe":
            data.watching = watching.strokes
        findings = _run_studies(data, step)
        if data.recordings or data.long_note_songs or data.live:
            found[part] = findings
        if not part.label:
            movements += sum(len(one.movements) for one in data.recordings + data.long_note_songs)
        del data
    return found, movements


def _read(
    session: Session,
    part: Part,
    blocks: list[Block],
    settings: DecoderSettings,
    live: list[LiveSong],
) -> ConditionData:
    labelled = [block for block in blocks if block.labelled]
    songs = [block for block in labelled if block.long_notes and part.condition == "imagined"]
    recordings = distinct(session.read([b for b in labelled if not b.long_notes]), session.remarks)
    names = {block.name for block in blocks}
    data = ConditionData(
        session,
        part.condition,
        settings,
        recordings,
        session.read(songs),
        label=part.label,
        live=[song for song in live if song.block in names],
    )
    if recordings and part.condition in DRUMMING:
        try:
            data.strokes = prepare(recordings, settings.model_copy(update={"recipe": "paper"}))
        except BofError as error:
            data.skipped.append(f"Trials and continuous play: {error}")
    return data


def _run_studies(data: ConditionData, step: Callable[[str], None]) -> Findings:
    data = replace(data)  # the models that the studies train are freed with this copy
    for title in STUDIES:
        step(f"{data.label or data.condition}: {title}")
        if (result := load_study(title)(data)) is not None:
            data.results[title] = result
    usable = sum(m.usable for one in data.recordings + data.long_note_songs for m in one.movements)
    return Findings(usable, data.results, tuple(data.skipped))
