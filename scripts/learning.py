"""On the simulator: two calibration songs and four played ones, against six and against two."""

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
SETTINGS = load_defaults().decoder


def fitted(songs: list[Recording]) -> FittedModel:
    return fit_model(prepare(songs, SETTINGS), SETTINGS, with_curve=False).model


def models(player: SimulatedPerson) -> dict[str, FittedModel]:
    calibration = [played(song, take, player)[1] for take, song in enumerate(CALIBRATION)]
    known, unseen = calibration[:2], []
    first = learned = fitted(known)
    for take, song in enumerate(PLAYED, 10):
        unseen.append(played(song, take, player)[1])
        if (found := relearn(learned, known, unseen, SETTINGS)).better:
            learned, known, unseen = found.model, known + unseen, []
    return {"two songs": first, "two, and four played": learned, "six songs": fitted(calibration)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=6)
    totals: dict[str, Counter[str]] = {}
    for person in range(parser.parse_args().people):
        player = SimulatedPerson(person=person, listens=True)
        songs = [played(song, take, player) for take, song in enumerate(TESTED, 20)]
        watched = [played(song, take, player, "observe") for take, song in enumerate(TESTED, 40)]
        for name, model in models(player).items():
            own = sum((counts(model, song) for song in songs), Counter())
            print(f"person {person}, {name}: {own['hits'] / own['notes']:.1%}", flush=True)
            totals.setdefault(name, Counter()).update(own)
            for song in watched[:4]:
                totals.setdefault(f"{name}, only watching", Counter()).update(counts(model, song))
    for name, of in totals.items():
        print(f"{name}: {of['hits'] / of['notes']:.1%} at {of['strays'] / of['minutes']:.1f}")
