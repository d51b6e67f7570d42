"""Someone who plays by EEG, and the decoder, recorder and learner that are theirs."""

from typing import Self

from brainsonfire._base import Say
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.errors import BofError
from brainsonfire.events import TruthKind
from brainsonfire.flows.live import DecoderProcess, MarkerSender
from brainsonfire.flows.players._chosen_model import ChosenModel
from brainsonfire.flows.players._learner import Learner
from brainsonfire.flows.players._open_player import OpenPlayer, Task
from brainsonfire.flows.players._play_recorder import PlayRecorder
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording
from brainsonfire.game import SongClock
from brainsonfire.inputs import DecoderResult, Input, Listener
from brainsonfire.sessions import MANIFEST, remember_session
from brainsonfire.ui import Side


class EegPlayer(OpenPlayer):
    """The model changes only here, between songs, and for the decoder and the recorder at once."""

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
        name = player.participant or model.participant
        if player.record and recording:
            name = recording.session.participant
        simulated = model.card.simulated or bool(recording and recording.recorder.source.simulated)
        super().__init__(
            player, decoder, name=name, markers=markers, recording=recording, simulated=simulated
        )
        self.usual_task = Task("real" if hands else "air" if player.truth else "play")
        self._decoder, self._hands = decoder, hands
        self._song: PlayRecorder | None = None
        self._learner: Learner | None = None
        if player.record and player.settings.decoder.learn:
            self._learner = Learner(player.record, say)
            if (model.folder / MANIFEST).exists():  # so that it is found again on a later day
                remember_session(model.folder, model.participant)
        self._use(model)

    def _use(self, model: ChosenModel) -> None:
        self.model = model
        self._decoder.use_model(model.content, model.in_words(), model.verdict.signals)

    def side(
        self, chart: Chart, clock: SongClock, settings: Settings, task: Task | None = None
    ) -> Side:
        self._take_learned_model()
        lane = self.model.only_lane
        return super().side(chart.in_one_lane(lane) if lane else chart, clock, settings, task)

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

    def learn(self, low_priority: bool = False) -> None:
        """Start to fit a new model in the background, unless this player does not learn.

        `low_priority` is for a fit that may run beside the next song. On a busy machine such a fit
        takes many minutes, so it is not for a protocol, whose next song waits for it.
        """
        if self._learner:
            self._take_learned_model()  # of a fit that ended during the song
            self._learner.start(self._decoder.model_file, self.model.folder, low_priority)

    @property
    def is_learning(self) -> bool:
        return self._learner is not None and self._learner.busy

    def wait_for_learning(self) -> None:
        self._take_learned_model(wait=True)

    def news(self) -> str | None:
        self._take_learned_model()
        return self._learner.news if self._learner else None

    def _take_learned_model(self, wait: bool = False) -> None:
        if self._learner and (better := self._learner.collect(wait)):
            self._use(better)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        """Wait for a fit that is still running, unless the user pressed Ctrl-C."""
        if self._learner:
            try:
                self._learner.collect(wait=kind is not KeyboardInterrupt)
            finally:
                self._learner.stop()
