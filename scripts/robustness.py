"""On the simulator: failing channels, glances, another day, timing assist and each song."""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.charts import Note, shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Decoder, FittedModel
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Recording
from brainsonfire.events import Hit
from brainsonfire.game import judge
from brainsonfire.simulation import SimulatedPerson, simulate_song

RNG = np.random.default_rng(0)
CALIBRATION = ("stepping-stones", "tide-pool", "night-train") * 2
SONGS = ("first-steps", "lantern-waltz", "mu-groove", "slow-wave", "spark", "threshold", "training")
PEOPLE = range(3)
RATE_HZ = 256


def faults(c3: int) -> dict[str, Callable[[Floats], Floats]]:
    def on_c3(change: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
        def broken(samples: Floats) -> Floats:
            samples[len(samples) // 4 :, c3] = change(samples[len(samples) // 4 :, c3])
            return samples

        return broken

    def gain(final: Callable[[int], Floats | float]) -> Callable[[Floats], Floats]:
        return lambda x: (
            (x - x[0]) * (1 + np.linspace(0, 1, len(x))[:, None] * (final(x.shape[1]) - 1))
        )

    return {
        "healthy": lambda samples: samples,
        "C3 goes flat": on_c3(lambda x: x[0]),
        "C3 gets 300 uV of noise": on_c3(lambda x: x + RNG.normal(0, 300, len(x))),
        "gain doubles": gain(lambda _: 2.0),
        "gain halves": gain(lambda _: 0.5),
        "each channel's gain drifts up to 20%": gain(lambda count: RNG.uniform(0.8, 1.2, count)),
    }


def played(
    song: str, take: int, player: SimulatedPerson, condition: str = "real"
) -> tuple[list[Note], Recording]:
    notes = list(shipped_song(song).reshuffled(take).notes)
    return notes, simulate_song([Hit(*n) for n in notes], condition, player, take, RATE_HZ)


def trained(player: SimulatedPerson) -> FittedModel:
    songs = [played(song, take, player)[1] for take, song in enumerate(CALIBRATION)]
    settings = load_defaults().decoder
    return fit_model(prepare(songs, settings), settings, with_curve=False).model


def counts(
    model: FittedModel,
    song: tuple[list[Note], Recording],
    fault: Callable[[Floats], Floats] = np.copy,
    assisted: bool = False,
) -> Counter[str]:
    notes, recording = song
    decoder = Decoder(model, recording.sfreq, recording.channels, "")
    decoder.notes = [note.time for note in notes] if assisted else []
    samples = fault(recording.read(0, recording.n_samples).astype(float))
    tally = judge(notes, [Hit(d.time, d.lane) for d in decoder.push(samples) if d.lane])
    return Counter(
        notes=tally.notes, hits=tally.hits, strays=tally.strays, minutes=recording.seconds / 60
    )


def measure(person: int) -> Iterator[tuple[str, Counter[str]]]:
    player, looking = SimulatedPerson(person=person), SimulatedPerson(person=person, glances=True)
    model, with_glances = trained(player), trained(looking)
    print(f"person {person}: training predicts {model.card.verdict.hit_rate:.0%}")
    for take, name in enumerate(("mu-groove", "slow-wave", "threshold"), 10):
        song, watched = played(name, take, player), played(name, take, player, "observe")
        c3 = [channel.name for channel in song[1].channels].index("C3")
        for case, fault in faults(c3).items():
            yield case, counts(model, song, fault)
        yield "only watching", counts(model, watched)
        heard = played(name, take, player._replace(listens=True), "observe")
        yield "only watching and listening", counts(model, heard)
        yield "assisted, only watching and listening", counts(model, heard, assisted=True)
        yield "another day", counts(model, played(name, take, player._replace(day=1)))
        yield "glancing", counts(with_glances, played(name, take, looking))
        yield (
            "glancing, only watching",
            counts(with_glances, played(name, take, looking, "observe")),
        )
        yield "assisted", counts(model, song, assisted=True)
        yield "assisted, only watching", counts(model, watched, assisted=True)
    for take, name in enumerate(SONGS * 3, 20):
        yield name, counts(model, played(name, take, player))


if __name__ == "__main__":
    argparse.ArgumentParser(description=__doc__).parse_args()
    totals: dict[str, Counter[str]] = {}
    for person in PEOPLE:
        for case, found in measure(person):
            totals.setdefault(case, Counter()).update(found)
    for case, of in totals.items():
        print(
            f"{case}: {of['hits'] / of['notes']:.0%} at {of['strays'] / of['minutes']:.1f} a minute"
        )
