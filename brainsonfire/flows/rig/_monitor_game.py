"""What the monitor knows of the game, from its events on LSL, and the comments that it sends."""

import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from brainsonfire._base import now
from brainsonfire.config import EegSettings
from brainsonfire.eeg.lsl import COMMENT_STREAM, EVENT_STREAM, MessageInlets, MessageOutlet
from brainsonfire.events import Lane
from brainsonfire.sessions import BlockFacts

_GONE_SECONDS = 5.0  # a running game sends its status every second
_REPEAT_SECONDS = 0.5  # the game may not have found this monitor yet
_ANSWER_SECONDS = 5.0  # after this, the operator is told what may be wrong
_NO_BLOCK = "Not kept: no block is running. Press Enter again once one is."


class Mark(NamedTuple):
    """A `note`, `stroke` or `decision`, at its wall time."""

    kind: str
    time: float
    lane: Lane


class Comment:
    """A note that the operator has typed, and what became of it."""

    def __init__(self, text: str, block: BlockFacts | None) -> None:
        self.text, self.block, self.stamp, self.id = text, block, now(), uuid.uuid4().hex
        self.kept: bool | None = None if block else False
        """None while the game has not answered."""
        self.outcome = "Sending..." if block else _NO_BLOCK
        self.sent_at = -_REPEAT_SECONDS


def _claim_of(block: BlockFacts) -> int:
    """How sure it is that the block goes with a stream: 0 for no cap, 1 for any, 2 for a name."""
    return 0 if block.stream is None else 1 + bool(block.stream)


class GameFollower:
    """Follows the block of whoever wears the monitored cap. It can join in mid-block."""

    def __init__(self, settings: EegSettings, is_monitored: Callable[[str], bool]) -> None:
        """`is_monitored` says whether a stream's name is that of the monitor's EEG."""
        self._is_monitored = is_monitored
        self._outlet = MessageOutlet(COMMENT_STREAM, settings)
        self._inlets = MessageInlets(EVENT_STREAM, settings)
        self.block: BlockFacts | None = None
        """The running block, or else the last one."""
        self._has_ended = False
        self._heard_at = self._position_at = 0.0
        self.comments: list[Comment] = []

    @property
    def is_running(self) -> bool:
        return bool(self.block) and not self._has_ended and now() - self._heard_at < _GONE_SECONDS

    def state_in_words(self) -> str:
        if not (block := self.block):
            return "No block is running"
        if not self.is_running:
            return "Ended" if self._has_ended else "The game does not answer"
        state = "Paused" if block.paused else "Running"
        if block.seconds is None:
            return state
        position = block.position + (0 if block.paused else now() - self._position_at)
        minutes, seconds = divmod(max(0, round(block.seconds - position)), 60)
        return f"{state}, {minutes}:{seconds:02d} left"

    def send_comment(self, text: str) -> None:
        self.comments.append(Comment(text, self.block if self.is_running else None))

    def update(self) -> list[Mark]:
        """Read the new events, and send any unanswered comments. Returns the new marks."""
        marks: list[Mark] = []
        for stamp, _, fields in self._inlets.take():
            with suppress(
                KeyError, TypeError, ValueError
            ):  # an event that this version cannot read
                marks += self._read(stamp, fields)
        for comment in self.comments:
            if comment.kept is None:
                self._pursue(comment)
        return marks

    def _read(self, stamp: float, fields: dict[str, Any]) -> list[Mark]:
        event = fields["event"]
        if event in ("start", "status") and self._is_ours(facts := BlockFacts(**fields)):
            self.block, self._has_ended, self._position_at = facts, False, stamp
        if not (block := self.block) or fields["id"] != block.id:
            return []
        self._heard_at = now()
        if event in ("pause", "resume"):
            block.paused, block.position = event == "pause", float(fields["position"])
            self._position_at = stamp
        elif event == "end":
            self._has_ended = True
        elif event == "comment":
            self._take_answer(block, fields)
        elif event in ("note", "stroke", "decision"):
            mark = Mark(event, stamp, Lane(fields["lane"]))
            block.left += event == "stroke" and mark.lane == Lane.LEFT
            block.right += event == "stroke" and mark.lane == Lane.RIGHT
            # A long note asks for no single stroke, so it is no mark.
            return [] if fields.get("seconds") else [mark]
        return []

    def _is_ours(self, facts: BlockFacts) -> bool:
        """A game that names no stream is followed only until one that names this one is heard."""
        if facts.stream is not None and not self._is_monitored(facts.stream):
            return False
        if not (self.block and self.is_running) or facts.id == self.block.id:
            return True
        return _claim_of(facts) > _claim_of(self.block)

    def _take_answer(self, block: BlockFacts, fields: dict[str, Any]) -> None:
        for comment in self.comments:
            if comment.id == fields["comment"]:
                comment.kept = bool(fields["kept"])
                comment.outcome = (
                    f"Kept in {block.block}." if comment.kept else f"Not kept. {fields['reason']}"
                )

    def _pursue(self, comment: Comment) -> None:
        assert comment.block
        assert self.block
        if self._has_ended or self.block.id != comment.block.id:
            comment.kept, comment.outcome = False, "The block ended before it was confirmed."
        elif now() - comment.sent_at > _REPEAT_SECONDS:
            if now() - comment.stamp > _ANSWER_SECONDS:
                comment.outcome = "No answer yet. Does the game run with --network too?"
            comment.sent_at = now()
            self._outlet.push(
                comment.stamp, id=comment.block.id, comment=comment.id, text=comment.text
            )

    def close(self) -> None:
        self._inlets.close()
