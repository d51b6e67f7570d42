"""What a script can fix for itself: the settings, and the units of its classifier."""

import numpy as np
import pytest
from helpers import as_raw, simulated
from sklearn.base import BaseEstimator

from brainsonfire import evaluate, train
from brainsonfire.errors import BofError


@pytest.fixture(scope="module")
def raw():
    return as_raw(simulated(0, notes=30)).pick(["C3", "Cz", "C4"])


def test_given_settings_take_the_place_of_the_users_file(raw, home, settings):
    (home / "settings.toml").write_text('[decoder]\nrecipe = "erd"\ntolerance_ms = 20')
    assert "erd" in repr(train(raw))
    assert "tuned" in repr(train(raw, settings=settings))
    stroke = raw.annotations[5]
    late = [(stroke["onset"] + 0.06, stroke["onset"] + 0.1, stroke["description"])]
    assert evaluate(late, raw).hits == 0
    assert evaluate(late, raw, settings=settings).hits == 1
    with pytest.raises(BofError, match="load_defaults"):
        train(raw, settings="settings.toml")


@pytest.mark.parametrize(("units", "microvolt"), [({}, 1), ({"units": "V"}, 1e-6)])
def test_a_classifier_gets_microvolts_unless_it_asks_for_volts(raw, units, microvolt):
    sizes = []

    class Watcher(BaseEstimator):
        def fit(self, X, y):
            self.decision_function(X)
            return self

        def decision_function(self, X):
            sizes.append(X.std() / microvolt)
            return X[:, 0, -1]

    train(raw, classifier=Watcher(), **units)
    assert 0.5 < np.min(sizes) < np.max(sizes) < 500
