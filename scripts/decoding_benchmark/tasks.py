"""Running one task for one person: train, then score on what the model has not seen."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from brainsonfire.analysis.studies import analyse_erd, analyse_melody
from brainsonfire.config import DecoderSettings, load_defaults
from brainsonfire.decoding.classifiers import MU_CHANNELS
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.outcome import Outcome
from decoding_benchmark.conditions import CONDITIONS
from decoding_benchmark.drummer import Drummer, Take
from decoding_benchmark.headsets import electrodes_of
from decoding_benchmark.physionet import read_runs
from decoding_benchmark.results import Result
from decoding_benchmark.scoring import play
from decoding_benchmark.trials import BACK_OF_THE_HEAD, unseen_run_accuracy

# The rule for drumming. It is set here, so that new defaults do not move the yardstick.
TOLERANCE_SECONDS, DEADLINE_SECONDS, FALSE_ALARMS_PER_MIN = 0.125, 0.2, 4

# The files mark the cue, not the movement, so the rule for real fists is looser in time.
REACTION_SECONDS = 0.75
FIST_TOLERANCE_SECONDS, FIST_DEADLINE_SECONDS, FIST_FALSE_ALARMS_PER_MIN = 0.75, 1.0, 2
FIST_RUNS = (3, 7, 11)
FEET_RUNS = {"real": (5, 9, 13), "imagined": (6, 10, 14)}


class Options(NamedTuple):
    folder: Path | None
    recipe: str
    signals: str
    headsets: Sequence[str]
    assist: bool
    size: float
    seed: int

    def decoder(self, tolerance_seconds: float, false_alarms_per_min: float) -> DecoderSettings:
        settings = load_defaults().changed(
            "decoder",
            recipe=self.recipe,
            signals=self.signals,
            tolerance_ms=1000 * tolerance_seconds,
            false_alarms_per_min=false_alarms_per_min,
        )
        return settings.decoder


def drumming(task: str, person: int, options: Options) -> Iterator[Result]:
    """A semi-synthetic task. One model for each headset is scored on all the task's tests."""
    condition = CONDITIONS[task]
    settings = options.decoder(TOLERANCE_SECONDS, FALSE_ALARMS_PER_MIN)
    drummer = Drummer(options.folder, person, condition, options.size, options.seed)
    wirings = {headset: electrodes_of(headset, drummer.cap) for headset in options.headsets}
    for headset, electrodes in wirings.items():
        calibration = prepare(drummer.calibration(electrodes), settings)
        training = fit_model(calibration, settings, with_curve=False)
        accuracy = {"trial_accuracy": training.verdict.trial_accuracy}
        yield Result(person, "calibration", None, accuracy, headset)
        waiting = drummer.waiting(electrodes)
        for mixture in condition.tests:
            takes = drummer.test(mixture, electrodes)
            for assist in (False, True) if options.assist else (False,):
                outcome = play(training.model, takes, DEADLINE_SECONDS, assist, waiting)
                yield Result(person, mixture.name, outcome, {}, headset, assist)


def fists(person: int, options: Options) -> Iterator[Result]:
    """Real left and right fists: trained on two runs and scored on the third, in turn."""
    settings = options.decoder(FIST_TOLERANCE_SECONDS, FIST_FALSE_ALARMS_PER_MIN)
    runs, total = read_runs(options.folder, person, FIST_RUNS, REACTION_SECONDS), Outcome()
    for run in runs:
        others = prepare([other for other in runs if other is not run], settings)
        model = fit_model(others, settings, with_curve=False).model
        total += play(model, [Take(run)], FIST_DEADLINE_SECONDS)
    yield Result(person, "real", total, {})


def erd(person: int, options: Options) -> Iterator[Result]:
    """The ERD detectors of docs/studies.md on real fists: the paper's, tuned, and its control."""
    runs = read_runs(options.folder, person, FIST_RUNS, REACTION_SECONDS)
    found = analyse_erd(runs, False)
    scores = {"real": found.score, "tuned": found.tuned, "tuned, back of the head": found.control}
    for test, score in scores.items():
        numbers = {k: v for k, v in asdict(score).items() if k != "reference" and v is not None}
        yield Result(person, test, None, numbers)


def feet(person: int, options: Options) -> Iterator[Result]:
    """The balanced accuracy of the mu classifiers of docs/studies.md, on feet against rest."""
    for kind, numbers in FEET_RUNS.items():
        runs = read_runs(options.folder, person, numbers)
        from_four = {
            "rhythms": unseen_run_accuracy(runs, MU_CHANNELS),
            "rhythms_control": unseen_run_accuracy(runs, BACK_OF_THE_HEAD),
        }
        yield Result(person, f"{kind}, four electrodes", None, from_four)
        for interval, own in analyse_melody(runs).intervals.items():
            figures = {k: v for k, v in asdict(own).items() if not k.endswith("variance")}
            yield Result(person, f"{kind}, {interval}", None, figures)
