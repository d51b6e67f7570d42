"""A play as it is stored: all that is needed to score and show it again."""

from typing import Annotated, Any

from pydantic import Field

from brainsonfire._base import Document, limits
from brainsonfire.charts import Note
from brainsonfire.events import Hit, Lane
from brainsonfire.game._judge import Tally, judge

_Time = Annotated[float, Field(ge=-2 * limits.SONG_SECONDS, le=2 * limits.SONG_SECONDS)]


class Replay(Document):
    KIND = "replay"

    song: str
    artist: str
    difficulty: str
    song_path: str
    played_at: str
    input: str
    assisted: bool
    simulated: bool
    finished: bool
    hit_window_ms: float = Field(gt=0)
    notes: list[tuple[_Time, Lane]] = Field(min_length=1, max_length=limits.CHART_NOTES)
    hits: list[tuple[_Time, Lane]]

    def tally(self) -> Tally:
        notes = sorted(Note(*note) for note in self.notes)
        return judge(notes, (Hit(*hit) for hit in self.hits), self.hit_window_ms / 1000)

    def summary(self) -> dict[str, Any]:
        tally = self.tally()
        return {
            "song": self.song,
            "difficulty": self.difficulty,
            "notes": tally.notes,
            "hits": tally.hits,
            "strays": tally.strays,
            "score": tally.score,
            "best_streak": tally.best_streak,
            "input": self.input,
            "assisted": self.assisted,
            "simulated": self.simulated,
            "finished": self.finished,
        }
