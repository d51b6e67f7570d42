"""Recording a player: their stream, their session, and a block for each song."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from brainsonfire._base import Say, now
from brainsonfire.eeg import PadWatcher, Role
from brainsonfire.eeg.lsl import LslSource
from brainsonfire.errors import BofError
from brainsonfire.events import Hit
from brainsonfire.flows.players._open_player import Task
from brainsonfire.flows.players._player import Player
from brainsonfire.inputs import Cue, Listener
from brainsonfire.sessions import (
    MANIFEST,
    BlockWriter,
    Live,
    Person,
    Recorder,
    SessionWriter,
    SteeredBy,
    writing,
)
from brainsonfire.steering import LongNote

if TYPE_CHECKING:
    from brainsonfire.flows.players._chosen_model import SessionModel

_NOBODY = Person("P00")
"""For a recording that is not kept, so that it uses up no code."""
_DECODER_LAG_SECONDS = 1.0
"""A decoder may be a little behind the recorder, so its block starts this much earlier."""


class OpenRecording:
    """One player's stream, and the session that it is written to."""

    def __init__(self, session: SessionWriter, recorder: Recorder, delay_ms: float) -> None:
        if session.conditions and session.simulated != recorder.source.simulated:
            kind = "simulated" if session.simulated else "real"
            raise BofError(
                f"{session.folder} holds {kind} EEG, and this stream does not. Choose another "
                f"session."
            )
        self.session, self.recorder, self._amplifier_delay_ms = session, recorder, delay_ms

    @property
    def has_emg_of_both_arms(self) -> bool:
        roles = {channel.role for channel in self.recorder.source.channels}
        return {Role.EMG_LEFT, Role.EMG_RIGHT} <= roles

    def song_recorder(self, task: Task) -> SongRecorder:
        return SongRecorder(self, task)

    def begin_block(
        self, task: Task, cue: Cue, live: Live | None, steered_by: SteeredBy | None
    ) -> BlockWriter:
        source = self.recorder.source
        writer = self.session.begin_block(
            task.condition,
            cue.song,
            source.sfreq,
            source.channels,
            step=task.step,
            label=task.label,
            amplifier_delay_ms=self._amplifier_delay_ms,
            delays={part: delay._asdict() for part, delay in cue.delays.items()},
            simulated=source.simulated,
            live=live,
            long_notes=bool(cue.long_notes),
            steered_by=steered_by,
        )
        self.recorder.write_to(writer, _DECODER_LAG_SECONDS if live else 0.0)
        return writer


class SongRecorder(Listener):
    """Makes a block of one song. Hits go to disk with their wall times, as they come."""

    def __init__(self, recording: OpenRecording, task: Task, live: Live | None = None) -> None:
        self._recording, self.task, self._live = recording, task, live
        self.writer: BlockWriter | None = None
        """None until the song has started."""
        self.steered_by: SteeredBy | None = None
        self.long_notes_logged = 0
        self.on_logged: Callable[[str, float, dict[str, Any]], None] | None = None
        """Is told the kind, wall time and details of each event that is recorded."""
        self._ended = False
        self._pads = PadWatcher()

    def problem(self) -> str | None:
        return self._recording.recorder.problem()

    def song_started(self, cue: Cue) -> None:
        self.writer = self.writer or self._recording.begin_block(
            self.task, cue, self._live, self.steered_by
        )
        self.log("song", cue.stamp_of(cue.position), position=cue.position)

    def log(self, kind: str, stamp: float, **details: Any) -> None:
        if self.writer and not self._ended:
            self.writer.add_event(kind, stamp, **details)
            if kind == "hit":
                self._pads.stroke(stamp, details["lane"])
            if self.on_logged:
                self.on_logged(kind, stamp, details)

    def save_block(self) -> None:
        """Store a change to the block's entry now, so that a crash does not lose it."""
        with suppress(BofError):  # play goes on, and the end of the song saves it again
            self._recording.session.save()

    def step_taken(self) -> None:
        for alert in self._pads.check(now()):
            self._recording.recorder.keep_alert(alert)

    def note_due(self, note: Hit) -> None:
        self.log("note", note.time, lane=note.lane)
        if self.task.condition == "real":  # in no other is a pad struck
            self._pads.note(note.time, note.lane)

    def long_note_due(self, note: LongNote) -> None:
        self.log("note", note.time, lane=note.lane, duration=note.seconds)
        self.long_notes_logged += 1

    def hit_played(self, hit: Hit) -> None:
        self.log("hit", hit.time, lane=hit.lane)

    def song_paused(self) -> None:
        self.log("pause", now())

    def song_ended(self) -> None:
        if self.writer and not self._ended:
            self.log("end", now())
            self._ended = True
            self._recording.recorder.write_to(None)
            self.writer.close()
            if self.task.step is None:  # in a protocol, the experimenter decides
                self._recording.session.mark(self.writer.block, "kept")


@contextmanager
def open_recording(player: Player, model: SessionModel | None, say: Say) -> Iterator[OpenRecording]:
    """Find the player's stream, and only then open or make their session.

    A song by EEG is scored from its recording, so there is a temporary one if none is to be kept.
    """
    settings = player.settings
    with ExitStack() as stack:
        recorder = stack.enter_context(
            closing(Recorder(LslSource(settings.eeg), settings.eeg.mains_hz))
        )
        for remark in recorder.source.remarks:
            say(remark)
        if not (recorder.source.simulated or settings.delays.may_be_of(recorder.source.name)):
            say(
                f"Warning: the rig's delays were measured with '{settings.delays.stream}'. If "
                f"'{recorder.source.name}' is another amplifier, run `bof timing` again."
            )
        if player.record:
            is_new = not (player.record / MANIFEST).exists()
            # Someone who merely got the newest model need not be the person whom it is of.
            usual = model.person if model and (player.session or player.participant) else None
            session = stack.enter_context(
                writing(player.record, settings, player.participant, usual)
            )
            say(f"Recording participant {session.participant} into {player.record}.")
            if model and (
                warning := _whose_model(session, model, is_new and not player.participant)
            ):
                say(warning)
        else:
            folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="bof-")), "song")
            session = stack.enter_context(writing(folder, settings, usual=_NOBODY))
        yield OpenRecording(session, recorder, settings.eeg.amplifier_delay_ms)


def _whose_model(session: SessionWriter, model: SessionModel, code_was_chosen: bool) -> str | None:
    """What the user should know if the recording and the model may be of two people."""
    owner, folder = model.person, session.folder
    if not owner:
        return None
    if owner.is_same(session.person):
        if code_was_chosen and not model.simulated:
            return "That is the model's code. For somebody else, see `bof participant`."
        return None
    return (
        f"Warning: {folder} ({session.participant}) and the model in {model.folder} "
        f"({owner.code}) count as two people, so nothing is learned from the model's songs. "
        f"If they are one: bof participant {owner.code} --session {model.folder} {folder}"
    )
