"""Recording one song by EEG: the stream, the notes, the decisions and any true strokes."""

from dataclasses import replace
from typing import Protocol

from brainsonfire.analysis.studies import LivePlay
from brainsonfire.errors import BofError
from brainsonfire.events import Hit, Lane, TruthKind
from brainsonfire.flows.live import DecoderProcess
from brainsonfire.flows.players._chosen_model import ChosenModel
from brainsonfire.flows.players._open_player import Task
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording, SongRecorder
from brainsonfire.inputs import Cue, DecoderResult, Input
from brainsonfire.outcome import Outcome
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import Live


class Observer(Protocol):
    """Follows what is recorded, in wall time, as the demo's captions do."""

    def stroke_made(self, stroke: Hit) -> None: ...
    def decision_made(self, decision: Hit) -> None: ...


def drumming_task(player: Player, hands: Input | None, recording: OpenRecording | None) -> Task:
    """What a decoded player does outside a protocol, judging by where their true strokes are."""
    if player.truth == TruthKind.EMG and not (recording and recording.has_emg_of_both_arms):
        raise BofError(
            "--truth emg needs EMG on each forearm. Name it in eeg.emg_left and eeg.emg_right."
        )
    return Task("real" if hands else "air" if player.truth else "play")


def truth_of(task: Task, hands: Input | None, recording: OpenRecording) -> str | None:
    """What gives the true strokes in this task, if anything does."""
    if task.condition == "real" and hands:
        return str(hands.name)
    if task.condition == "air" and recording.has_emg_of_both_arms:
        return str(TruthKind.EMG)
    return None


class StrokeRecorder(SongRecorder):
    """Records the true strokes, of which the game's judge never hears. Subclasses add decisions."""

    def __init__(
        self,
        recording: OpenRecording,
        task: Task,
        live: Live,
        hands: Input | None,
        predicted: Outcome | None,
    ) -> None:
        super().__init__(recording, task, live)
        self._hands, self._predicted = hands, predicted
        self.observers: list[Observer] = []

    def song_started(self, cue: Cue) -> None:
        if self._hands and self._hands.delay:
            cue = replace(cue, delays=cue.delays | {"pads": self._hands.delay})
        super().song_started(cue)

    def step_taken(self) -> None:
        for stroke in self._hands.poll() if self._hands else ():
            if self.task.condition == "real":
                self.log("hit", stroke.time, lane=stroke.lane)
                for observer in self.observers:
                    observer.stroke_made(stroke)
        super().step_taken()

    def hit_played(self, hit: Hit) -> None:
        """The game's hits are the decoder's decisions here, and no true strokes."""

    def result(self) -> DecoderResult | None:
        """The decisions against the true strokes, read back from the block. None without those."""
        play = self.writer and LivePlay(self._recording.session, self.writer.block)
        if not (play and play.strokes):
            return None
        return DecoderResult(
            measured=play.strokes.outcome(play.detections),
            predicted=self._predicted,
            player_misses=play.player_misses,
            seconds=play.seconds,
            notes=[note.time for note in play.notes.trials],
            strokes=[Hit(stroke.time, stroke.lane) for stroke in play.strokes.trials],
            decisions=[Hit(found.time, found.lane) for found in play.detections],
        )


class PlayRecorder(StrokeRecorder):
    """Records the game's own decoder, with all that it takes to make its decisions again."""

    def __init__(
        self,
        recording: OpenRecording,
        task: Task,
        decoder: DecoderProcess,
        model: ChosenModel,
        hands: Input | None,
    ) -> None:
        verdict = model.verdict
        live = Live.model_validate(
            {
                "truth": truth_of(task, hands, recording),
                "model": model.name,
                "participant": model.participant,
                "trained_on": model.card.conditions,
                "predicted": {
                    "hit_rate": verdict.hit_rate,
                    "wrong_hand_rate": verdict.wrong_hand_rate,
                    "false_alarms_per_min": verdict.false_alarms_per_min,
                    "delay": verdict.delay,
                },
                "tolerance_seconds": model.card.tolerance_seconds,
                "assisted": decoder.assisted,
                "signals": verdict.signals,
            }
        )
        super().__init__(recording, task, live, hands, verdict.outcome)
        self._decoder, self._model_name = decoder, model.name
        self._sensitivity: float | None = None
        """None until the decoder has started on this song."""

    def song_started(self, cue: Cue) -> None:
        is_resumed = self.writer is not None
        super().song_started(cue)
        if self.writer and not is_resumed:
            self._decoder.begin_block(self.writer.folder, self._log_message)

    def _log_message(self, arrival: float, message: DecoderMessage) -> None:
        kind = message["event"]
        if kind == "decoder":
            self.log(kind, message["time"], state=message["state"], checksum=message["checksum"])
        elif kind == "tuning":
            self._sensitivity = message["sensitivity"]
            tuning = {key: message[key] for key in ("sample", "sensitivity", "notes")}
            self.log(kind, arrival, **tuning)
        elif kind in ("left", "right") and self._sensitivity is not None:  # else the last song's
            made_by = {"model": self._model_name, "sensitivity": self._sensitivity}
            # The decoder shares our clock. Counting back by `age` would leave out the way here.
            moved, p = message["time"], message["p"]
            self.log("decision", moved, lane=kind, delay=round(arrival - moved, 5), p=p, **made_by)
            for observer in self.observers:
                observer.decision_made(Hit(moved, Lane(kind)))
