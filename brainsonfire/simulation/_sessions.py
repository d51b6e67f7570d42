"""Whole simulated recordings, made at full speed."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from brainsonfire.eeg import Movement, Recording
from brainsonfire.events import Hit, Lane
from brainsonfire.sessions import Condition, SessionWriter
from brainsonfire.simulation._drummer import Drummer, SimulatedPerson
from brainsonfire.simulation._simulator import SIMULATED_CHANNELS, Simulator
from brainsonfire.steering import LongNote

_CHUNK_SAMPLES = 4096
_TAIL_SECONDS = 2.0  # the recording goes on this long after the last note
_FIRST_CUE_SECONDS, _CUE_SECONDS = 5.0, 4.0  # as in most experiments on imagined hands
_REST_SECONDS = 2.0, 3.0  # long enough for the rhythms to return


def simulate_song(
    notes: Sequence[Hit], condition: str, player: SimulatedPerson, take: int, sfreq: float = 2048
) -> Recording:
    """Simulate the EEG of playing these notes. Its movements are the strokes really made.

    `take` is the random seed of the noise: another take is another recording of the same person.
    """
    simulator = Simulator(sfreq, player, take)
    drummer = Drummer(player, np.random.default_rng([player.person, take, 1]))
    strikes = []
    for note in notes:
        strike, effects = drummer.respond(note, condition)
        simulator.add(effects)
        strikes += [Movement(*strike)] if strike else []
    return replace(_run_for(simulator, notes[-1].time + _TAIL_SECONDS), movements=tuple(strikes))


def shuffled_long_notes(count: int, seed: int) -> list[LongNote]:
    """Long notes with rests between, half for each hand, in a random order."""
    rng = np.random.default_rng(seed)
    rests = rng.uniform(*_REST_SECONDS, count)
    starts = _FIRST_CUE_SECONDS + np.cumsum(rests + _CUE_SECONDS) - rests[0] - _CUE_SECONDS
    return [
        LongNote(round(float(start), 3), Lane.RIGHT if place % 2 else Lane.LEFT, _CUE_SECONDS)
        for start, place in zip(starts, rng.permutation(count))
    ]


def simulate_imagery(
    notes: Sequence[LongNote],
    player: SimulatedPerson,
    take: int,
    sfreq: float = 2048,
    imagines: bool = True,
) -> Recording:
    """Simulate the EEG of imagining these long notes, which become its movements.

    A person whose `brain_responds` is false leaves no trace of them. Unless the person
    `imagines`, they only watch, and the notes leave nothing but the response to seeing them.
    """
    simulator = Simulator(sfreq, player, take)
    drummer = Drummer(player, np.random.default_rng([player.person, take, 1]))
    for note in notes:
        cue = Hit(note.time, note.lane)
        simulator.add(drummer.imagine(note) if imagines else drummer.respond(cue, "observe")[1])
    recording = _run_for(simulator, notes[-1].time + notes[-1].seconds + _TAIL_SECONDS)
    return recording.with_movements(Movement(*note) for note in notes)


def simulate_toes(
    trials: Sequence[Movement], seconds: float, player: SimulatedPerson, take: int, sfreq: float
) -> Recording:
    """Simulate `seconds` of EEG in which the toes move during these trials."""
    simulator = Simulator(sfreq, player, take)
    drummer = Drummer(player, np.random.default_rng(take))
    for trial in trials:
        simulator.add(drummer.move_toes(trial.time, trial.duration))
    return _run_for(simulator, seconds)


def _run_for(simulator: Simulator, seconds: float) -> Recording:
    chunks = range(int(np.ceil(seconds * simulator.sfreq / _CHUNK_SAMPLES)))
    samples = np.concatenate([simulator.next(_CHUNK_SAMPLES) for _ in chunks])
    return Recording.of_array(
        samples[: round(seconds * simulator.sfreq)], simulator.sfreq, SIMULATED_CHANNELS
    )


def add_simulated_block(
    session: SessionWriter,
    condition: Condition,
    recording: Recording,
    notes: Sequence[Movement],
    label: str = "",
) -> None:
    """Store what a real recording would hold: the notes, and the hits only if pads were struck."""
    long_notes = condition in ("imagined", "observe") and any(note.duration for note in notes)
    with session.all_or_nothing():
        writer = session.begin_block(
            condition,
            "simulator",
            recording.sfreq,
            recording.channels,
            label=label,
            simulated=True,
            long_notes=long_notes,
        )
        for chunk in recording.chunks():
            writer.add_made_samples(chunk)
        for note in notes:
            writer.add_event("note", note.time, lane=note.lane, duration=note.duration)
        for strike in recording.movements if condition == "real" else ():
            writer.add_event("hit", strike.time, lane=strike.lane)
        writer.close()
