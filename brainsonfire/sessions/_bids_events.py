"""Whether a BIDS recording's strokes come from its events.tsv or from the recording itself."""

from pathlib import Path

from brainsonfire.eeg.files import ANNOTATIONS, Origin, RecordingFile, all_marks, is_cut, with_cuts
from brainsonfire.errors import BofError
from brainsonfire.sessions._account import codes_with_counts
from brainsonfire.sessions._event_choice import EventChoice
from brainsonfire.sessions._event_table import read_event_table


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
