"""Someone who drums by EEG."""

from brainsonfire._base import Say
from brainsonfire.charts import Chart
from brainsonfire.flows.live import DecoderProcess, MarkerSender
from brainsonfire.flows.players._chosen_model import ChosenModel
from brainsonfire.flows.players._decoded_player import DecodedPlayer
from brainsonfire.flows.players._open_player import Task
from brainsonfire.flows.players._play_recorder import PlayRecorder, drumming_task
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording
from brainsonfire.inputs import DecoderResult, Input, Listener


class EegPlayer(DecodedPlayer[ChosenModel]):
    """Their decoder is scored against their true strokes, where those are known."""

    KIND = ChosenModel

    def __init__(
        self,
        player: Player,
        decoder: DecoderProcess,
        model: ChosenModel,
        say: Say,
        *,
        hands: Input | None,
        markers: MarkerSender | None,
        recording: OpenRecording | None,
    ) -> None:
        """`hands` are the keyboard or pads that give the true strokes."""
        task = drumming_task(player, hands, recording)
        super().__init__(player, decoder, model, say, markers=markers, recording=recording)
        self.usual_task = task
        self._hands = hands
        self._song: PlayRecorder | None = None

    def _playable(self, chart: Chart) -> Chart:
        lane = self.model.only_lane
        return chart.in_one_lane(lane) if lane else chart

    def _listeners(self, task: Task) -> list[Listener]:
        if not self.recording:
            return []
        self._song = PlayRecorder(self.recording, task, self._decoder, self.model, self._hands)
        return [self._hands, self._song] if self._hands else [self._song]

    def finish_song(self) -> DecoderResult | None:
        if self._learner:
            self._learner.forget_news()
        result = self._song.result() if self._song else None
        if result and result.strokes and self._song and self._song.task.step is None:
            # In a protocol, the experimenter first keeps the block or redoes it.
            self.learn(low_priority=True)
        return result
