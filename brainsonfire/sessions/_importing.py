"""From another program's recording to a block."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from brainsonfire.config import EegSettings
from brainsonfire.eeg import Movement, Recording
from brainsonfire.eeg.files import Mark, RecordingFile, read_recording, trigger_marks
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions._event_table import read_event_table
from brainsonfire.sessions._manifest import Condition
from brainsonfire.sessions._session import SessionWriter


@dataclass(frozen=True)
class EventChoice:
    """Which marks are movements."""

    codes: dict[Lane, list[str]]
    """With none for either hand, `left` and `right` name themselves."""
    shift_seconds: float = 0.0
    may_be_rest: bool = False
    """Whether a recording without any is accepted."""


def read_import(
    path: Path, table: Path | None, choice: EventChoice, settings: EegSettings
) -> tuple[Recording, list[str]]:
    """Read and check a file, without writing anything. Returns it with remarks for the user."""
    return with_movements(read_recording(path, settings), str(path), choice, table)


def with_movements(
    file: RecordingFile, source: str, choice: EventChoice, table: Path | None = None
) -> tuple[Recording, list[str]]:
    """The recording with its chosen marks, or those of the table, as movements."""
    recording, annotated, remarks = file.recording, file.marks, list(file.remarks)
    named = any(choice.codes.values())
    codes = choice.codes if named else {lane: [lane.value] for lane in Lane}
    lanes = {_plain(code): lane for lane in Lane for code in codes[lane]}
    if len(lanes) < sum(len({_plain(code) for code in codes[lane]}) for lane in Lane):
        raise BofError("The same code is given for both hands.")

    def lane_of(mark: Mark) -> Lane | None:
        return next((lanes[code] for code in _spellings(mark.code) if code in lanes), None)

    if table:
        marks = read_event_table(table, recording.sfreq, lambda mark: bool(lane_of(mark)))
    else:
        marks = annotated + trigger_marks(recording)
    chosen = [mark for mark in marks if lane_of(mark)]
    if not named:  # our own recordings mark the notes too, but the hits are the movements
        chosen = [
            m for m in chosen if not m.code.lower().startswith(("stimulus/", "note/"))
        ] or chosen
    if not chosen and not choice.may_be_rest:
        raise BofError(
            f"{table or source} has no events named {' or '.join(lanes)}. {_list_codes(marks)}"
        )
    movements = set()
    for mark in chosen:
        time, lane = mark.time + choice.shift_seconds, lane_of(mark)
        # A shift says when, after its cue, a movement starts; it ends when it did.
        duration = max(mark.duration - choice.shift_seconds, 0.0) if mark.duration > 0 else 0.0
        if lane and 0 <= time <= (recording.n_samples - 1) / recording.sfreq:
            movements.add(Movement(time, lane, duration))
    span = f"the recording's {recording.seconds:.1f} s"
    if chosen and not movements:
        raise BofError(f"{table or source}: no event lies within {span}. Are the times in seconds?")
    if outside := len(set(chosen)) - len(movements):
        remarks.append(f"{outside} events are repeats or lie outside {span}, and are left out.")
    for lane in Lane:
        if named and codes[lane] and lane not in {movement.lane for movement in movements}:
            remarks.append(f"No event has the code for {lane}. {_list_codes(marks)}")
    if table and (unused := sorted({mark.code for mark in marks if not lane_of(mark)})):
        remarks.append(f"These codes are no hand's, and are left out: {', '.join(unused[:12])}.")
    spoilt = [
        m
        for m in annotated
        if m.code.lower().startswith("bad") and (m.duration > 0 or m.code == "BAD_unusable")
    ]
    spans = [(max(m.time, 0), max(m.time, 0) + m.duration) for m in spoilt]
    if spoilt:
        remarks.append(f"{len(spoilt)} stretches that the file marks bad are not used.")
    return recording.with_movements(movements, spans), remarks


def _plain(code: str) -> str:
    """`S  1`, `s1` and `S 01` are one code, as are `1` and `1.0`."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"\s+|[.,]0+$", "", code.lower()))


def _spellings(code: str) -> list[str]:
    """BrainVision's `Stimulus/S  1` answers to that, to `S1` and to `1`."""
    last = _plain(code.rpartition("/")[2])
    return [_plain(code), last, re.sub(r"^s(?=\d+$)", "", last)]


def _list_codes(marks: list[Mark]) -> str:
    counts = Counter(mark.code for mark in marks).most_common(20)
    if not counts:
        return "It has no events at all: give a table of them with --events FILE."
    listed = ", ".join(f"{code:.30} ({count}x)" for code, count in counts)
    return f"Its codes are {listed}. Choose with --left CODE and --right CODE."


def add_imported_block(session: SessionWriter, condition: Condition, recording: Recording) -> None:
    # The file's name is not kept: it often holds the participant's.
    writer = session.begin_block(condition, "import", recording.sfreq, recording.channels)
    try:
        for number, (start, stretch) in enumerate(recording.stretches()):
            for index, chunk in enumerate(stretch.chunks()):
                writer.add_made_samples(chunk, skip_seconds=float(number > 0 and index == 0))
            for time, lane, duration, usable in stretch.movements:
                if time >= 0:  # each break has put the block's clock a second ahead
                    clock = start + time + number
                    if usable:
                        writer.add_event("hit", clock, lane=lane, duration=duration)
                    else:
                        writer.add_event("bad", clock, duration=duration)
        writer.close()
    except BaseException:
        session.mark(writer.block, "set-aside")
        raise
    session.mark(writer.block, "kept")
