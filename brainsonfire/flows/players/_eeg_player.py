"""Someone who drums by EEG."""

from brainsonfire._base import Say
from brainsonfire.charts import Chart
from brainsonfire.errors import BofError
from brainsonfire.events import TruthKind
from brainsonfire.flows.live import DecoderProcess, MarkerSender
from brainsonfire.flows.players._chosen_model import ChosenModel
from brainsonfire.flows.players._decoded_player import DecodedPlayer
from brainsonfire.flows.players._open_player import Task
from brainsonfire.flows.players._play_recorder import PlayRecorder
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
        if player.truth == TruthKind.EMG and not (recording and recording.has_emg_of_both_arms):
            raise BofError(
                "--truth emg needs EMG on each forearm. Name it in eeg.emg_left and eeg.emg_right."
            )
        super().__init__(player, decoder, model, say, markers=markers, recording=recording)
        self.usual_task = Task("real" if hands else "air" if player.truth else "play")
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
