"""Someone whose EEG is decoded by another program, which plays over the socket."""

from dataclasses import replace

from brainsonfire._base import now
from brainsonfire.charts import Chart
from brainsonfire.config import Settings
from brainsonfire.events import Hit, Lane
from brainsonfire.flows.live import MarkerSender, OutsideDecoder
from brainsonfire.flows.players._open_player import OpenPlayer, Task
from brainsonfire.flows.players._play_recorder import StrokeRecorder, drumming_task, truth_of
from brainsonfire.flows.players._player import Player
from brainsonfire.flows.players._recording import OpenRecording, SongRecorder
from brainsonfire.game import SongClock
from brainsonfire.inputs import Cue, DecoderResult, Input, Listener
from brainsonfire.protocol import DecoderMessage, finite
from brainsonfire.sessions import Live, SteeredBy
from brainsonfire.steering import Lean
from brainsonfire.ui import Side


class OutsideDecisionRecorder(StrokeRecorder):
    """Records a drum song, with each decision that the game took from the socket."""

    def __init__(
        self,
        recording: OpenRecording,
        task: Task,
        decoder: OutsideDecoder,
        hands: Input | None,
        tolerance_seconds: float,
    ) -> None:
        live = Live.model_validate(
            {
                "truth": truth_of(task, hands, recording),
                "model": decoder.decoder_name,
                "outside": True,
                "participant": "",
                "trained_on": [],
                "predicted": {},
                "tolerance_seconds": tolerance_seconds,
                "assisted": decoder.assisted,
                "signals": "all",
            }
        )
        super().__init__(recording, task, live, hands, predicted=None)
        self._decoder = decoder
        self._sensitivity: int | None = None
        decoder.on_decision, decoder.on_lean = self._log_decision, None

    def _log_decision(self, hit: Hit, arrival: float, message: DecoderMessage) -> None:
        p = finite(message.get("p"))
        self.log(
            "decision",
            hit.time,
            lane=hit.lane,
            delay=round(arrival - hit.time, 5),
            p=1.0 if p is None else min(1.0, max(0.0, p)),
            model=message.get("name", ""),
            sensitivity=self._sensitivity or 0,
        )

    def step_taken(self) -> None:
        super().step_taken()
        _update_block(self, self._decoder)
        sensitivity = self._decoder.decoder.sensitivity if self._decoder.decoder else 0
        if self.writer and sensitivity != self._sensitivity:
            self._sensitivity = sensitivity
            self.log("tuning", now(), sample=0, sensitivity=sensitivity, notes=[])


class OutsideLeanRecorder(SongRecorder):
    """Records a song of long notes, with each lean that the game took from the socket."""

    def __init__(self, recording: OpenRecording, task: Task, decoder: OutsideDecoder) -> None:
        super().__init__(recording, task)
        self._decoder, self._has_leaned = decoder, False
        decoder.on_decision, decoder.on_lean = None, self._log_lean

    def song_started(self, cue: Cue) -> None:
        name = self._decoder.decoder_name
        self.steered_by = SteeredBy(model=name, outside=True, participant="", signals="all")
        super().song_started(cue)

    def _log_lean(self, lean: Lean) -> None:
        self._has_leaned |= self.writer is not None
        self.log("lean", lean.time, log_odds=lean.log_odds)

    def hit_played(self, hit: Hit) -> None:
        """A hit is no true stroke here. As in the game, it is a lean until a real one has come."""
        if not self._has_leaned:
            self.log("lean", hit.time, log_odds=1.0 if hit.lane == Lane.RIGHT else -1.0)

    def step_taken(self) -> None:
        super().step_taken()
        _update_block(self, self._decoder)


def _update_block(recorder: SongRecorder, decoder: OutsideDecoder) -> None:
    """Store the decoder's name, and that it is assisted. It may say either after the start."""
    block = recorder.writer and recorder.writer.block
    if not (block and (played_by := block.live or block.steered_by)):
        return
    has_changed = played_by.model != decoder.decoder_name
    played_by.model = decoder.decoder_name
    if block.live and decoder.assisted and not block.live.assisted:
        block.live.assisted = has_changed = True
    if has_changed:
        recorder.save_block()


class OutsidePlayer(OpenPlayer):
    """Their decoder is recorded and scored as the game's own is, but nothing is learned for it."""

    def __init__(
        self,
        player: Player,
        decoder: OutsideDecoder,
        *,
        hands: Input | None,
        markers: MarkerSender | None,
        recording: OpenRecording | None,
    ) -> None:
        """`hands` give the true strokes. The player's `command`, if any, is started here."""
        name = recording.session.participant if recording and player.record else player.participant
        stream = recording.recorder.source if recording else None
        simulated = bool(stream and stream.simulated)
        super().__init__(
            player, decoder, name=name, markers=markers, recording=recording, simulated=simulated
        )
        self.usual_task = drumming_task(player, hands, recording)
        self._decoder, self._hands = decoder, hands
        self._has_long_notes = False
        self._song: SongRecorder | None = None
        if player.command:
            stream_name = stream.name if stream else player.settings.eeg.stream
            decoder.start_program(player.command, stream_name, player.record)

    @property
    def decoder_name(self) -> str:
        return self._decoder.decoder_name

    def side(
        self, chart: Chart, clock: SongClock, settings: Settings, task: Task | None = None
    ) -> Side:
        self._has_long_notes = bool(chart.long_notes)
        if self._has_long_notes:
            task = task or Task("imagined")
        return super().side(chart, clock, settings, task)

    def _listeners(self, task: Task) -> list[Listener]:
        if self.recording and self._has_long_notes:
            self._song = OutsideLeanRecorder(self.recording, task, self._decoder)
        elif self.recording:
            tolerance = self.player.settings.decoder.tolerance_ms / 1000
            self._song = OutsideDecisionRecorder(
                self.recording, task, self._decoder, self._hands, tolerance
            )
        return [listener for listener in (self._hands, self._song) if listener]

    def finish_song(self) -> DecoderResult | None:
        result = self._song.result() if isinstance(self._song, StrokeRecorder) else None
        return result and replace(result, name=self._decoder.decoder_name)
