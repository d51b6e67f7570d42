"""Reproduce the manual's figures for play by imagery, from PhysioNet's recordings.

    python scripts/benchmark_imagery.py                      everything; MNE downloads the data
    python scripts/benchmark_imagery.py --data FOLDER brain jaw

Each person imagines a fist after 45 cues, and each cue is a long note. The starting weights are
always fitted without that person. With `-learnt`, the model first learns from the person's first
15 notes, and the other 30 are scored.

  brain, eight, three   the real EEG, from the whole cap or from a headset's electrodes
  eyes, jaw, neck,      controls, where chance is 50%. The notes get new lanes that the brain knows
  attention             nothing of, and a modelled artefact on the new lane's side is added

Data: Schalk et al. 2004, IEEE TBME 51(6); PhysioNet, Goldberger et al. 2000.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from decoding_benchmark import artefacts
from decoding_benchmark.imagery import (
    IMAGINED_RUNS,
    PEOPLE,
    played_in_turn,
    starting_model,
    steering,
)
from decoding_benchmark.physionet import person_name, read_rest, read_runs
from decoding_benchmark.sources import Source, seeded
from scipy import signal

from brainsonfire.decoding.imagery import learn
from brainsonfire.eeg import Recording, Role
from brainsonfire.errors import BofError
from brainsonfire.events import Lane
from brainsonfire.steering import Steering

HEADSETS = {
    "eight": ("FC3", "FC4", "C3", "Cz", "C4", "CP3", "CP4", "CPz"),
    "three": ("C3", "Cz", "C4"),
}
CONTROLS = {
    "eyes": artefacts.glances,
    "jaw": artefacts.jaw,
    "neck": artefacts.moving_head,
    "attention": artefacts.visual_cortex,
}
TASKS = [
    *("brain", "brain-learnt"),
    *HEADSETS,
    *(f"{control}{suffix}" for control in CONTROLS for suffix in ("", "-learnt")),
]
ARTEFACT_DELAY_SECONDS = 0.3  # a reaction time


def with_only(recording: Recording, electrodes: tuple[str, ...]) -> Recording:
    channels = [
        channel if channel.name in electrodes else channel._replace(role=Role.OTHER)
        for channel in recording.channels
    ]
    return replace(recording, channels=tuple(channels))


def with_artefact(song: Recording, sources: list[Source], rng: np.random.Generator) -> Recording:
    """Shuffle the lanes, and hold the artefact on the new lane's side throughout each note."""
    samples = song.microvolts(list(range(len(song.channels))))
    lanes = rng.permutation([cue.lane for cue in song.movements])
    cues = [cue._replace(lane=Lane(lane)) for cue, lane in zip(song.movements, lanes)]
    for cue in (cue for cue in cues if cue.usable):
        seconds = np.array([cue.time + ARTEFACT_DELAY_SECONDS, cue.time + cue.duration])
        during = samples[slice(*np.round(seconds * song.sfreq).astype(int))]
        for source in sources:
            course = np.ones(len(during))
            if source.band_hz:
                band = signal.butter(2, source.band_hz, "bandpass", fs=song.sfreq, output="sos")
                course = signal.sosfilt(band, rng.normal(size=len(during)))
                course /= course.std()
            during += np.outer(course, source.left if cue.lane == Lane.LEFT else source.right)
    channels = [channel._replace(microvolts=1.0) for channel in song.channels]
    return Recording.of_array(samples, song.sfreq, channels).with_movements(cues)


def measure(task: str, person: int, folder: Path | None, people: set[int]) -> Steering:
    kind = task.removesuffix("-learnt")
    rest, songs = read_rest(folder, person), read_runs(folder, person, IMAGINED_RUNS)
    if kind in HEADSETS:
        rest, *songs = (with_only(one, HEADSETS[kind]) for one in (rest, *songs))
    if kind in CONTROLS:
        rng = seeded(kind, person)
        sources = CONTROLS[kind]([channel.name for channel in rest.channels], rng)
        songs = [with_artefact(song, sources, rng) for song in songs]
    model = starting_model(folder, people - {person})
    if task != kind:
        model, songs = learn(songs[:1], model), songs[1:]
    return steering(model, played_in_turn(rest, songs))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("tasks", nargs="*", metavar="TASK", help=", ".join(TASKS))
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    parser.add_argument("--people", type=int, nargs="+", default=PEOPLE, metavar="N")
    options = parser.parse_args()
    if unknown := set(options.tasks) - set(TASKS):
        parser.error(f"there is no task {', '.join(unknown)}")

    people = sorted(options.people)
    print("| Notes won |", " | ".join(map(person_name, people)), "| Mean |")
    for task in options.tasks or TASKS:
        shares = [measure(task, person, options.data, set(people)).share for person in people]
        cells = " | ".join(f"{share:.0%}" for share in shares)
        print(f"| {task} | {cells} | {np.mean(shares):.1%} |", flush=True)


if __name__ == "__main__":
    try:
        main()
    except BofError as error:
        sys.exit(str(error))
