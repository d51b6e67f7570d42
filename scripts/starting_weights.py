"""Remake the imagery recipe's starting weights from PhysioNet's EEG Motor Movement/Imagery Dataset.

    python scripts/starting_weights.py                  MNE downloads the recordings
    python scripts/starting_weights.py --data FOLDER    from your own download

The demo's default person is never learnt from. The file also stores how each person did with
weights that had not seen them, so that the demo can say where its player stands.

Data: Schalk et al. 2004, IEEE TBME 51(6); PhysioNet, Goldberger et al. 2000.
"""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from decoding_benchmark.imagery import (
    IMAGINED_RUNS,
    PEOPLE,
    played_in_turn,
    starting_model,
    steering,
)
from decoding_benchmark.physionet import person_name, read_rest, read_runs

from brainsonfire._base import replace_file
from brainsonfire.decoding.imagery import (
    DEFAULT_PHYSIONET_PERSON,
    STARTING_WEIGHTS,
    imagery_model_bytes,
)
from brainsonfire.errors import BofError
from brainsonfire.wording import won_in_words


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, metavar="FOLDER")
    parser.add_argument("--people", type=int, nargs="+", default=PEOPLE, metavar="N")
    parser.add_argument("--out", type=Path, default=STARTING_WEIGHTS, metavar="FILE")
    options = parser.parse_args()

    people, shares = set(options.people), {}
    for person in sorted(people):
        rest = read_rest(options.data, person)
        songs = read_runs(options.data, person, IMAGINED_RUNS)
        unseen = starting_model(options.data, people - {person})
        result = steering(unseen, played_in_turn(rest, songs))
        shares[person] = round(result.share, 3)
        print(f"{person_name(person)} won {won_in_words(result)}", flush=True)

    model = starting_model(options.data, people - {DEFAULT_PHYSIONET_PERSON})
    card = model.card.model_copy(update={"physionet_shares": shares})
    replace_file(options.out, imagery_model_bytes(replace(model, card=card)))
    print(f"Wrote {options.out}. The bands' weights are {model.weights[:, 0].round(2)}.")


if __name__ == "__main__":
    try:
        main()
    except BofError as error:
        sys.exit(str(error))
