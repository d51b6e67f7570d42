"""Reading songs' cards away from the drawing thread: one can take ten frames."""

from concurrent.futures import Future, ThreadPoolExecutor

from brainsonfire._base import now
from brainsonfire.charts import Listing
from brainsonfire.ui.screens._song_card import LoadChart, SongCard

_REST_SECONDS = 0.12  # songs that are only scrolled past are never read


class CardReader:
    """Works inside its `with` block, and leaves no thread running after it."""

    def __init__(self, load: LoadChart) -> None:
        self._load = load
        self._song: Listing | None = None
        self._wanted_since = 0.0
        self._reading: Future[SongCard] | None = None

    def __enter__(self) -> None:
        self._worker = ThreadPoolExecutor(1, "song card")

    def __exit__(self, *_: object) -> None:
        self._worker.shutdown(cancel_futures=True)
        self._reading = None  # the players or their scores may change before the next block

    def card_of(self, song: Listing, wait: bool) -> SongCard | None:
        """None until it has been read, so ask at every frame, or else `wait` for it."""
        if song != self._song:
            if self._reading:
                self._reading.cancel()
            self._song, self._wanted_since, self._reading = song, now(), None
        if not self._reading and (wait or now() - self._wanted_since > _REST_SECONDS):
            self._reading = self._worker.submit(SongCard, song, self._load)
        if self._reading and (wait or self._reading.done()):
            return self._reading.result()
        return None
