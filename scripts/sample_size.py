"""How many people and songs the online experiment needs: `python scripts/sample_size.py`.

It simulates counts of hits, not EEG, and puts them through the report's own test for a group.
The constants below are assumptions, not measurements. Replace them with a pilot's figures.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from brainsonfire._base import Bools, Floats
from brainsonfire.analysis.studies import CARRIES_OVER_SHARE, sign_flip_p
from brainsonfire.decoding.classifiers import SIGNIFICANCE

NOTES_A_SONG = 64  # the mean of the online protocol's two songs; every note is taken to be struck
WATCHING_RATE = 0.05  # the share of notes that false alarms hit
# Standard deviations, in log-odds of a hit. Near a rate of 50%, 0.1 is 2.5 percentage points.
PERSON_SD = 0.8  # how well a person can be decoded at all
CONDITION_SD = 0.3  # how much better or worse one condition suits that person
SONG_SD = 0.3  # from song to song, beyond the binomial's own scatter

PEOPLE = (7, 10, 12, 18, 24, 36)
SONGS = (2, 4)
"""For each condition. The online protocol has two."""
EXPERIMENTS = 2000  # gives a share to within about 2 percentage points
_BATCHES = 10  # keeps the memory small
RESAMPLES = 999  # fewer than the report's, for speed; the test stays valid


class Scenario(NamedTuple):
    """The true state of the world, as mean hit rates over all people."""

    question: str
    """`watching` for whether the air beats it, or `carry-over`."""
    pads: float
    air: float


SCENARIOS = (
    Scenario("watching", 0.6, 0.15),
    Scenario("watching", 0.6, WATCHING_RATE),  # no effect
    Scenario("carry-over", 0.6, 0.6),
    Scenario("carry-over", 0.6, 0.54),
    Scenario("carry-over", 0.6, 0.6 * CARRIES_OVER_SHARE),  # no effect: just on the border
)


def log_odds_for(mean_rate: float) -> float:
    """The central log-odds at which the rate, averaged over people and songs, is `mean_rate`."""
    points, weights = np.polynomial.hermite_e.hermegauss(31)
    spread = np.sqrt(PERSON_SD**2 + CONDITION_SD**2 + SONG_SD**2)
    centres = np.linspace(-8, 8, 1601)
    means = expit(centres[:, None] + spread * points) @ weights / weights.sum()
    return float(np.interp(mean_rate, means, centres))


def hit_rates(mean_rate: float, ability: Floats, songs: int, rng: np.random.Generator) -> Floats:
    """One condition's observed rates. They and `ability` have the shape (experiments, people)."""
    own = log_odds_for(mean_rate) + ability + rng.normal(0, CONDITION_SD, ability.shape)
    chances = expit(own + rng.normal(0, SONG_SD, (songs, *ability.shape)))
    return np.asarray(rng.binomial(NOTES_A_SONG, chances).mean(axis=0) / NOTES_A_SONG)


def is_significant(differences: Floats) -> Bools:
    """For each experiment, whether its people's differences are above zero."""
    p_values = [sign_flip_p(batch, RESAMPLES) for batch in np.array_split(differences, _BATCHES)]
    return np.concatenate(p_values) < SIGNIFICANCE


def share_of_yes(scenario: Scenario, people: int, songs: int) -> float:
    """The share of simulated experiments in which the report would answer "Yes"."""
    rng = np.random.default_rng([people, songs])
    ability = rng.normal(0, PERSON_SD, (EXPERIMENTS, people))
    pads, air, watching = (
        hit_rates(rate, ability, songs, rng)
        for rate in (scenario.pads, scenario.air, WATCHING_RATE)
    )
    yes = is_significant(air - watching)
    if scenario.question == "carry-over":
        yes &= is_significant(air - CARRIES_OVER_SHARE * pads)
    return float(yes.mean())


def main() -> None:
    print("| Question | True hit rates | Songs |", " | ".join(f"{n} people" for n in PEOPLE), "|")
    print("|---" * (3 + len(PEOPLE)) + "|")
    for scenario in SCENARIOS:
        truth = f"{scenario.air:.0%} in the air, " + (
            f"{WATCHING_RATE:.0%} watching"
            if scenario.question == "watching"
            else f"{scenario.pads:.0%} on the pads"
        )
        for songs in SONGS:
            shares = " | ".join(f"{share_of_yes(scenario, n, songs):.0%}" for n in PEOPLE)
            print(f"| {scenario.question} | {truth} | {songs} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
