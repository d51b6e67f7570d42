"""Someone whose EEG is decoded, and the decoder, model and learner that are theirs."""

from typing import Generic, Self

from brainsonfire._base import Say
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.flows.live import DecoderProcess, MarkerSender
from brainsonfire.flows.players._learner import Learner, Model
from brainsonfire.flows.players._open_player import OpenPlayer, Task
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording
from brainsonfire.game import SongClock
from brainsonfire.sessions import MANIFEST, remember_session
from brainsonfire.ui import Side


class DecodedPlayer(OpenPlayer, Generic[Model]):
    """The model changes only here, between songs, and for the decoder and the recorder at once."""

    KIND: type[Model]
    """The kind of model that learning gives this player."""

    def __init__(
        self,
        player: Player,
        decoder: DecoderProcess,
        model: Model,
        say: Say,
        *,
        markers: MarkerSender | None,
        recording: OpenRecording | None,
    ) -> None:
        name = player.participant or model.participant
        if player.record and recording:
            name = recording.session.participant
        simulated = model.simulated or bool(recording and recording.recorder.source.simulated)
        super().__init__(
            player, decoder, name=name, markers=markers, recording=recording, simulated=simulated
        )
        self._decoder = decoder
        self._learner: Learner[Model] | None = None
        if player.record and player.settings.decoder.learn:
            self._learner = Learner(player.record, say, self.KIND, player.config)
            if (model.folder / MANIFEST).exists():  # so that it is found again on a later day
                remember_session(model.folder, model.participant)
        self._use(model)

    @property
    def decoder_name(self) -> str:
        return self.model.name

    def _use(self, model: Model) -> None:
        self.model = model
        self._decoder.use_model(model.content, model.in_words(), model.signals)

    def side(
        self, chart: Chart, clock: SongClock, settings: Settings, task: Task | None = None
    ) -> Side:
        self._take_learned_model()
        return super().side(self._playable(chart), clock, settings, task)

    def _playable(self, chart: Chart) -> Chart:
        """The chart as today's model can play it."""
        return chart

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
