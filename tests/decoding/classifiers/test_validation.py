import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from brainsonfire.decoding.classifiers import cross_validate, make_folds


@given(st.lists(st.integers(0, 2), min_size=1, max_size=60), st.integers(1, 12))
def test_folds_are_contiguous_and_even_overall_or_within_each_class(labels, count):
    labels = np.array(labels)
    stratified = make_folds(len(labels), count, stratify=labels)
    for folds in [make_folds(len(labels), count), *(stratified[labels == c] for c in set(labels))]:
        sizes = np.bincount(folds)
        assert list(folds) == sorted(folds)
        assert len(sizes) == min(count, len(folds))
        assert sizes.max() - sizes.min() <= 1


@pytest.mark.parametrize("threads", [1, 2])
def test_each_item_is_tested_in_its_place_by_a_fit_on_the_other_folds(threads):
    results = cross_validate(
        np.array([0, 1, 0, 2]),
        lambda training, held_out: [(item, list(training)) for item in held_out],
        threads,
    )
    assert results == [(0, [1, 3]), (1, [0, 2, 3]), (2, [1, 3]), (3, [0, 1, 2])]
