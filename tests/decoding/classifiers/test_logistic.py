import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from brainsonfire.decoding.classifiers import fit_few_features, fit_logistic
from brainsonfire.decoding.classifiers._logistic import Basis, solve


def problem(trials, features):
    rng = np.random.default_rng(0)
    labels = rng.random(trials) < 0.4
    return rng.normal(3, 1, (trials, features)) + 0.4 * labels[:, None], labels


@pytest.mark.parametrize("shape", [(200, 10), (60, 300)])
def test_the_solver_agrees_with_scikit_learn(shape):
    features, labels = problem(*shape)
    basis, strength = Basis(features), 0.3
    solution, _ = solve(basis, labels * 1.0, np.ones((len(labels), 1)), np.array([strength]), 150)
    theirs = LogisticRegression(
        C=1 / (strength * features.var(axis=0).sum()), tol=1e-9, max_iter=9999
    )
    expected = theirs.fit(features, labels).decision_function(features)
    np.testing.assert_allclose(basis.linear(solution[:, 0])(features), expected, atol=0.01)


def test_a_strength_is_the_inverse_of_scikit_learns_c():
    features, labels = problem(300, 4)
    counts = np.linspace(0.1, 2, 300)
    theirs = LogisticRegression(C=0.5, tol=1e-9).fit(features, labels, counts)
    ours = fit_few_features(features, labels, 2.0, counts)
    np.testing.assert_allclose(ours(features), theirs.decision_function(features), atol=0.01)


def test_cross_validation_holds_noise_down_harder_than_signal():
    features, labels = problem(200, 100)
    shuffled = np.random.default_rng(1).permutation(labels)
    assert (
        fit_logistic(features, shuffled)(features).std()
        < 0.2 * fit_logistic(features, labels)(features).std()
    )
