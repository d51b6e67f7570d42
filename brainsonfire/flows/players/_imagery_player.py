"""Someone who plays long notes by imagining a hand."""

from brainsonfire._base import Say
from brainsonfire.flows.live import DecoderProcess, MarkerSender
from brainsonfire.flows.players._decoded_player import DecodedPlayer
from brainsonfire.flows.players._imagery_model import ChosenImageryModel
from brainsonfire.flows.players._open_player import Task
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording, SongRecorder
from brainsonfire.inputs import Cue, Listener
from brainsonfire.protocol import DecoderMessage
from brainsonfire.sessions import SteeredBy


class LeanRecorder(SongRecorder):
    """Records a song of long notes, with every lean that the decoder sent."""

    def __init__(
        self,
        recording: OpenRecording,
        task: Task,
        decoder: DecoderProcess,
        model: ChosenImageryModel,
    ) -> None:
        super().__init__(recording, task)
        self._decoder, self._model = decoder, model

    def song_started(self, cue: Cue) -> None:
        is_resumed, model = self.writer is not None, self._model
        self.steered_by = SteeredBy(
            model=model.name,
            participant=model.participant if model.card.participant else "",
            signals=self._decoder.signals or "all",
        )
        super().song_started(cue)
        if self.writer and not is_resumed:
            self._decoder.begin_block(self.writer.folder, self._log_message)

    def _log_message(self, arrival: float, message: DecoderMessage) -> None:
        if "lean" in message:  # the decoder shares our clock
            self.log("lean", message["time"], log_odds=message["lean"])


class ImageryPlayer(DecodedPlayer[ChosenImageryModel]):
    """The notes are their labels, so every recorded song can be learnt from."""

    KIND = ChosenImageryModel

    def __init__(
        self,
        player: Player,
        decoder: DecoderProcess,
        model: ChosenImageryModel,
        say: Say,
        *,
        stand_in: Listener | None,
        markers: MarkerSender | None,
        recording: OpenRecording | None,
    ) -> None:
        """`stand_in` is a simulated person, who must be shown the notes."""
        super().__init__(player, decoder, model, say, markers=markers, recording=recording)
        self.usual_task = Task("imagined")
        self._stand_in = stand_in
        self._song: LeanRecorder | None = None

    def _listeners(self, task: Task) -> list[Listener]:
        if self.recording:
            self._song = LeanRecorder(self.recording, task, self._decoder, self.model)
        return [listener for listener in (self._stand_in, self._song) if listener]

    def finish_song(self) -> None:
        if self._learner:
            self._learner.forget_news()
        if self._song and self._song.long_notes_logged and self._song.task.step is None:
            # In a protocol, the experimenter first keeps the block or redoes it.
            self.learn(low_priority=True)
