"""The EEG side's parts in a song."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

from brainsonfire._base import Say, now
from brainsonfire.config import EegSettings, Settings
from brainsonfire.eeg.lsl import LslSource, MarkerOutlet
from brainsonfire.errors import BofError
from brainsonfire.events import Hit
from brainsonfire.inputs import Companion, Cue, Input
from brainsonfire.sessions import MANIFEST, BlockWriter, Condition, Recorder, SessionWriter, writing
from brainsonfire.simulation import SimulatedAmplifier


class DrummerInput(Input):
    """The simulated player reads the notes, as a person would. As an input, it strikes the pads."""

    name = "simulated"

    def __init__(self, amplifier: SimulatedAmplifier, condition: str = "real") -> None:
        self.amplifier, self.condition = amplifier, condition
        self._strikes: list[Hit] = []

    def song_started(self, cue: Cue) -> None:
        notes = [Hit(cue.stamp_of(note.time), note.lane) for note in cue.notes]
        strikes = self.amplifier.play(notes, self.condition)
        self._strikes = strikes if self.condition == "real" else []

    def song_paused(self) -> None:
        self.amplifier.rest()
        self._strikes = []

    song_ended = song_paused

    def poll(self) -> list[Hit]:
        wall = now()
        struck = [hit for hit in self._strikes if hit.time <= wall]
        self._strikes = [hit for hit in self._strikes if hit.time > wall]
        return struck


class MarkerSender(Companion):
    """Song, note and hit markers on LSL, for LabRecorder."""

    def __init__(self, settings: EegSettings, second: bool = False) -> None:
        self._outlet = MarkerOutlet(settings, "-2" if second else "")

    def song_started(self, cue: Cue) -> None:
        self._outlet.push(
            f"song/start {cue.song} at {cue.position:.3f}", cue.stamp_of(cue.position)
        )

    def note_due(self, note: Hit) -> None:
        self._outlet.push(f"note/{note.lane}", note.time)

    def hit_played(self, hit: Hit) -> None:
        self._outlet.push(f"hit/{hit.lane}", hit.time)

    def song_paused(self) -> None:
        self._outlet.push("song/pause", now())

    def song_ended(self) -> None:
        self._outlet.push("song/end", now())


class SongRecorder(Companion):
    """Makes a block of every song. Hits go to disk with their wall stamps, as they come."""

    _LEAD_IN_SECONDS = 0.0

    def __init__(self, session: SessionWriter, recorder: Recorder, settings: EegSettings) -> None:
        simulated = recorder.source.simulated
        if session.conditions and session.simulated != simulated:
            kind = "simulated" if session.simulated else "real"
            raise BofError(
                f"{session.folder} holds {kind} EEG, and this stream does not. Choose another "
                f"session."
            )
        self._session, self._recorder = session, recorder
        self._about: dict[str, Any] = {
            "amplifier_delay_ms": settings.amplifier_delay_ms,
            "simulated": simulated,
        }
        self.condition: Condition = "real"
        self.step: int | None = None
        self.writer: BlockWriter | None = None
        """That of the song being played, or else of the last one."""
        self._recording = False

    def problem(self) -> str | None:
        return self._recorder.problem()

    def song_started(self, cue: Cue) -> None:
        if not self._recording:
            source = self._recorder.source
            self.writer = self._session.begin_block(
                self.condition,
                cue.song,
                source.sfreq,
                source.channels,
                step=self.step,
                **self._about,
            )
            self._recorder.write_to(self.writer, self._LEAD_IN_SECONDS)
            self._recording = True
        self.log("song", cue.stamp_of(cue.position), position=cue.position)

    def log(self, kind: str, stamp: float, **details: Any) -> None:
        if self.writer and self._recording:
            self.writer.add_event(kind, stamp, **details)

    def note_due(self, note: Hit) -> None:
        self.log("note", note.time, lane=note.lane)

    def hit_played(self, hit: Hit) -> None:
        self.log("hit", hit.time, lane=hit.lane)

    def song_paused(self) -> None:
        self.log("pause", now())

    def song_ended(self) -> None:
        if self.writer and self._recording:
            self.log("end", now())
            self._recording = False
            self._recorder.write_to(None)
            self.writer.close()
            if self.step is None:  # in a protocol, the experimenter decides
                self._session.mark(self.writer.block, "kept")


def open_recording(
    folder: Path, settings: Settings, stack: ExitStack, say: Say, participant: str, usual: str = ""
) -> tuple[SessionWriter, Recorder]:
    """The session is made only once there is a stream. A new one is by default `usual`'s."""
    recorder = stack.enter_context(closing(Recorder(LslSource(settings.eeg))))
    for remark in recorder.source.remarks:
        say(remark)
    participant = participant or ("" if (folder / MANIFEST).exists() else usual)
    return stack.enter_context(writing(folder, settings, participant)), recorder
