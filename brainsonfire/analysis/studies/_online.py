"""The online experiment: does a model from the pads work in the air, and beat watching?"""

from collections.abc import Sequence
from dataclasses import dataclass

from scipy import stats

from brainsonfire.analysis.studies._live import LiveSong
from brainsonfire.analysis.studies._statistics import CONFIDENCE, Interval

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


@dataclass(frozen=True)
class CarryOver:
    """The hit rate in the air divided by the hit rate on the pads."""

    ratio: float
    interval: Interval


@dataclass(frozen=True)
class OnlineAnswer:
    """What the online experiment found for one session."""

    conditions: dict[str, Totals]
    """For those of `real`, `air` and `observe` that were played."""
    carry_over: CarryOver | None
    """None unless there were hits on the pads and strokes in the air."""
    p_against_watching: dict[str, float]
    """For `real` and `air`: Fisher's one-sided test that more notes were hit than by watching."""


def online_answer(songs: Sequence[LiveSong]) -> OnlineAnswer | None:
    """Compare the conditions. None if no song counts.

    A song counts if its true strokes are known, it had no timing assist, and its model was
    trained on nothing but real drumming.
    """
    fair = [s for s in songs if not s.setup.assisted and s.setup.trained_on in ([], ["real"])]
    totals = {
        condition: _totals(played)
        for condition in ("real", "air", "observe")
        if (played := [song for song in fair if song.condition == condition and song.score])
    }
    if not totals:
        return None
    p_against_watching: dict[str, float] = {
        condition: _p_more_notes_hit(totals[condition], totals["observe"])
        for condition in ("real", "air")
        if condition in totals and "observe" in totals
    }
    carry_over = _carry_over(totals.get("real"), totals.get("air"))
    return OnlineAnswer(totals, carry_over, p_against_watching)


def _totals(songs: Sequence[LiveSong]) -> Totals:
    scores = [song.score for song in songs if song.score]
    return Totals(
        strokes=sum(score.strokes for score in scores),
        hits=sum(score.hits for score in scores),
        notes=sum(song.notes for song in songs),
        notes_hit=sum(song.notes_hit for song in songs),
    )


def _carry_over(real: Totals | None, air: Totals | None) -> CarryOver | None:
    if not (real and air and real.hits and air.strokes):
        return None
    risk = stats.contingency.relative_risk(air.hits, air.strokes, real.hits, real.strokes)
    edges = risk.confidence_interval(CONFIDENCE) if air.hits else (0.0, 0.0)
    ratio = air.hits / air.strokes / (real.hits / real.strokes)
    return CarryOver(ratio, Interval(*map(float, edges)))


def _p_more_notes_hit(playing: Totals, watching: Totals) -> float:
    table = [[totals.notes_hit, totals.notes - totals.notes_hit] for totals in (playing, watching)]
    return float(stats.fisher_exact(table, "greater").pvalue)
