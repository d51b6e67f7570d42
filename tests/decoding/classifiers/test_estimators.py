import numpy as np
import pytest
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

from brainsonfire import decoding


@pytest.mark.parametrize("name", [n for n in decoding.__all__ if n.endswith("Classifier")])
def test_each_method_is_a_scikit_learn_estimator(name):
    rng = np.random.default_rng(0)
    y = rng.choice(["left", "none", "none", "right"], 150)
    x = rng.normal(size=(150, 3)) + np.array(
        [{"left": (-4, 4, 0), "none": (0, 0, 0), "right": (4, 4, 0)}[v] for v in y]
    )
    assert cross_val_score(clone(getattr(decoding, name)()), x, y, cv=3).mean() > 0.85

    fitted = getattr(decoding, name)().fit(x, y)
    anywhere = rng.normal(0, 3, (500, 3))
    for scores in fitted.predict_proba(anywhere), fitted.decision_function(anywhere):
        assert list(fitted.classes_[scores.argmax(axis=1)]) == list(fitted.predict(anywhere))
    np.testing.assert_allclose(fitted.predict_proba(anywhere).sum(axis=1), 1)
    assert cross_val_score(fitted, x, y, cv=3, scoring="roc_auc_ovr").mean() > 0.95
