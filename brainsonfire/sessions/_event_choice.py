"""Which of a file's marks are the strokes."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from brainsonfire._base import misreadings
from brainsonfire.eeg.files import Mark
from brainsonfire.errors import BofError
from brainsonfire.events import Lane

_SAME_EVENT_SECONDS = 0.05  # the most between a trigger and the marker that was sent with it
_FEWEST_COUNTED = 4  # so many codes that each rise by one are a counter, not events
# What the tags before a last `/left` or `/right` say of an event, as in MNE's `cue/left`.
_STROKE_TAG = re.compile(r"\b(resp(onse)?|hit|stroke|press|tap|hand|move(ment)?|button)s?\b")
_CUE_TAG = re.compile(r"\b(cue|stim(ulus|uli)?|note|target|arrow|prompt|feedback|decision)s?\b")
_NO_HAND_TAG = re.compile(r"\b(foot|feet|toe|leg|pedal|tongue|eye|gaze|saccade|blink|bad)s?\b")
_STROKE, _UNKNOWN, _CUE, _NO_HAND = range(4)


@dataclass(frozen=True)
class EventChoice:
    """The user's choice of which marks in a file are movements, and of which hand."""

    codes: dict[Lane, list[str]]
    """Each hand's event codes. If both lists are empty, the codes are `left` and `right`."""
    shift_seconds: float = 0.0
    may_be_rest: bool = False
    """Whether a recording without any movements is accepted."""
    source: str = ""
    """The channel or stream to take the marks from. If empty, `sources_of` decides."""

    @property
    def named(self) -> bool:
        """Whether the user gave any codes."""
        return any(self.codes.values())

    @cached_property
    def _lanes(self) -> dict[str, Lane]:
        codes = self.codes if self.named else {lane: _usual_names(lane) for lane in Lane}
        left, right = ({_plain(code) for code in codes[lane]} for lane in Lane)
        if left & right:
            raise BofError("The same code is given for both hands.")
        # A code is found even if the file's code page was guessed wrong.
        return {
            _plain(spelled): lane
            for lane in Lane
            for code in codes[lane]
            for spelled in misreadings(code)
        }

    def lane_of(self, mark: Mark) -> Lane | None:
        spellings = [*_spellings(mark.code), *map(_plain, mark.aliases)]
        return next((self._lanes[code] for code in spellings if code in self._lanes), None)

    def strokes_among(self, marks: list[Mark], remarks: list[str]) -> list[Mark]:
        """The marks that are strokes: of all that end in a hand's name, only the likeliest kind.

        Responses go before cues, and feet or eyes are never taken unless named in full.
        """
        ranked = [(self._rank(mark), mark) for mark in marks if self.lane_of(mark)]
        best = min((rank for rank, _ in ranked if rank != _NO_HAND), default=None)
        chosen = [mark for rank, mark in ranked if rank == best]
        codes = sorted({mark.code for mark in chosen})
        mixed = len({mark.code for _, mark in ranked}) > len({self.lane_of(m) for m in chosen})
        if chosen and (best == _CUE or mixed):
            remarks.append(f"Taken as strokes: {', '.join(codes)}.")
        return chosen

    def _rank(self, mark: Mark) -> int:
        tags, _, last = mark.code.lower().rpartition("/")
        if not self.named and last.endswith("hand"):  # beside a plain `left`, it may be the cue
            tags = tags or "unknown"
        elif not tags or _plain(mark.code) in self._lanes or _plain(last) not in map(str, Lane):
            return _STROKE
        words = re.sub(r"[\W_\d]+", " ", tags)
        for pattern, rank in (_NO_HAND_TAG, _NO_HAND), (_CUE_TAG, _CUE), (_STROKE_TAG, _STROKE):
            if pattern.search(words):
                return rank
        return _UNKNOWN

    def wanted(self) -> str:
        return " or ".join([code for codes in self.codes.values() for code in codes] or Lane)

    def sources_of(self, marks: dict[str, list[Mark]], remarks: list[str]) -> list[str]:
        """Choose which of the file's channels and streams to take the strokes from.

        If several hold the same strokes, only one is used, so that no stroke counts twice. A
        channel that merely counts upwards is passed over. Sources that disagree are an error.
        """
        if self.source:
            if found := [name for name in marks if name.lower() == self.source.lower()]:
                return found
            raise BofError(f"'{self.source}' is none of its sources of events: {', '.join(marks)}.")
        strokes = {name: list(filter(self.lane_of, own)) for name, own in marks.items()}
        having = [name for name in marks if strokes[name]]
        having = [name for name in having if not _counts_up(marks[name])] or having
        hands = {name: {self.lane_of(mark) for mark in strokes[name]} for name in having}
        if len(having) < 2 or sum(map(len, hands.values())) == len(set().union(*hands.values())):
            return having
        best = max(having, key=lambda name: (len(hands[name]), len(strokes[name])))
        for name in having:
            # A source with only one code cannot tell the hands apart, so only its times must agree.
            by_hand = len({mark.code for mark in marks[name]}) > 1
            if not all(self._is_among(mark, strokes[best], by_hand) for mark in strokes[name]):
                raise BofError(
                    f"The codes are in {' and '.join(having)}, which disagree. "
                    "Choose one with --events-from NAME."
                )
        remarks.append(f"The same events are in {' and '.join(having)}; {best} is used.")
        return [best]

    def _is_among(self, mark: Mark, others: list[Mark], by_hand: bool) -> bool:
        near = (other for other in others if abs(other.time - mark.time) <= _SAME_EVENT_SECONDS)
        lost = not math.isfinite(mark.time)
        return lost or any(not by_hand or self.lane_of(o) == self.lane_of(mark) for o in near)


def _usual_names(lane: Lane) -> list[str]:
    """Ours, and MOABB's."""
    return [lane.value, f"{lane}_hand", f"{lane} hand"]


def _counts_up(marks: list[Mark]) -> bool:
    codes = [int(mark.code) for mark in marks if mark.code.isdecimal()]
    return len(codes) >= _FEWEST_COUNTED and all(b - a == 1 for a, b in pairwise(codes))


def _plain(code: str) -> str:
    """Normalise a code, so that `S  1`, `s1` and `S 01` are equal, as are `1` and `1.0`."""
    return re.sub(r"(?<!\d)0+(?=\d)", "", re.sub(r"\s+|[.,]0+$", "", code.lower()))


def _spellings(code: str) -> list[str]:
    """The codes that select a mark: for BrainVision's `Stimulus/S  1`, also `S1` and `1`."""
    last = _plain(code.rpartition("/")[2])
    return [_plain(code), last, re.sub(r"^s(?=\d+$)", "", last)]
