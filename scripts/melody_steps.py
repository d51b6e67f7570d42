"""How often the melody steps the right way, and how soon: the table in docs/melody.md.

Each person is calibrated as `bof melody` does it, and then each later trial is one step.
"""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from decoding_benchmark.physionet import read_runs

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.recipes import rhythm_channels
from brainsonfire.decoding.signal import FAST_RATE_HZ, through_frontend
from brainsonfire.eeg import Movement, Recording, Role, names
from brainsonfire.events import Lane
from brainsonfire.flows.melody import (
    SETTLING_SECONDS,
    Forecast,
    PaperScorer,
    RhythmScorer,
    SteppingRule,
    seconds_covered,
    unseen_scores,
)
from brainsonfire.simulation import SimulatedPerson, simulate_toes

SIMULATED_PEOPLE, FEET_PEOPLE = range(1, 9), range(1, 4)
SIMULATED_SECONDS, SIMULATED_STEPS, SIMULATED_RATE_HZ = 10, 20, 128
FEET_RUNS, FEET_SECONDS = (5, 9, 13), 4
BACK_OF_THE_HEAD = "O1", "Oz", "O2", "PO7", "PO3", "POz", "PO4", "PO8"


class Trial(NamedTuple):
    recording: Recording
    start: float
    moved: bool


class Step(NamedTuple):
    right: bool
    sure: bool
    seconds: float


def simulated_trials(responds: bool, person: int, n_calibration: int) -> list[Trial]:
    rng = np.random.default_rng(person)
    moved = np.concatenate([rng.permutation(n) % 2 == 1 for n in (n_calibration, SIMULATED_STEPS)])
    starts = SIMULATED_SECONDS * np.arange(1, len(moved) + 1)
    moves = [Movement(start, Lane.RIGHT, SIMULATED_SECONDS) for start in starts[moved]]
    seconds = starts[-1] + SIMULATED_SECONDS + 1
    who = SimulatedPerson(person=person, brain_responds=responds)
    recording = simulate_toes(moves, seconds, who, person, SIMULATED_RATE_HZ)
    return [Trial(recording, start, own) for start, own in zip(starts, moved)]


def feet_trials(folder: Path, person: int) -> Iterator[Trial]:
    """Each movement of the feet, and the rest before it."""
    for recording in read_runs(folder, person, FEET_RUNS):
        for movement in recording.movements:
            if movement.lane == Lane.RIGHT and movement.time >= FEET_SECONDS:
                yield Trial(recording, movement.time - FEET_SECONDS, False)
                yield Trial(recording, movement.time, True)


def cut(trials: Sequence[Trial], channels: Sequence[str], seconds: float) -> list[Floats]:
    recordings = {id(trial.recording): trial.recording for trial in trials}
    fast = {key: through_frontend(own, channels) for key, own in recordings.items()}
    length = round(seconds * FAST_RATE_HZ)
    return [fast[id(t.recording)][round(t.start * FAST_RATE_HZ) :][:length] for t in trials]


def play(
    by_paper: bool, trials: list[Floats], moved: Bools, n_calibration: int
) -> tuple[Forecast, list[Step]]:
    kind = PaperScorer if by_paper else RhythmScorer
    known, labels = trials[:n_calibration], moved[:n_calibration]
    unseen = unseen_scores(kind, known, labels)
    scorer, rule, steps = kind().fit(known, labels), SteppingRule.learn(unseen, labels), []
    for trial, truth in zip(trials[n_calibration:], moved[n_calibration:]):
        scores = list(scorer.scores(trial))
        counts = () if by_paper else range(1, len(scores) + 1)
        enough = next((count for count in counts if rule.is_sure(scores[:count])), None)
        if enough:
            up, seconds = (
                rule.evidence(scores[:enough]) > 0,
                SETTLING_SECONDS + seconds_covered(enough),
            )
        else:
            up, seconds = bool(np.mean(scores) > 0), len(trial) / FAST_RATE_HZ
        steps.append(Step(up == truth, bool(enough), seconds))
    return Forecast.of(unseen, labels), steps


def measure(
    name: str, people: Iterable[list[Trial]], n_calibration: int, seconds: float, control: bool
) -> None:
    """Print a row for each method. `control` adds one from the back of the head."""
    results: dict[str, list[tuple[Forecast, list[Step]]]] = {}
    for trials in people:
        methods = {
            "`rhythms`": rhythm_channels(names(trials[0].recording.channels, Role.EEG)),
            "`rhythms`, four electrodes": list(MU_CHANNELS),
            "`paper`": list(MU_CHANNELS),
        } | ({"`rhythms`, back of the head": list(BACK_OF_THE_HEAD)} if control else {})
        moved = np.array([trial.moved for trial in trials])
        for method, channels in methods.items():
            played = play(method == "`paper`", cut(trials, channels, seconds), moved, n_calibration)
            results.setdefault(method, []).append(played)
    for method, own in results.items():
        right, sure, taken = np.array([step for _, steps in own for step in steps]).T
        early = f"{sure.mean():.0%}" + (f" ({right[sure > 0].mean():.0%})" if sure.any() else "")
        good = sum(not forecast.is_poor for forecast, _ in own)
        cells = name, method, f"{right.mean():.0%}", f"{taken.mean():.1f}", early, good
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=12, help="calibration trials")
    parser.add_argument("--data", type=Path, help="a folder with PhysioNet's runs, to use those")
    options = parser.parse_args()
    print(
        "| EEG | Method | Right steps | Seconds a step | Sure (right of those) | Good forecasts |"
    )
    if options.data:
        people = (list(feet_trials(options.data, person)) for person in FEET_PEOPLE)
        measure("PhysioNet's feet", people, options.trials, FEET_SECONDS, control=True)
        return
    for name, responds in (("Simulated", True), ("Simulated, no effect", False)):
        people = (simulated_trials(responds, person, options.trials) for person in SIMULATED_PEOPLE)
        measure(name, people, options.trials, SIMULATED_SECONDS, control=False)


if __name__ == "__main__":
    main()
