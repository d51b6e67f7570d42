"""Recording play by EEG: the stream, the notes, the decisions and, if known, the true strokes."""

from collections.abc import Sequence

from brainsonfire.analysis.studies import LivePlay
from brainsonfire.config import Settings
from brainsonfire.eeg import Channel, Role
from brainsonfire.events import Hit
from brainsonfire.flows._companions import SongRecorder
from brainsonfire.flows._learning import Learner
from brainsonfire.inputs import Cue, DecoderResult, EegInput, Input
from brainsonfire.protocol import Message
from brainsonfire.sessions import Condition, Recorder, SessionWriter

_PREDICTED = ("hit_rate", "wrong_hand_rate", "false_alarms_per_min", "delay")


def has_both_arms(channels: Sequence[Channel]) -> bool:
    return {Role.EMG_LEFT, Role.EMG_RIGHT} <= {channel.role for channel in channels}


class PlayRecorder(SongRecorder):
    """The true strokes go to the disk alone: neither the game nor the decoder hears of them."""

    _LEAD_IN_SECONDS = 1.0  # the decoder may be a little behind the recorder

    def __init__(
        self,
        session: SessionWriter,
        recorder: Recorder,
        settings: Settings,
        decoder: EegInput,
        learner: Learner,
    ) -> None:
        super().__init__(session, recorder, settings.eeg)
        self._decoder, self.learner = decoder, learner
        decoder.listener = self._hear
        self.learns = settings.decoder.learn
        self._sensitivity: float | None = None
        self.watch("play", None)

    def watch(self, condition: Condition, pads: Input | None) -> None:
        """Say what the player does. Real drumming has `pads`, and the air has the EMG."""
        self.condition, self._pads = condition, pads
        by_emg = condition == "air" and has_both_arms(self._recorder.source.channels)
        self._truth = pads.name if pads else "emg" if by_emg else None

    def prepare(self) -> None:
        self.between_songs()
        self._decoder.result = None

    def between_songs(self) -> str | None:
        self.learner.collect()
        self.learner.model.introduce_to(self._decoder)
        return self.learner.news

    def song_started(self, cue: Cue) -> None:
        if self._recording:
            return super().song_started(cue)
        model, self._sensitivity, self.learner.news = self.learner.model, None, None
        self._about["live"] = {
            "truth": self._truth,
            "model": model.name,
            "participant": model.participant,
            "trained_on": model.card.conditions,
            "predicted": {name: getattr(model.verdict, name) for name in _PREDICTED},
            "tolerance_seconds": model.card.tolerance_seconds,
            "assisted": self._decoder.assisted,
            "signals": model.verdict.signals,
        }
        super().song_started(cue)
        assert self.writer
        self._decoder.begin(model.folder.resolve(), self.writer.folder.resolve())

    def step_taken(self) -> None:
        for stroke in self._pads.poll() if self._pads else ():
            self.log("hit", stroke.time, lane=stroke.lane)

    def hit_played(self, hit: Hit) -> None:
        """The game's hits are decisions here, and no strokes."""

    def _hear(self, arrival: float, message: Message) -> None:
        kind, model = message["event"], self.learner.model.name
        if kind == "decoder":
            self.log(kind, message["time"], state=message["state"], checksum=message["checksum"])
        elif kind == "tuning":
            self._sensitivity = message["sensitivity"]
            self.log(
                kind, arrival, **{key: message[key] for key in ("sample", "sensitivity", "notes")}
            )
        elif kind in ("left", "right") and self._sensitivity is not None:  # else the last song's
            made_by = {"model": model, "sensitivity": self._sensitivity}
            # The decoder shares our clock. Counting back by `age` would leave out the way here.
            moved, p = message["time"], message["p"]
            self.log("decision", moved, lane=kind, delay=round(arrival - moved, 5), p=p, **made_by)

    def song_ended(self) -> None:
        if not (self.writer and self._recording):
            return
        super().song_ended()
        play = LivePlay(self._session, self.writer.block)
        if play.strokes:
            fates = play.strokes.outcome(play.detections).fates
            self._decoder.result = DecoderResult(
                play.figures(),
                play.live.predicted,
                play.seconds,
                [note.time for note in play.notes.trials],
                [Hit(stroke.time, stroke.lane) for stroke in play.strokes.trials],
                [(found.time, found.lane, fate) for found, fate in zip(play.detections, fates)],
            )
            if self.learns and play.strokes.trials and self.step is None:
                self.learner.start()
