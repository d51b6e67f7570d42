"""Dividing runs into folds, each of which a model will be tested on."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from brainsonfire.decoding.classifiers import make_folds
from brainsonfire.decoding.signal import Fold, Run

FOLDS = 6
_FEWEST_WHOLE_FOLDS = 4


def split_into_folds(blocks: Sequence[Sequence[Run]], count: int = FOLDS) -> list[Fold]:
    """Whole blocks where there are enough; else contiguous stretches with equally many trials."""
    blocks = [block for block in blocks if block]
    with_trials = [block for block in blocks if any(run.trials for run in block)]
    if len(with_trials) >= _FEWEST_WHOLE_FOLDS:
        units = [tuple(block) for block in blocks]
    else:
        share = sum(len(run.trials) for block in blocks for run in block) / count
        units = [(piece,) for block in blocks for run in block for piece in _pieces(run, share)]
    rich = [index for index, unit in enumerate(units) if any(run.trials for run in unit)]
    _, firsts = np.unique(make_folds(len(rich), count), return_index=True)
    starts = [rich[first] for first in firsts]
    return [sum(units[a:b], ()) for a, b in pairwise([0, *starts[1:], len(units)])]


def _pieces(run: Run, trials_each: float) -> list[Run]:
    count = min(len(run.trials), math.floor(len(run.trials) / max(trials_each, 1) + 0.5))
    cuts = {0, run.frames}
    for piece in range(1, count):
        ideal = round(piece * len(run.trials) / count)
        reach = int(trials_each / 8)
        near = range(max(1, ideal - reach), min(len(run.trials), ideal + reach + 1))
        after = max(near, key=lambda index: run.ends[index] - run.ends[index - 1])
        cuts.add(int(run.ends[after - 1] + run.ends[after]) // 2)
    return [run.cut(first, end) for first, end in pairwise(sorted(cuts))]
