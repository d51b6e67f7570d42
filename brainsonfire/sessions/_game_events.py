"""The blocks in another recorder's file, found by the events that the game sent on LSL.

docs/protocol.md lists those events. Each block gets the events that the game itself would have
stored, so that from then on it is read like a live recording.
"""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from brainsonfire._base import counted
from brainsonfire.eeg.files import GameEvent, GameLog
from brainsonfire.events import InputKind, Lane
from brainsonfire.sessions._block_facts import BlockFacts
from brainsonfire.sessions._manifest import Condition, Live, Status, as_condition

_LEAD_IN_SECONDS = 1.0  # a block played by EEG begins this much earlier, as when the game records


class BlockEvent(NamedTuple):
    """A line of a block's events.jsonl."""

    kind: str
    time: float
    details: dict[str, Any]


@dataclass
class GameBlock:
    """One block as the game's events tell it. All times are the file's time stamps."""

    sender: str
    """The name of the stream of events, which tells the players of a duel apart."""
    facts: BlockFacts
    start: float
    stop: float
    has_start: bool
    has_end: bool = False
    review: Status | None = None
    events: list[BlockEvent] = field(default_factory=list)
    losses: list[tuple[float, float]] = field(default_factory=list)
    """The stretches in which strokes were made that the file lacks."""

    @property
    def name(self) -> str:
        """For messages, as in `block-02 (real, Spark)`."""
        about = ", ".join(filter(None, [self.condition, self.facts.label, self.facts.song]))
        return f"{self.facts.block or 'a song'} ({about})"

    @property
    def hits_are_decisions(self) -> bool:
        return self.facts.input in (InputKind.EEG, InputKind.IMAGERY, InputKind.SOCKET)

    @property
    def condition(self) -> Condition:
        """A song whose strokes nobody reported is `play`, since it must never pass for rest."""
        facts = self.facts
        if facts.condition == "real" and not (facts.strokes_from or facts.live):
            return "play"
        return as_condition(facts.condition)

    @property
    def status(self) -> Status:
        """As the game has it: in a protocol, a block is open until the experimenter has decided."""
        if self.review == "set-aside":
            return self.review
        is_kept = self.review == "kept" or self.facts.step is None
        return "kept" if is_kept and self.has_start and self.has_end else "open"

    def live(self, usual_tolerance_seconds: float) -> Live | None:
        """How it was played by a decoder. A game that did not record it sent only part of that."""
        facts = self.facts
        if facts.live or facts.long_notes or not self.hits_are_decisions:
            return facts.live
        return Live.model_validate(
            {
                "truth": facts.strokes_from,
                "model": facts.decoder,
                "outside": facts.input == InputKind.SOCKET,
                "participant": "",
                "trained_on": [],
                "predicted": {},
                "tolerance_seconds": usual_tolerance_seconds,
                "assisted": facts.assisted,
            }
        )

    def overlaps(self, other: GameBlock) -> bool:
        return self.start < other.stop and other.start < self.stop


def blocks_in(log: GameLog, remarks: list[str]) -> list[GameBlock]:
    """Every player's blocks, in the order in which they began."""
    by_id: dict[tuple[str, str], list[GameEvent]] = {}
    for event in log.events:
        by_id.setdefault((event.sender, str(event.fields.get("id"))), []).append(event)
    unread: list[GameEvent] = []
    blocks = [block for events in by_id.values() if (block := _block_of(events, unread))]
    if unread:
        remarks.append(
            f"Not used: {counted(len(unread), 'event')} of the game, unreadable or of a block "
            "that the file does not describe."
        )
    return sorted(blocks, key=lambda block: block.events[0].time)


def _block_of(events: list[GameEvent], unread: list[GameEvent]) -> GameBlock | None:
    """Follow one block's events in the order of sending, from the first that describes it."""
    block: GameBlock | None = None
    strokes = _StrokeCount()
    for event in events:
        sender, stamp, fields = event
        try:
            if block is None and fields.get("event") in ("start", "status"):
                block = _begun(sender, stamp, fields)
                strokes = _StrokeCount(block.facts.left + block.facts.right, stamp)
            elif block is not None:
                _follow(block, strokes, stamp, fields)
        except (KeyError, TypeError, ValueError):
            unread += [event] * (block is not None)
    if block is None:
        unread += [event for event in events if event.fields.get("event") != "review"]
    return block


