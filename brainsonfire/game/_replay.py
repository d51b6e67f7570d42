"""A play as it is stored: all that is needed to score and show it again."""

from typing import Annotated, NamedTuple, Self

from pydantic import Field, model_validator

from brainsonfire._base import Document, Part, limits
from brainsonfire.charts import Note
from brainsonfire.config import Signals
from brainsonfire.events import Hit, InputKind, Lane
from brainsonfire.game._judge import Tally, judge
from brainsonfire.game._long_judge import LongJudge, judge_long_notes
from brainsonfire.steering import Lean, LongNote

_Time = Annotated[float, Field(ge=-2 * limits.SONG_SECONDS, le=2 * limits.SONG_SECONDS)]
_Length = Annotated[float, Field(ge=0, le=limits.SONG_SECONDS)]
_LogOdds = Annotated[float, Field(ge=-limits.LEAN, le=limits.LEAN)]


class PlayedBy(Part):
    """How a song was played. Scores are compared only where all of this is the same."""

    input: str
    assisted: bool
    signals: Signals | None = None
    """What the decoder's model listened to. None without a decoder, or if it did not say."""

    @model_validator(mode="after")
    def _earlier_models_took_all_signals(self) -> Self:
        """Versions 1 and 2 have no `signals`."""
        if self.input == InputKind.EEG and self.signals is None:
            self.signals = "all"
        return self


class PlaySummary(NamedTuple):
    """One player's result. The field names are the keys of `bof play --json`, and must stay."""

    song: str
    difficulty: str
    notes: int
    hits: int
    strays: int
    score: int
    best_streak: int
    input: str
    player: str
    assisted: bool
    signals: Signals | None
    simulated: bool
    finished: bool


class Replay(Document, PlayedBy):
    """The notes and the hits or leans of one play, in song time, from which its score follows."""

    KIND = "replay"
    VERSION = 4

    song: str
    artist: str
    difficulty: str
    song_path: str
    played_at: str
    simulated: bool
    finished: bool
    hit_window_ms: float = Field(gt=0)
    notes: list[tuple[_Time, Lane]] = Field(min_length=1, max_length=limits.CHART_NOTES)
    hits: list[tuple[_Time, Lane]]
    long_notes: list[tuple[_Time, Lane, _Length]] = Field(default=[], max_length=limits.CHART_NOTES)
    """Empty in the drum game. Where there are any, `notes` holds their starts."""
    leans: list[tuple[_Time, _LogOdds]] = Field(default=[])
    banner: str = ""
    """What the screen said of a play that was not live, such as whose recording it was."""

    practice_from: _Time | None = None
    """Where the song was started, if it was practised from a section."""

    player: str = ""
    """A participant's code, or which of two players it is."""
    opponent: "Replay | None" = None
    """The second player's part in a duel."""

    def players(self) -> list["Replay"]:
        return [self, self.opponent] if self.opponent else [self]

    def winner(self) -> int | None:
        """The index of a duel's winner in `players()`. None for a draw, or if it is no duel."""
        scores = [player.tally().score for player in self.players()]
        return None if min(scores) == max(scores) else scores.index(max(scores))

    @property
    def is_live(self) -> bool:
        """Whether a person played there and then, and no simulator or recording."""
        return not (self.simulated or self.banner)

    @property
    def is_progress(self) -> bool:
        """Whether it is a whole song that a person played by thought."""
        by_thought = self.input == InputKind.IMAGERY and bool(self.long_notes)
        return by_thought and self.is_live and self.finished and self.practice_from is None

    def judged_long_notes(self) -> LongJudge:
        notes = sorted(LongNote(*note) for note in self.long_notes)
        return judge_long_notes(notes, (Lean(*lean) for lean in self.leans))

    def tally(self) -> Tally:
        if self.long_notes:
            return self.judged_long_notes().tally
        notes = sorted(Note(*note) for note in self.notes)
        return judge(notes, (Hit(*hit) for hit in self.hits), self.hit_window_ms / 1000)

    def summary(self) -> PlaySummary:
        """This player's result. In a duel, the second player's is `opponent.summary()`."""
        tally = self.tally()
        return PlaySummary(
            song=self.song,
            difficulty=self.difficulty,
            notes=tally.notes,
            hits=tally.hits,
            strays=tally.strays,
            score=tally.score,
            best_streak=tally.best_streak,
            input=self.input,
            player=self.player,
            assisted=self.assisted,
            signals=self.signals,
            simulated=self.simulated,
            finished=self.finished,
        )
