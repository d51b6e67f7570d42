"""From another program's recording to a block."""

from __future__ import annotations

import math
from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np

from brainsonfire.config import EegSettings
from brainsonfire.eeg import Movement, Recording
from brainsonfire.eeg.files import (
    ANNOTATIONS,
    Mark,
    Origin,
    RecordingFile,
    all_marks,
    read_recording,
)
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.sessions._bids_events import with_bids_events
from brainsonfire.sessions._brainvision import SIMULATED_COMMENT
from brainsonfire.sessions._event_choice import EventChoice
from brainsonfire.sessions._event_table import read_event_table
from brainsonfire.sessions._export_names import read_provenance
from brainsonfire.sessions._manifest import Condition
from brainsonfire.sessions._session import Session, SessionWriter

# The share of a table's events that may lie outside the recording, as when it was stopped a little
# early. More than that suggests a wrong unit.
_MOST_OUTSIDE = 0.25
_LEAST_GAP_SECONDS = 0.04  # even a drum roll is slower, so closer events are not strokes


def read_import(
    path: Path, table: Path | None, choice: EventChoice, settings: EegSettings
) -> tuple[Recording, list[str]]:
    """Read and check a file, without writing anything. Returns it with remarks for the user."""
    return with_movements(read_recording(path, settings), str(path), choice, table)


def with_movements(
    file: RecordingFile, source: str, choice: EventChoice, table: Path | None = None
) -> tuple[Recording, list[str]]:
    """The recording with its chosen marks, or those of the table, as movements."""
    if not table:
        file, table = with_bids_events(file, choice)
    recording, remarks = file.recording, list(file.remarks)
    maybe_bad = file.marks.get(ANNOTATIONS, [])
    if table:
        origin = file.origin or Origin(recording.sfreq, recording.seconds)
        marks = used = read_event_table(table, origin, lambda m: bool(choice.lane_of(m)), remarks)
        maybe_bad = list(dict.fromkeys(maybe_bad + marks))
        if recording.breaks and origin.of_elapsed is not float:
            remarks.append("Times in seconds are taken to run on through the recording's gaps.")
        if unused := sorted({mark.code for mark in marks if not choice.lane_of(mark)}):
            remarks.append(
                f"These codes are no hand's, and are left out: {', '.join(unused[:12])}."
            )
    else:
        by_source = all_marks(file)
        try:
            sources = choice.sources_of(by_source, remarks)
        except BofError as error:
            raise BofError(f"{source}: {error}") from error
        marks = [mark for own in by_source.values() for mark in own]
        used = [mark for name in sources for mark in by_source[name]]
        maybe_bad = list(dict.fromkeys(maybe_bad + used))
    chosen = list(filter(choice.lane_of, used))
    if not choice.named:  # our own recordings mark the notes too, but the hits are the movements
        chosen = [
            m for m in chosen if not m.code.lower().startswith(("stimulus/", "note/"))
        ] or chosen
    codes = _list_codes(marks, choice.named, bool(table))
    if not chosen and not choice.may_be_rest:
        raise BofError(f"{table or source} has no events named {choice.wanted()}. {codes}")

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
    spans = [
        (max(m.time, 0), max(m.time, 0) + m.duration)
        for m in maybe_bad
        if math.isfinite(m.time)
        and m.code.lower().startswith("bad")
        and (m.duration > 0 or m.code == "BAD_unusable")
    ]
    if spans:
        remarks.append(f"{len(spans)} stretches that are marked bad are not used.")
    return recording.with_movements(inside, spans), remarks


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
        raise BofError(f"{source}: {outside} of {len(movements)} events lie outside {span}. {cure}")
    times = np.unique([movement.time for movement in inside])
    if len(times) > 3 and np.median(np.diff(times)) < _LEAST_GAP_SECONDS:
        raise BofError(
            f"{source}: its events lie {1000 * np.median(np.diff(times)):.1f} ms apart, which no "
            "strokes do. Check the codes, and the unit of the times."
        )
    if left_out := len(movements) - len(set(inside)):
        remarks.append(f"{left_out} events are repeats or lie outside {span}, and are left out.")
    return list(set(inside))


def _list_codes(marks: list[Mark], named: bool, of_table: bool) -> str:
    counts = Counter(mark.code for mark in marks).most_common(20)
    if not counts:
        return "It has no events at all" + (
            "." if of_table else ": give a table with --events FILE."
        )
    listed = ", ".join(f"{code:.30} ({count}x)" for code, count in counts)
    return f"Its codes are {listed}." + (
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
    """Write the recording as a new block. If that fails, the block is set aside."""
    # The file's name is not kept: it often holds the participant's.
    writer = session.begin_block(
        condition, "import", recording.sfreq, recording.channels, simulated=simulated
    )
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
