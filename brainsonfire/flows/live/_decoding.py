"""The one live loop, which joins a source of EEG, a decoder and the game's protocol."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from brainsonfire._base import Say
from brainsonfire.config import Settings
from brainsonfire.decoding import FittedModel
from brainsonfire.decoding.imagery import ImageryModel
from brainsonfire.eeg import LiveClock
from brainsonfire.eeg.lsl import Chunk, LslSource
from brainsonfire.errors import BofError
from brainsonfire.flows.live._lean_stream import LeanStream
from brainsonfire.flows.live._model_choice import ModelFile
from brainsonfire.flows.live._stream_decoder import GameState, StreamDecoder
from brainsonfire.flows.live._stroke_stream import StrokeStream
from brainsonfire.protocol import DecoderMessage, GameConnection, parse_address


class LiveDecoding:
    def __init__(self, decoder: StreamDecoder, source: LslSource, say: Say, is_child: bool) -> None:
        self._decoder, self._source, self._say = decoder, source, say
        self._is_child = is_child
        """Only the game that started this process may name files for it to read and write."""
        self._clock = LiveClock(source.sfreq)
        self._last_stamp = 0.0
        self._said: str | None = None
        self.game = GameState()

    def run(self, send: Callable[[DecoderMessage], None]) -> None:
        self._say(f"Decoding '{self._source.name}'. Ctrl-C stops.")
        for line in self._decoder.introduction():
            self._say(line)
        while not self.game.failure:
            for message in self._step():
                if self._source.simulated:
                    message["simulated"] = True
                send(message)

    def _step(self) -> Iterator[DecoderMessage]:
        """Wait for the samples that complete a frame, and give what comes of them."""
        chunk = self._source.pull(self._decoder.samples_wanted)
        if (problem := self._source.problem()) != self._said:
            self._say(problem or "The stream is back.")
            self._said = problem
        if chunk:
            self._follow(chunk)
            as_recorded = chunk._replace(samples=np.asarray(chunk.samples, np.float32))
            yield from self._decoder.decode(as_recorded, self._clock.start, self.game)
        else:
            yield self._decoder.without_samples()

    def _follow(self, chunk: Chunk) -> None:
        """Place the chunk in time. After a gap, or on the game's order, decoding starts afresh."""
        step = chunk.stamps[0] - (self._last_stamp or chunk.stamps[0])
        afresh, keep_alignment = step > self._source.gap_seconds, True
        if self._is_child and self.game.orders:
            order = self.game.orders.pop()
            if order["event"] == "restart":  # a replay goes back to its first sample
                afresh, keep_alignment = True, False
            else:
                afresh |= self._decoder.begin_song(Path(order["session"]), Path(order["block"]))
        if afresh:
            self._decoder.start_afresh(keep_alignment)
            self._clock = LiveClock(self._source.sfreq)
        self._last_stamp = chunk.stamps[-1]
        self._clock.add(chunk.stamps, chunk.arrival)


def decode_live(
    model: FittedModel | ImageryModel | ModelFile,
    to: str | Callable[[DecoderMessage], None],
    assist: bool,
    settings: Settings,
    say: Say,
    child: bool = False,
    name: str = "",
) -> None:
    """Decode the stream into the game at HOST:PORT until that ends, or into a function for good.

    A `ModelFile` is that of a model which is still being trained. `name` is what a game that
    records calls this decoder.
    """
    address = parse_address(to) if isinstance(to, str) else None
    with threadpool_limits(1), closing(LslSource(settings.eeg)) as source:
        if address and (late := source.too_late()):
            raise BofError(late)
        for remark in source.remarks:
            say(remark)
        while isinstance(model, ModelFile):
            source.pull(round(source.sfreq / 50))  # the time passes, and no backlog builds up
            model = model.load() if model.path.exists() else model
        delay = settings.eeg.amplifier_delay_ms / 1000
        decoder = (
            LeanStream(model, source, say, delay)
            if isinstance(model, ImageryModel)
            else StrokeStream(model, source, say, delay, assist)
        )
        live = LiveDecoding(decoder, source, say, is_child=child)
        if address:
            with GameConnection(*address, settings.socket.token, name or "bof decode") as game:
                _play(live, game)
            say("The game has gone, so the decoder stops.")
        elif callable(to):
            live.run(to)


def _play(live: LiveDecoding, game: GameConnection) -> None:
    listening = threading.Thread(target=live.game.listen, args=[game], daemon=True)
    listening.start()
    with suppress(ConnectionError):
        live.run(game.send)
    listening.join(1)  # the game may have said why
    if isinstance(live.game.failure, BofError):
        raise live.game.failure
