"""On the simulator: what learning while playing gains, early on and after an hour.

Two calibration songs and four played ones are set against six and against two. Then an hour's
songs, of which learning keeps only some, are set against a model of them all.
"""

import argparse
from collections import Counter

from robustness import CALIBRATION, counts, played

from brainsonfire.config import load_defaults
from brainsonfire.decoding import FittedModel
from brainsonfire.decoding.training import fit_model, prepare, relearn
from brainsonfire.eeg import Recording
from brainsonfire.simulation import SimulatedPerson

PLAYED = ("slow-wave", "threshold", "mu-groove", "lantern-waltz")
TESTED = ("first-steps", "mu-groove", "slow-wave", "threshold") * 2
SONGS_IN_AN_HOUR = 35
SETTINGS = load_defaults().decoder


def fitted(songs: list[Recording]) -> FittedModel:
    data = prepare(songs, SETTINGS)
    return fit_model(data, SETTINGS, with_curve=False, with_comparison=False).model


def models(player: SimulatedPerson) -> dict[str, FittedModel]:
    calibration = [played(song, take, player)[1] for take, song in enumerate(CALIBRATION)]
    known, unseen = calibration[:2], []
    first = learned = fitted(known)
    for take, song in enumerate(PLAYED, 10):
        unseen.append(played(song, take, player)[1])
        if (found := relearn(learned, known, unseen, SETTINGS)).better:
            learned, known, unseen = found.model, known + unseen, []
    six = fitted(calibration)
    more = range(SONGS_IN_AN_HOUR - len(calibration))
    hour = [played(PLAYED[take % len(PLAYED)], 100 + take, player)[1] for take in more]
    found = relearn(six, calibration, hour, SETTINGS)
    return {
        "two songs": first,
        "two, and four played": learned,
        "six songs": six,
        "an hour, as learning keeps it": found.model if found.better else six,
        "all of the hour": fitted(calibration + hour),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=3)
    totals: dict[str, Counter[str]] = {}
    for person in range(parser.parse_args().people):
        player = SimulatedPerson(person=person, listens=True)
        songs = [played(song, take, player) for take, song in enumerate(TESTED, 20)]
        watched = [played(song, take, player, "observe") for take, song in enumerate(PLAYED, 40)]
        for name, model in models(player).items():
            own = sum((counts(model, song) for song in songs), Counter())
            print(f"person {person}, {name}: {own['hits'] / own['notes']:.1%}", flush=True)
            totals.setdefault(name, Counter()).update(own)
            for song in watched:
                totals.setdefault(f"{name}, only watching", Counter()).update(counts(model, song))
    for name, of in totals.items():
        print(f"{name}: {of['hits'] / of['notes']:.1%} at {of['strays'] / of['minutes']:.1f}")
