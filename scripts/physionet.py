"""Reproduce the PhysioNet figures from your own download of the EEG Motor Movement/Imagery data.

    python scripts/physionet.py FOLDER fists [--recipe paper]     continuous decoding
    python scripts/physionet.py FOLDER erd                        the ERD detector
    python scripts/physionet.py FOLDER feet                       the mu classifiers

FOLDER holds S001/S001R03.edf and so on, from https://physionet.org/content/eegmmidb/
(Schalk et al. 2004; Goldberger et al. 2000). The manual's figures are for S001 to S008.
"""

import argparse
from collections import Counter
from pathlib import Path
from statistics import fmean

from brainsonfire.analysis.studies import analyse_erd, analyse_melody
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Decoder
from brainsonfire.decoding.signal import busy_until
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Recording
from brainsonfire.events import Lane
from brainsonfire.sessions import EventChoice, read_import

FIST_RUNS, FEET_RUNS = (3, 7, 11), {"real": (5, 9, 13), "imagined": (6, 10, 14)}
REACTION_SECONDS = TOLERANCE_SECONDS = 0.75  # the files mark the cue, not the movement
DEADLINE_SECONDS = 1.0


def people(folder: Path, runs: tuple[int, ...], shift: float) -> dict[str, list[Recording]]:
    choice = EventChoice({Lane.LEFT: ["T1"], Lane.RIGHT: ["T2"]}, shift)
    files = {
        p.name: [p / f"{p.name}R{run:02}.edf" for run in runs] for p in sorted(folder.glob("S*"))
    }
    found = {
        name: [read_import(path, None, choice, load_defaults().eeg)[0] for path in paths]
        for name, paths in files.items()
        if all(path.exists() for path in paths)
    }
    if not found:
        raise SystemExit(f"No person in {folder} has runs {runs}.")
    return found


def score(decoder: Decoder, run: Recording) -> Counter[str]:
    """The decoder is given the samples alone."""
    waiting = list(run.movements)
    busy = sum(min(busy_until(m), run.seconds) - m.time for m in run.movements)
    counts = Counter({"movements": len(waiting), "minutes": (run.seconds - busy) / 60})
    for found in [d for chunk in run.chunks() for d in decoder.push(chunk) if d.lane]:
        in_time = [m for m in waiting if found.newest - m.time <= DEADLINE_SECONDS]
        if own := next((m for m in in_time if abs(m.time - found.time) <= TOLERANCE_SECONDS), None):
            waiting.remove(own)
            counts["hits"] += own.lane == found.lane
        elif not any(m.time < found.time < busy_until(m) for m in run.movements):
            counts["false"] += 1
    return counts


def fists(folder: Path, recipe: str) -> None:
    changes = {
        "recipe": recipe,
        "false_alarms_per_min": 2,
        "tolerance_ms": 1000 * TOLERANCE_SECONDS,
    }
    settings, totals = load_defaults().changed("decoder", **changes).decoder, {}
    for name, runs in people(folder, FIST_RUNS, REACTION_SECONDS).items():
        totals[name] = Counter()
        for run in runs:
            others = prepare([other for other in runs if other is not run], settings)
            model = fit_model(others, settings, with_curve=False).model
            totals[name] += score(Decoder(model, run.sfreq, run.channels, name), run)
    for name, of in (totals | {"all": sum(totals.values(), Counter())}).items():
        print(
            f"{name}: {of['hits'] / of['movements']:.1%} hits at "
            f"{of['false'] / of['minutes']:.1f} false alarms a minute"
        )


def erd(folder: Path) -> None:
    results = [
        analyse_erd(runs, False).numbers
        for runs in people(folder, FIST_RUNS, REACTION_SECONDS).values()
    ]
    for key in [key for key in results[0] if key != "reference"]:
        print(
            f"{key}: {fmean(result[key] for result in results):.2f} (mean of {len(results)} people)"
        )


def feet(folder: Path) -> None:
    for kind, runs in FEET_RUNS.items():
        tables = [analyse_melody(runs)["intervals"] for runs in people(folder, runs, 0).values()]
        for interval in tables[0]:
            lda, svm = (fmean(table[interval][name] for table in tables) for name in ("lda", "svm"))
            print(
                f"{kind}, {interval}: LDA {lda:.0%}, SVM {svm:.0%} (mean of {len(tables)} people)"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("task", choices=["fists", "erd", "feet"])
    parser.add_argument("--recipe", default="tuned")
    given = parser.parse_args()
    if given.task == "fists":
        fists(given.folder, given.recipe)
    else:
        {"erd": erd, "feet": feet}[given.task](given.folder)
