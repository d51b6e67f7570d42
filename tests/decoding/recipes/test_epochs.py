import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from brainsonfire import EpochClassifier


def trials(labels, in_rhythm=False):
    rng = np.random.default_rng(0)
    y = rng.integers(len(labels), size=90)
    x, t = rng.normal(0, 5, (90, 6, 80)), np.arange(80) / 160
    for trial, channel in zip(x, y):
        trial[channel] += 9 * np.sin(2 * np.pi * (11 * t + rng.random())) if in_rhythm else -24 * t
    return x * 1e-6, np.array(labels)[y]


@pytest.mark.parametrize("recipe", ["tuned", "paper"])
@pytest.mark.parametrize("labels", [[7, -1], ["left", "none", "right"], ["b", "c", "a"]])
def test_any_two_or_three_labels_in_a_pipeline(recipe, labels):
    pipeline = make_pipeline(FunctionTransformer(), clone(EpochClassifier(160, recipe)))
    assert cross_val_score(pipeline, *trials(labels), cv=2, error_score="raise").mean() > 0.8


def test_it_reads_a_rhythm_that_has_no_fixed_phase_and_nothing_from_shuffled_labels():
    x, y = trials([0, 1], in_rhythm=True)
    assert cross_val_score(EpochClassifier(160), x, y, cv=2).mean() > 0.9
    shuffled = np.random.default_rng(1).permutation(y)
    assert cross_val_score(EpochClassifier(160), x, shuffled, cv=2).mean() < 0.65


def test_misuse_is_named():
    x, y = trials([0, 1])
    with pytest.raises(NotFittedError):
        EpochClassifier(160).predict(x)
    with pytest.raises(ValueError, match="trials, channels, samples"):
        EpochClassifier(160).fit(x[:, 0], y)
    with pytest.raises(ValueError, match="as in training"):
        EpochClassifier(160, "paper").fit(x, y).predict(x[:, :3])