@dataclass
class _StrokeCount:
    """The strokes heard so far, and when the game last gave its own count."""

    heard: int = 0
    checked_at: float = 0.0


def _begun(sender: str, stamp: float, fields: dict[str, Any]) -> GameBlock:
    facts, has_start = BlockFacts(**fields), fields["event"] == "start"
    lead_in = _LEAD_IN_SECONDS if has_start and facts.live else 0.0
    block = GameBlock(sender, facts, stamp - lead_in, stamp, has_start)
    block.events.append(BlockEvent("song", stamp, {"position": facts.position}))
    if facts.paused:
        block.events.append(BlockEvent("pause", stamp, {}))
    return block


def _follow(block: GameBlock, strokes: _StrokeCount, stamp: float, fields: dict[str, Any]) -> None:
    kind = fields["event"]
    if kind == "review":
        block.review = "set-aside" if fields["status"] == "set-aside" else "kept"
        return
    if block.has_end:
        return
    if (stored := _as_stored(kind, stamp, fields)) and not (
        kind == "comment" and stored in block.events  # a repeated answer
    ):
        block.events.append(stored)
    strokes.heard += kind == "stroke"
    if kind in ("status", "end"):
        made = int(fields["left"]) + int(fields["right"])
        if made > strokes.heard:
            block.losses.append((strokes.checked_at, stamp))
        strokes.heard, strokes.checked_at = made, stamp
    if kind == "status":  # an outside decoder may describe itself after the start
        block.facts = BlockFacts(**block.facts.model_dump() | fields)
    block.has_end = kind == "end"
    block.stop = stamp if block.has_end else max(block.stop, stamp)


def _as_stored(kind: str, stamp: float, fields: dict[str, Any]) -> BlockEvent | None:
    """The event as the game stores it. None for one that is not stored, or not known."""
    details: dict[str, Any]
    match kind:
        case "stroke":
            kind, details = "hit", {"lane": Lane(fields["lane"])}
        case "note":
            seconds = max(_number(fields.get("seconds", 0)), 0.0)
            details = {"lane": Lane(fields["lane"]), "duration": seconds}
        case "decision":
            p = fields.get("p")
            details = {"lane": Lane(fields["lane"]), "delay": _number(fields.get("delay") or 0)}
            details["p"] = 1.0 if p is None else _number(p)
        case "lean":
            details = {"log_odds": _number(fields["log_odds"])}
        case "tuning":
            details = {"sample": 0, "sensitivity": _number(fields["sensitivity"]), "notes": []}
        case "resume":
            kind, details = "song", {"position": _number(fields["position"])}
        case "comment" if fields["kept"]:
            details = {"text": str(fields["text"])}
        case "pause" | "end":
            details = {}
        case _:
            return None
    return BlockEvent(kind, stamp, details)


def _number(value: Any) -> float:
    if not math.isfinite(number := float(value)):
        raise ValueError(value)
    return number


def blocks_of_cap(blocks: list[GameBlock], log: GameLog) -> list[GameBlock]:
    """The blocks of whoever wore the cap whose EEG is being imported.

    A player whose stream the game did not know counts only while no other player claims the cap.
    """
    ours = [b for b in blocks if not b.facts.stream or log.is_the_eeg(b.facts.stream)]

    def claim(block: GameBlock) -> int:
        return 0 if block.facts.stream is None else 1 + bool(block.facts.stream)

    return [b for b in ours if not any(claim(other) > claim(b) for other in rivals_of(b, ours))]


def rivals_of(block: GameBlock, blocks: list[GameBlock]) -> list[GameBlock]:
    """Those that another player played at the same time."""
    return [other for other in blocks if other.sender != block.sender and other.overlaps(block)]


def senders_in_words(blocks: list[GameBlock]) -> str:
    counts = Counter(block.sender for block in blocks)
    return ", ".join(f"{sender} ({counted(count, 'block')})" for sender, count in counts.items())
