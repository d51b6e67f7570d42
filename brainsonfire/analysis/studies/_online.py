"""The online experiment: does a model from the pads work in the air, and beat watching?"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from scipy import stats

from brainsonfire.analysis.studies._exclusions import COMPARED, LeftOut, choose_songs
from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._statistics import ratio_interval
from brainsonfire.decoding.classifiers import SIGNIFICANCE
from brainsonfire.outcome import Interval
from brainsonfire.sessions import Block

CARRIES_OVER_SHARE = 0.8
"""A model carries over if its hit rate in the air is at least this share of that on the pads.
Below it, air drumming would need a calibration of its own."""


@dataclass(frozen=True)
class Totals:
    """The counts of one condition, summed over its songs."""

    strokes: int
    hits: int
    """The strokes that the decoder hit."""
    notes: int
    notes_hit: int


class CarriesOver(StrEnum):
    """Whether a model from the pads works in the air."""

    YES = "yes"
    NO = "no"
    NOT_SURE = "not sure"
    NOT_SHOWN_ON_PADS = "not shown on the pads"
    """The model was not shown to work on the pads, so there may be nothing to carry over."""


@dataclass(frozen=True)
class CarryOver:
    """The hit rate in the air divided by the hit rate on the pads."""

    ratio: float
    interval: Interval
    answer: CarriesOver


@dataclass(frozen=True)
class OnlineAnswer:
    """What the online experiment found for one session."""

    conditions: dict[str, Totals]
    """For those of `real`, `air` and `observe` that have a song that counts. May be empty."""
    carry_over: CarryOver | None
    """None unless there were hits on the pads and strokes in the air."""
    p_against_watching: dict[str, float]
    """For `real` and `air`: Fisher's one-sided test that more notes were hit than by watching."""
    songs: list[LiveSong] = field(default_factory=list)
    """The songs that count."""
    left_out: list[LeftOut] = field(default_factory=list)

    @property
    def model(self) -> str | None:
        """The name of the one model that played the songs that count."""
        return self.songs[0].setup.model if self.songs else None


def online_answer(
    songs: Sequence[LiveSong], set_aside: Sequence[Block] = ()
) -> OnlineAnswer | None:
    """Compare the conditions. None if no song was played by EEG as a step of a protocol.

    `set_aside` are the session's blocks that were set aside, which are only listed.
    """
    if all(song.step is None for song in songs):
        return None
    counted, left_out = choose_songs(songs, set_aside)
    played = {name: [song for song in counted if song.condition == name] for name in COMPARED}
    totals = {name: _totals(of_condition) for name, of_condition in played.items() if of_condition}
    drumming: list[str] = [name for name in ("real", "air") if name in totals]
    p_against_watching = {
        name: _p_more_notes_hit(totals[name], totals["observe"])
        for name in drumming
        if "observe" in totals
    }
    # Watching is the stricter control, as it also has whatever the screen evokes.
    p_values = p_against_watching or {name: _p_against_chance(played[name]) for name in drumming}
    works = {name for name, p in p_values.items() if p < SIGNIFICANCE}
    carry_over = _carry_over(totals.get("real"), totals.get("air"), works)
    return OnlineAnswer(totals, carry_over, p_against_watching, counted, left_out)


def _totals(songs: Sequence[LiveSong]) -> Totals:
    outcomes = [song.outcome for song in songs if song.outcome]
    return Totals(
        strokes=sum(outcome.movements for outcome in outcomes),
        hits=sum(outcome.hits for outcome in outcomes),
        notes=sum(song.notes for song in songs),
        notes_hit=sum(song.notes_hit for song in songs),
    )


def _carry_over(real: Totals | None, air: Totals | None, works: set[str]) -> CarryOver | None:
    """`works` names the conditions in which the model beat its control."""
    if not (real and air and real.hits and air.strokes):
        return None
    interval = ratio_interval(air.hits, air.strokes, real.hits, real.strokes)
    if "real" not in works:
        answer = CarriesOver.NOT_SHOWN_ON_PADS
    elif interval.high < CARRIES_OVER_SHARE:
        answer = CarriesOver.NO
    elif interval.low >= CARRIES_OVER_SHARE and "air" in works:
        answer = CarriesOver.YES
    else:
        answer = CarriesOver.NOT_SURE
    return CarryOver(air.hits / air.strokes / (real.hits / real.strokes), interval, answer)


def _p_more_notes_hit(playing: Totals, watching: Totals) -> float:
    table = [[totals.notes_hit, totals.notes - totals.notes_hit] for totals in (playing, watching)]
    return float(stats.fisher_exact(table, "greater").pvalue)


def _p_against_chance(songs: Sequence[LiveSong]) -> float:
    """The songs' tests against chance as one: the smallest p, with Bonferroni's correction."""
    each = [song.chance.p for song in songs if song.chance]
    return min(1.0, min(each) * len(each)) if each else 1.0
