"""L2 logistic regression, with its strength chosen by cross-validation.

The solver for many features is our own, and the tests hold it to scikit-learn's results. It solves
all folds and strengths at once, as columns of one matrix: on 840 trials of 1536 features, that
takes a fifth of the time of `LogisticRegressionCV`.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg
from scipy.special import expit

from brainsonfire._base import Bools, Floats
from brainsonfire.decoding.classifiers._validation import make_folds

CERTAIN = 20.0
"""The log-odds that stand for certainty, as when only one hand was trained."""
_STRENGTHS = 10.0 ** np.arange(1.5, -1.6, -0.5)  # times a trial's mean squared length


class Linear(NamedTuple):
    weights: Floats
    bias: float

    def __call__(self, features: Floats) -> Floats:
        """The log-odds."""
        return features @ self.weights + self.bias


class Basis:
    """The trials on their principal axes. There the loss's Hessian is nearly diagonal."""

    def __init__(self, features: Floats) -> None:
        self._mean = features.mean(axis=0)
        centred = (features - self._mean).astype(np.float32)
        self._scale = float(np.sqrt(np.mean(centred**2) * centred.shape[1])) or 1.0
        centred /= self._scale
        wide = centred.shape[1] > len(centred)
        gram = centred @ centred.T if wide else centred.T @ centred
        # scipy's stays in single precision, and so takes half the time of numpy's.
        energies, vectors = linalg.eigh(gram.T, overwrite_a=True, check_finite=False, driver="evd")
        kept = energies > 1e-6 * max(energies[-1], 1e-6)
        self.energies, vectors = energies[kept], vectors[:, kept]
        roots = np.sqrt(self.energies)
        self.scores = vectors * roots if wide else centred @ vectors
        self._back = (centred.T, vectors / roots) if wide else (vectors,)

    def linear(self, solution: Floats) -> Linear:
        weights = solution[:-1]
        for matrix in reversed(self._back):
            weights = matrix @ weights
        weights = weights.astype(float) / self._scale
        return Linear(weights, float(solution[-1] - self._mean @ weights))


def solve(
    basis: Basis, targets: Floats, counts: Floats, strengths: Floats, steps: int
) -> tuple[Floats, Floats]:
    """Nesterov's accelerated gradient descent, on many problems at once.

    Returns the solutions and the trials' log-odds, each with a column for every problem.
    `counts` is (trials, problems): how often each trial counts in each problem.
    """
    design = np.c_[basis.scores, np.ones(len(targets), np.float32)]
    targets, counts = targets[:, None].astype(np.float32), counts.astype(np.float32)
    penalty = (np.r_[np.ones(len(basis.energies)), 0][:, None] * strengths).astype(np.float32)
    energies = np.r_[basis.energies, len(targets)].astype(np.float32)
    curvature = counts.max() * energies[:, None] / 4 + penalty
    solution = ahead = np.zeros_like(penalty)
    for step in range(steps):
        slope = design.T @ (counts * (expit(design @ ahead) - targets)) + penalty * ahead
        solution, before = ahead - slope / curvature, solution
        ahead = solution + step / (step + 3) * (solution - before)
    return solution, design @ solution


def fit_logistic(features: Floats, labels: Floats | Bools, counts: Floats | None = None) -> Linear:
    """Fit trials that are in order of time, with the strength that ten contiguous folds favour.

    A label of 0.5 with a count of 2 is a trial that stands in both classes, in one fold.
    """
    targets = np.asarray(labels, float)
    if not len(targets) or np.ptp(targets) == 0:  # one class only: always answer that
        return Linear(np.zeros(features.shape[1]), CERTAIN * float(np.sign(np.sum(targets - 0.5))))
    counts = np.ones(len(targets)) if counts is None else counts
    basis, folds = Basis(features), make_folds(len(targets))
    held_out = np.repeat(folds[:, None] == np.unique(folds), len(_STRENGTHS), axis=1)
    strengths = np.tile(_STRENGTHS, folds[-1] + 1)
    _, odds = solve(basis, targets, counts[:, None] * ~held_out, strengths, steps=25)
    losses = (np.logaddexp(0, odds) - targets[:, None] * odds) * counts[:, None] * held_out
    best = np.argmin(losses.sum(axis=0).reshape(-1, len(_STRENGTHS)).sum(axis=0))
    solution, _ = solve(basis, targets, counts[:, None], _STRENGTHS[[best]], steps=150)
    return basis.linear(solution[:, 0])


def fit_few_features(
    features: Floats, targets: Bools, strength: float, counts: Floats | None = None
) -> Linear:
    """Fit at a given strength, for a handful of features and any number of rows."""
    from sklearn.linear_model import LogisticRegression  # slow to import, and decoding needs none

    if not len(targets) or targets.all() or not targets.any():
        return fit_logistic(features, targets)
    fitted = LogisticRegression(C=1 / strength, solver="newton-cholesky")
    fitted.fit(features.astype(float), targets, counts)
    return Linear(fitted.coef_[0], float(fitted.intercept_[0]))
