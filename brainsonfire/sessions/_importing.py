"""From another program's recording to a block."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from brainsonfire._base import counted
from brainsonfire.config import EegSettings, Settings
from brainsonfire.eeg import Movement, Recording, Role
from brainsonfire.eeg.files import (
    ANNOTATIONS,
    Mark,
    Origin,
    RecordingFile,
    all_marks,
    is_cut,
    read_recording,
    trigger_remarks,
    with_cuts,
)
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions._account import account_of, codes_with_counts
from brainsonfire.sessions._brainvision import DATA, SIMULATED_COMMENT
from brainsonfire.sessions._event_choice import EventChoice
from brainsonfire.sessions._event_table import read_event_table
from brainsonfire.sessions._export_names import read_provenance
from brainsonfire.sessions._game_events import BlockEvent
from brainsonfire.sessions._game_import import ImportedBlock, cut_into_blocks
from brainsonfire.sessions._manifest import IMPORT, Condition
from brainsonfire.sessions._plain_markers import is_plain_marker, without_decisions
from brainsonfire.sessions._session import Session, SessionWriter

# The share of a table's events that may lie outside the recording, as when it was stopped a little
# early. More than that suggests a wrong unit.
_MOST_OUTSIDE = 0.25
# How we mark what is neither stroke nor rest. Earlier releases' BIDS exports used the second name.
_OWN_BAD = ("BAD_unusable", "rejected")
_LEAST_GAP_SECONDS = 0.04  # even a drum roll is slower, so closer events are not strokes


def read_import(
    path: Path, table: Path | None, choice: EventChoice, settings: EegSettings
) -> tuple[Recording, list[str]]:
    """Read and check a file, without writing anything. Returns it with remarks for the user."""
    return with_movements(read_recording(path, settings), str(path), choice, table)


def read_blocks(
    path: Path,
    table: Path | None,
    choice: EventChoice,
    condition: Condition | None,
    participant: str,
    settings: Settings,
) -> tuple[list[ImportedBlock], list[str]]:
    """Like `read_import`, but a file with the game's events gives the blocks that were played.

    Any other file is one block, and so is one whose strokes the user has chosen themselves.
    """
    file = read_recording(path, settings.eeg)
    senders = {event.sender.lower() for event in file.game.events} if file.game else set()
    is_chosen = bool(table or choice.named or choice.shift_seconds)
    if is_chosen or not senders or (choice.source and choice.source.lower() not in senders):
        recording, remarks = with_movements(file, str(path), choice, table)
        if senders:
            remarks.append("The game's events are not used, since you chose the strokes yourself.")
        simulated = file.simulated or holds_simulated_eeg(path)
        return [ImportedBlock(recording, condition or "real", simulated=simulated)], remarks
    remarks = []
    marks = [mark for mark in _flat(all_marks(file)) if not is_plain_marker(mark)]
    bad = [(mark.time, mark.time + mark.duration) for mark in marks if _is_bad(mark)]
    try:
        blocks = cut_into_blocks(file, bad, choice.source, participant, settings, remarks)
    except BofError as error:
        raise BofError(" ".join([f"{path}: {error}", *remarks])) from error
    if condition and any(block.condition != condition for block in blocks):
        remarks.append("--condition is not used, since the game's events give each block's.")
    return blocks, account_of(file, (mark for mark in marks if not _is_bad(mark)), remarks)


def with_movements(
    file: RecordingFile, source: str, choice: EventChoice, table: Path | None = None
) -> tuple[Recording, list[str]]:
    """The recording with its chosen marks, or those of the table, as movements."""
    remarks: list[str] = []
    if not table:
        file, table = with_bids_events(file, choice)
    elif file.events_table and file.events_table.resolve() != table.resolve():
        remarks.append(f"{file.events_table.name} is not used, since another table was given.")
    recording = file.recording
    maybe_bad = file.marks.get(ANNOTATIONS, [])
    if table:
        origin = file.origin or Origin(recording.sfreq, recording.seconds)
        marks = used = read_event_table(table, origin, lambda m: bool(choice.lane_of(m)), remarks)
        maybe_bad = list(dict.fromkeys(maybe_bad + marks))
        if recording.breaks and origin.of_elapsed is not float:
            remarks.append("Times in seconds are taken to run on through the recording's gaps.")
        file = with_cuts(file, marks)
        recording = file.recording
        if outside := [m for m in marks if is_cut(m) and not 0 <= m.time <= recording.seconds]:
            remarks.append(
                f"Cuts outside the recording are not used: {codes_with_counts(outside)}."
            )
        in_table = set(marks)
        own = [mark for mark in _flat(all_marks(file)) if mark not in in_table]
        if own := [mark for mark in own if not (_is_bad(mark) or is_cut(mark))]:
            remarks.append(f"The table is used in place of its own {codes_with_counts(own)}.")
    else:
        by_source = all_marks(file)
        remarks += trigger_remarks(recording)
        try:
            sources = choice.sources_of(by_source, remarks)
        except BofError as error:
            raise BofError(f"{source}: {error}") from error
        marks = _flat(by_source)
        used = [mark for name in sources for mark in by_source[name]]
        maybe_bad = list(dict.fromkeys(maybe_bad + used))
    chosen = choice.strokes_among(used, remarks)
    try:
        chosen, decoded_songs = without_decisions(file, chosen, choice.named, remarks)
    except BofError as error:
        raise BofError(f"{source}: {error}") from error
    codes = _list_codes(marks, choice.named, bool(table))
    if not chosen and not choice.may_be_rest:
        problem = f"{table or source} has no events named {choice.wanted()}."
        raise BofError(" ".join([problem, codes, *remarks]))

    # A movement starts this long after its cue. The end of a sustained one is not shifted.
    shift = choice.shift_seconds
    movements = [
        Movement(mark.time + shift, lane, max(mark.duration - shift, 0.0) * (mark.duration > 0))
        for mark in chosen
        if (lane := choice.lane_of(mark))
    ]
    inside = _checked(movements, recording, str(table or source), bool(table), remarks)
    for lane in Lane:
        if choice.codes[lane] and lane not in {movement.lane for movement in inside}:
            remarks.append(f"No event has the code for {lane}. {codes}")
    no_eeg = {channel.label for channel in recording.channels if channel.role != Role.EEG}
    bad = [m for m in maybe_bad if _is_bad(m) and not (m.channels and no_eeg >= set(m.channels))]
    bad = [m for m in bad if m.time <= recording.seconds and m.time + m.duration >= 0]
    spans = [(max(m.time, 0), m.time + m.duration) for m in bad] + decoded_songs
    if count := sum(mark.code != _OWN_BAD[0] for mark in bad):
        remarks.append(f"Stretches that are marked bad are not used ({count}x).")
    taken = {*chosen, *bad}
    if not (table or choice.source):  # another source's copies of the strokes were named above
        taken |= set(filter(choice.lane_of, marks)) - set(used)
    account = account_of(file, (mark for mark in marks if mark not in taken), remarks)
    return recording.with_movements(inside, spans), account


def _flat(by_source: dict[str, list[Mark]]) -> list[Mark]:
    return [mark for own in by_source.values() for mark in own]


def _is_bad(mark: Mark) -> bool:
    is_stretch = mark.code.lower().startswith("bad") and mark.duration > 0
    return math.isfinite(mark.time) and (is_stretch or mark.code in _OWN_BAD)


def _checked(
    movements: list[Movement], recording: Recording, source: str, of_table: bool, remarks: list[str]
) -> list[Movement]:
    """Return the movements that lie inside the recording, without repeats.

    Raises `BofError` if too many lie outside or they are too dense, which is how times on another
    clock or in another unit show.
    """
    last = (recording.n_samples - 1) / recording.sfreq
    inside = [movement for movement in movements if 0 <= movement.time <= last]
    span, outside = f"the recording's {recording.seconds:.1f} s", len(movements) - len(inside)
    if outside and (not inside or (of_table and outside > max(1, _MOST_OUTSIDE * len(movements)))):
        cure = (
            "Name the times' unit in the header, as in 'latency (ms)', and leave out other rows."
            if of_table
            else "Their time stamps may be on another clock; --events can give their times."
        )
        raise BofError(
            f"{source}: {outside} of {counted(len(movements), 'event')} "
            f"{'lies' if outside == 1 else 'lie'} outside {span}. {cure}"
        )
    times = np.unique([movement.time for movement in inside])
    if len(times) > 3 and np.median(np.diff(times)) < _LEAST_GAP_SECONDS:
        raise BofError(
            f"{source}: its events lie {1000 * np.median(np.diff(times)):.1f} ms apart, which no "
            "strokes do. Check the codes, and the unit of the times."
        )
    if left_out := len(movements) - len(set(inside)):
        remarks.append(f"Left out as repeats or as outside {span}: {counted(left_out, 'event')}.")
    return list(set(inside))


def _list_codes(marks: list[Mark], named: bool, of_table: bool) -> str:
    if not marks:
        return "It has no events at all" + (
            "." if of_table else ": give a table with --events FILE."
        )
    return f"Its codes are {codes_with_counts(marks)}." + (
        "" if named else " Choose with --left CODE and --right CODE."
    )


def holds_simulated_eeg(path: Path) -> bool:
    """Whether the file is one of our own simulated blocks, or an export of one."""
    path = path.resolve()
    with suppress(OSError):
        if SIMULATED_COMMENT.encode() in path.with_suffix(".vhdr").read_bytes().splitlines():
            return True
    with suppress(BofError, OSError):  # a run of a BIDS data set
        if provenance := read_provenance(path.with_suffix(".json")):
            return provenance.simulated
    with suppress(BofError, OSError):  # before version 3, only the session said so
        blocks = Session(path.parent.parent).manifest.blocks
        return any(block.simulated and block.name == path.parent.name for block in blocks)
    return False


def add_imported_block(
    session: SessionWriter, condition: Condition, recording: Recording, simulated: bool = False
) -> None:
    """Write the recording as a new block, whole or not at all."""
    add_imported_blocks(session, [ImportedBlock(recording, condition, simulated=simulated)])


def add_imported_blocks(session: SessionWriter, blocks: Iterable[ImportedBlock]) -> None:
    """Write all of these blocks, or none."""
    with session.all_or_nothing():
        for block in blocks:
            _write(session, block)


def _write(session: SessionWriter, block: ImportedBlock) -> None:
    recording = block.recording
    # A step would pass for one of this session's own protocol.
    more = block.more | ({"step": None} if session.manifest.protocol else {})
    # The file's name is not kept: it often holds the participant's.
    writer = session.begin_block(
        block.condition,
        IMPORT,
        recording.sfreq,
        recording.channels,
        label=block.label,
        simulated=block.simulated,
        processing=recording.processing,
        **more,
    )
    session.once_whole(writer.block, block.source, block.status)
    for number, (_, stretch) in enumerate(recording.stretches()):
        for index, chunk in enumerate(stretch.chunks()):
            writer.add_made_samples(chunk, skip_seconds=float(number > 0 and index == 0))
    events = _as_events(recording) if block.events is None else block.events
    breaks = [sample / recording.sfreq for sample in recording.breaks]
    for kind, time, details in events:
        # Each break has put the block's clock a second ahead.
        writer.add_event(kind, time + bisect_right(breaks, time), **details)
    writer.close()


def _as_events(recording: Recording) -> list[BlockEvent]:
    return [
        BlockEvent("hit", time, {"lane": lane, "duration": duration})
        if usable
        else BlockEvent("bad", time, {"duration": duration})
        for time, lane, duration, usable in recording.movements
        if 0 <= time < recording.seconds
    ]


def delete_superseded_imports(session: SessionWriter) -> None:
    """Delete each unfinished import whose signal a finished block now holds too.

    Any other stays, since it may be the only copy of that signal.
    """
    finished = [block for block in session.manifest.blocks if block not in session.unfinished]
    whole = [session.folder / block.name / DATA for block in finished]
    superseded = [
        block
        for block in session.unfinished
        if block.source == IMPORT
        and any(_is_start_of(session.folder / block.name / DATA, data) for data in whole)
    ]
    if superseded:
        session.delete_blocks(superseded)


def _is_start_of(part: Path, whole: Path) -> bool:
    if not part.exists():
        return True
    with part.open("rb") as start, whole.open("rb") as rest:
        while piece := start.read(2**20):
            if piece != rest.read(len(piece)):
                return False
    return True


def with_bids_events(file: RecordingFile, choice: EventChoice) -> tuple[RecordingFile, Path | None]:
    """The file with the table's cuts and bad stretches, and the table if it gives the strokes.

    The table is preferred, since that is where a data set's authors correct its events.
    """
    if not (table := file.events_table):
        return file, None
    origin = file.origin or Origin(file.recording.sfreq, file.recording.seconds)
    has_own = any(choice.lane_of(mark) for marks in all_marks(file).values() for mark in marks)
    on_rows: list[str] = []
    try:
        marks = read_event_table(table, origin, lambda mark: bool(choice.lane_of(mark)), on_rows)
    except BofError as error:
        if not has_own:
            raise
        return file._replace(remarks=[*file.remarks, f"events.tsv is not used: {error}"]), None
    if not choice.source and (any(map(choice.lane_of, marks)) or (marks and not has_own)):
        remarks = ["The events are those of events.tsv, not the recording's own."] * has_own
        return file._replace(remarks=file.remarks + remarks), table
    file = with_cuts(file, marks)
    bad = [mark for mark in marks if mark.code.lower().startswith("bad")]
    remark = "The events are the recording's own, not those of events.tsv"
    if unused := [mark for mark in marks if not (is_cut(mark) or mark in bad)]:
        remark += f": {codes_with_counts(unused)}"
    return file._replace(
        marks=file.marks | {ANNOTATIONS: file.marks.get(ANNOTATIONS, []) + bad},
        remarks=[*file.remarks, f"{remark}.", *on_rows],
    ), None
