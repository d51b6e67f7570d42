"""PhysioNet's imagined fists as songs of long notes, and the starting weights."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from brainsonfire import __version__
from brainsonfire.decoding.imagery import (
    ImageryCard,
    ImageryModel,
    LabelledNote,
    decode_leans,
    fit_starting_weights,
    labelled_notes,
    long_notes_of,
)
from brainsonfire.eeg import Recording
from brainsonfire.steering import Steering
from decoding_benchmark.physionet import read_rest, read_runs

PEOPLE = range(1, 9)
"""Those of the shipped weights and the manual's figures."""
IMAGINED_RUNS, REAL_RUNS = (4, 8, 12), (3, 7, 11)
WAITING_SECONDS = 30
"""Of rest before the first song, which a live player spends on the signal check and the menu."""


def played_in_turn(rest: Recording, songs: Sequence[Recording]) -> Recording:
    """One recording of some rest and then these songs, with a break before each song."""
    parts = [rest.part(0, round(WAITING_SECONDS * rest.sfreq)).with_movements([]), *songs]
    starts = np.cumsum([0, *(part.n_samples for part in parts[:-1])])
    samples = np.concatenate([part.microvolts(list(range(len(rest.channels)))) for part in parts])
    channels = [channel._replace(microvolts=1.0) for channel in rest.channels]
    cues = [
        cue._replace(time=cue.time + start / rest.sfreq)
        for start, part in zip(starts, parts)
        for cue in part.movements
    ]
    joined = Recording.of_array(samples, rest.sfreq, channels).with_movements(cues)
    return replace(joined, breaks=tuple(map(int, starts[1:])))


def steering(model: ImageryModel, played: Recording, seconds: float = 4.0) -> Steering:
    """Decode the signal alone, and then judge the first so many seconds of each cue."""
    leans = list(decode_leans(model, played.with_movements([])))
    notes = [note._replace(seconds=min(note.seconds, seconds)) for note in long_notes_of(played)]
    return Steering.of_leans(notes, leans)


def starting_model(folder: Path | None, people: Iterable[int]) -> ImageryModel:
    """Starting weights from these people.

    Their real fists are learnt from as well as their imagined ones. Both weaken the same rhythms,
    and it doubles the data.
    """
    people = sorted(people)
    notes = [note for person in people for note in _notes_to_learn(folder, person)]
    card = ImageryCard(program_version=__version__, physionet_people=people)
    return ImageryModel(card, fit_starting_weights(notes))


@cache
def _notes_to_learn(folder: Path | None, person: int) -> list[LabelledNote]:
    songs = read_runs(folder, person, sorted(IMAGINED_RUNS + REAL_RUNS))
    return labelled_notes(played_in_turn(read_rest(folder, person), songs))
