import numpy as np
import pytest
from scipy import linalg

from brainsonfire.decoding.recipes._slow_view import _factor_and_solve


@pytest.mark.parametrize("size", [3, 64, 150])
def test_factoring_in_blocks_gives_what_scipy_does(size):
    rng = np.random.default_rng(size)
    covariance = np.cov(rng.normal(size=(size, 3 * size))).astype(np.float32)
    columns = rng.normal(size=(size, 5)).astype(np.float32)
    root, solved = _factor_and_solve(covariance, columns)
    assert root == pytest.approx(linalg.cholesky(covariance, lower=True), abs=1e-4)
    assert root @ solved == pytest.approx(columns, abs=1e-4)
