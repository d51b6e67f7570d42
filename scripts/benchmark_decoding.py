"""Reproduce the manual's decoding figures from PhysioNet's EEG Motor Movement/Imagery Dataset.

    python scripts/benchmark_decoding.py play                  the headline, beside its control
    python scripts/benchmark_decoding.py play --data FOLDER    from your own download

The semi-synthetic tasks add modelled movement potentials and artefacts to real EEG. A model is
trained on six songs, and scored on three others with
  both          the brain's response and the artefact, as in calibration
  brain alone   the brain's response (called `air` in `play`)
  control       the artefact, so hits should be few
  watching      nothing added, so hits should be few
A hit is the correct hand within 125 ms, decided by 200 ms, on a budget of 4 false alarms a minute.

The manual's figures are of the default people, on whom the recipe was developed. --people takes
others. Data: Schalk et al. 2004, IEEE TBME 51(6); PhysioNet, Goldberger et al. 2000.
"""

import argparse
import json
import math
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import NamedTuple

from decoding_benchmark.conditions import CONDITIONS
from decoding_benchmark.headsets import HEADSETS, WHOLE_CAP
from decoding_benchmark.physionet import PEOPLE
from decoding_benchmark.results import Result, in_words, summarise
from decoding_benchmark.tasks import Options, drumming, erd, feet, fists

from brainsonfire.errors import BofError


class Task(NamedTuple):
    summary: str
    run: Callable[[int, Options], Iterator[Result]]
    people: Sequence[int] = range(1, 4)
    """Those of the manual's figures."""


TASKS = {
    name: Task(f"semi-synthetic: {condition.summary}", partial(drumming, name))
    for name, condition in CONDITIONS.items()
} | {
    "fists": Task("real left and right fists, within 750 ms, on a budget of 2", fists, range(1, 9)),
    "erd": Task("real fists, by the ERD detector", erd, range(1, 9)),
    "feet": Task("real and imagined movement of the feet, by the mu classifiers", feet),
}


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        usage="%(prog)s TASK... [options]",  # tasks first, or --people would take them as its own
        description=__doc__,
        epilog="tasks:\n" + "\n".join(f"  {name:<12} {t.summary}" for name, t in TASKS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("tasks", nargs="+", choices=TASKS, metavar="TASK")
    add("--data", type=Path, metavar="FOLDER", help="holds S001R03.edf etc.; default: MNE fetches")
    add("--people", type=int, nargs="+", metavar="N", help="default: 1 to 3; fists and erd, 1 to 8")
    add("--recipe", choices=["tuned", "paper"], default="tuned")
    add("--signals", choices=["brain", "all"], default="brain", help="what `tuned` may listen to")
    add(
        "--headset",
        nargs="+",
        default=[WHOLE_CAP],
        metavar="NAME",
        help=f"{WHOLE_CAP} (the default), {', '.join(HEADSETS)}, all, or a list such as C3,Cz,C4",
    )
    add("--assist", action="store_true", help="score each test with timing assist as well")
    add("--size", type=float, default=1.0, metavar="FACTOR", help="multiplies the artefact")
    add("--seed", type=int, default=0, help="draws other anatomies, artefacts and strokes")
    add("--json", action="store_true", help="print one JSON object")
    given = parser.parse_args(arguments)
    if any(person not in PEOPLE for person in given.people or ()):
        parser.error(f"--people are numbered from {PEOPLE[0]} to {PEOPLE[-1]}")
    if not 0 <= given.size < math.inf:
        parser.error("--size is a factor of 0 or more")
    changes_drumming = given.assist or given.size != 1 or given.headset != [WHOLE_CAP]
    if changes_drumming and not set(given.tasks) <= set(CONDITIONS):
        parser.error("--headset, --assist and --size go with the semi-synthetic tasks only")
    return given


def main(arguments: Sequence[str] | None = None) -> None:
    given = parse(arguments)
    headsets = [WHOLE_CAP, *HEADSETS] if given.headset == ["all"] else given.headset
    options = Options(
        given.data, given.recipe, given.signals, headsets, given.assist, given.size, given.seed
    )
    entries = []
    for name in given.tasks:
        task = TASKS[name]
        people = sorted(set(given.people or task.people))
        with redirect_stdout(sys.stderr):  # MNE reports its downloads, which would spoil the JSON
            own = summarise(name, (r for person in people for r in task.run(person, options)))
        entries += own
        if not given.json:
            lines = [line for entry in own for line in in_words(entry)]
            print(f"== {name} ({task.summary})", *lines, sep="\n", flush=True)
    if given.json:
        used = {key: getattr(given, key) for key in ("recipe", "signals", "size", "seed")}
        print(json.dumps(used | {"results": entries}, indent=2))


if __name__ == "__main__":
    try:
        main()
    except BofError as error:
        sys.exit(str(error))
