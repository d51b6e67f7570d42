"""Measure failing channels, drift and timing assist on the simulator."""

from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np

from brainsonfire._base import Floats
from brainsonfire.charts import Note, shipped_song
from brainsonfire.config import load_defaults
from brainsonfire.decoding import Decoder
from brainsonfire.decoding.training import fit_model, prepare
from brainsonfire.eeg import Recording
from brainsonfire.events import Hit
from brainsonfire.game import judge
from brainsonfire.simulation import simulate_song

Song = tuple[list[Note], Recording, Recording]
"""Its notes, the player drumming it, and the player only watching."""
RNG = np.random.default_rng(0)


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


def measure(players: Iterable[tuple[list[Recording], list[Song]]]) -> None:
    settings, totals = load_defaults().decoder, {}
    for training, songs in players:
        model = fit_model(prepare(training, settings), settings, with_curve=False).model
        for notes, drumming, watching in songs:
            c3 = [channel.name for channel in drumming.channels].index("C3")
            cases = {name: (drumming, fault, False) for name, fault in faults(c3).items()}
            cases |= {
                "assisted": (drumming, np.copy, True),
                "assisted, only watching": (watching, np.copy, True),
            }
            for name, (recording, fault, assisted) in cases.items():
                decoder = Decoder(model, recording.sfreq, recording.channels, name)
                decoder.notes = [note.time for note in notes] if assisted else []
                samples = fault(recording.read(0, recording.n_samples).astype(float))
                tally = judge(notes, [Hit(d.time, d.lane) for d in decoder.push(samples) if d.lane])
                counts = {"notes": tally.notes, "hits": tally.hits, "strays": tally.strays}
                totals.setdefault(name, Counter()).update(counts, minutes=recording.seconds / 60)
    for name, of in totals.items():
        print(
            f"{name}: {of['hits'] / of['notes']:.0%} of notes, "
            f"{of['strays'] / of['minutes']:.1f} strays a minute"
        )


def simulated_player(person: int) -> tuple[list[Recording], list[Song]]:
    def song(take: int, condition: str = "real") -> Recording:
        return simulate_song(
            [Hit(*note) for note in notes(take)], condition, "typical", person, take, 256
        )

    def notes(take: int) -> list[Note]:
        return list(shipped_song("training").reshuffled(take).notes)

    return [song(take) for take in range(6)], [
        (notes(t), song(t), song(t, "observe")) for t in (6, 7, 8)
    ]


if __name__ == "__main__":
    measure(map(simulated_player, range(3)))
