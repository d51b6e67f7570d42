"""The one check that every file and `Raw` passes: what it says is used, or named as not used."""

from collections import Counter
from collections.abc import Iterable

from brainsonfire._base import counted
from brainsonfire.eeg import flat_in_words, processing_in_words
from brainsonfire.eeg.files import Mark, RecordingFile, is_cut
from brainsonfire.events import Lane
from brainsonfire.sessions._event_choice import EventChoice

_MOST_CODES = 60  # more than any paradigm has; beyond it they are counters or free text
_LONGEST_CODE = 60


def account_of(
    file: RecordingFile, unused: Iterable[Mark], on_strokes: Iterable[str] = ()
) -> list[str]:
    """All that the user should know of a recording. Empty if nothing is odd.

    `unused` are its marks that became neither strokes nor bad stretches. Cuts among them
    have become breaks. `on_strokes` are the remarks from choosing the strokes.
    """
    left_over = [mark for mark in unused if not is_cut(mark)]
    events = [f"These events are not used: {codes_with_counts(left_over)}."] if left_over else []
    return [
        *file.remarks,
        *on_strokes,
        *events,
        *processing_in_words(file.recording),
        *flat_in_words(file.recording),
    ]


def account_for_decoding(file: RecordingFile) -> list[str]:
    """The account for a decoder, which by design reads no strokes, so those go unmentioned."""
    by_name = EventChoice({lane: [] for lane in Lane})
    marks = (mark for own in file.marks.values() for mark in own)
    return account_of(file, (mark for mark in marks if not by_name.lane_of(mark)))


def codes_with_counts(marks: Iterable[Mark]) -> str:
    """As in `T0 (15x), T1 (8x)`, the most frequent first."""
    counts = Counter(mark.code for mark in marks).most_common()
    listed = ", ".join(f"{code[:_LONGEST_CODE]} ({n}x)" for code, n in counts[:_MOST_CODES])
    if rest := counts[_MOST_CODES:]:
        listed += f" and {counted(len(rest), 'more code')} ({sum(count for _, count in rest)}x)"
    return listed
