"""Publishing one block's events on LSL, and keeping the comments that the operator sends back."""

from __future__ import annotations

import uuid
from functools import partial
from typing import TYPE_CHECKING, Any

from brainsonfire._base import now
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.flows.live import MOST_COMMENT_LETTERS, MarkerSender
from brainsonfire.inputs import Cue, Listener
from brainsonfire.sessions import Block, BlockFacts
from brainsonfire.steering import LongNote

if TYPE_CHECKING:
    from brainsonfire.flows.players._open_player import OpenPlayer, Task
    from brainsonfire.flows.players._recording import SongRecorder

_STATUS_SECONDS = 1.0  # the longest that a reader who joins in mid-block waits to catch up
_PUBLISHED_AS_RECORDED = {
    "decision": ("lane", "delay", "p"),
    "lean": ("log_odds",),
    "tuning": ("sensitivity",),
}


class BlockEvents(Listener):
    """Must come after its `recorder` among the listeners, which names the block as it starts."""

    def __init__(
        self,
        markers: MarkerSender,
        opened: OpenPlayer,
        task: Task,
        seconds: float | None,
        recorder: SongRecorder | None,
    ) -> None:
        self._markers, self._opened, self._task = markers, opened, task
        self._seconds, self._recorder = seconds, recorder
        player = opened.player
        self._hits_are_decisions = player.is_decoded or player.input == InputKind.SOCKET
        self._hits_are_strokes = player.input == player.hands
        self._facts: BlockFacts | None = None
        """None before the start and after the end."""
        self._stamp_of_zero = self._status_at = 0.0
        self._answers: dict[str, dict[str, Any]] = {}  # by the comment's id
        if recorder:  # so that what is published is exactly what is recorded
            recorder.on_logged = self._logged

    def _describe(self, cue: Cue) -> BlockFacts:
        opened, player = self._opened, self._opened.player
        block = self._recorder.writer.block if self._recorder and self._recorder.writer else None
        strokes_from = opened.source.name if self._hits_are_strokes else None
        if block and block.live and block.live.truth != "emg":  # EMG is read afterwards
            strokes_from = block.live.truth
        stream = player.settings.eeg.stream if player.wears_cap else None
        if opened.recording:
            summary = opened.recording.recorder.source.summary
            stream = f"{summary.name}#{summary.source}"
        facts = BlockFacts(
            id=uuid.uuid4().hex[:12],
            block=block.name if block and player.record else "",
            step=self._task.step,
            condition=self._task.condition,
            label=self._task.label,
            participant=opened.participant,
            song=cue.song,
            seconds=self._seconds,
            input=player.input,
            strokes_from=strokes_from if self._task.condition == "real" else None,
            stream=stream,
            simulated=opened.simulated or bool(block and block.simulated),
            decoder=opened.decoder_name,
            assisted=opened.source.assisted,
            long_notes=bool(cue.long_notes),
        )
        if block and opened.recording:
            facts.live, facts.steered_by = block.live, block.steered_by
            facts.delays, facts.amplifier_delay_ms = block.delays, block.amplifier_delay_ms
            opened.recording.session.on_marked = partial(self._send_review, block, facts.id)
        return facts

    def _send_review(self, own: Block, block_id: str, marked: Block) -> None:
        """The experimenter keeps or redoes a block after its `end`, and may change their mind."""
        if marked is own:
            self._markers.events.push(now(), event="review", id=block_id, status=marked.status)

    def _send(self, event: str, stamp: float, **details: Any) -> None:
        if self._facts:
            self._markers.events.push(stamp, event=event, **{"id": self._facts.id, **details})

    def song_started(self, cue: Cue) -> None:
        stamp, is_resumed = cue.stamp_of(cue.position), self._facts is not None
        self._stamp_of_zero = stamp - cue.position
        self._facts = facts = self._facts or self._describe(cue)
        facts.position, facts.paused = round(cue.position, 3), False
        if is_resumed:
            self._send("resume", stamp, position=facts.position)
        else:
            self._send("start", stamp, **facts.model_dump())
        self._status_at = now()

    def step_taken(self) -> None:
        if not (facts := self._facts):
            return
        if (wall := now()) - self._status_at >= _STATUS_SECONDS:
            self._status_at = wall
            # An outside decoder may say these at any time.
            facts.simulated |= self._opened.simulated
            facts.assisted |= self._opened.source.assisted
            facts.decoder = self._opened.decoder_name
            if not facts.paused:
                facts.position = round(wall - self._stamp_of_zero, 3)
            self._send("status", wall, **facts.model_dump())
        for stamp, _, fields in self._markers.comments.take():
            if fields.get("id") == facts.id and isinstance(text := fields.get("text"), str):
                self._keep_comment(str(fields.get("comment")), text[:MOST_COMMENT_LETTERS], stamp)

    def _keep_comment(self, comment: str, text: str, stamp: float) -> None:
        """A monitor repeats a comment until it has the answer, so only the first one is stored."""
        if comment not in self._answers:
            writer = self._recorder and self._recorder.writer
            reason = "This song is not being recorded."
            if writer and self._opened.player.record:
                writer.add_event("comment", stamp, text=text)
                reason = writer.problem or ""
            self._answers[comment] = {"text": text, "kept": not reason, "reason": reason}
        self._send("comment", stamp, comment=comment, **self._answers[comment])

    def note_due(self, note: Hit) -> None:
        self._send("note", note.time, lane=note.lane, seconds=0)

    def long_note_due(self, note: LongNote) -> None:
        self._send("note", note.time, lane=note.lane, seconds=note.seconds)

    def hit_played(self, hit: Hit) -> None:
        if self._hits_are_decisions:
            if not (self._facts and self._facts.live):  # else they come from the recorder
                delay = round(now() - hit.time, 5)
                self._send("decision", hit.time, lane=hit.lane, delay=delay, p=None)
        elif self._hits_are_strokes and not self._recorder:
            self._stroke_made(hit)

    def _logged(self, kind: str, stamp: float, details: dict[str, Any]) -> None:
        if kind == "hit":
            self._stroke_made(Hit(stamp, details["lane"]))
        elif keys := _PUBLISHED_AS_RECORDED.get(kind):
            self._send(kind, stamp, **{key: details.get(key) for key in keys})

    def _stroke_made(self, stroke: Hit) -> None:
        if self._facts:
            self._facts.left += stroke.lane == Lane.LEFT
            self._facts.right += stroke.lane == Lane.RIGHT
        self._send("stroke", stroke.time, lane=stroke.lane)

    def song_paused(self) -> None:
        if facts := self._facts:
            wall = now()
            facts.position, facts.paused = round(wall - self._stamp_of_zero, 3), True
            self._send("pause", wall, position=facts.position)

    def song_ended(self) -> None:
        if facts := self._facts:
            self._send("end", now(), left=facts.left, right=facts.right)
        self._facts = None
