"""scikit-learn's own checks."""

import pytest
from sklearn.linear_model import Ridge
from sklearn.neighbors import KNeighborsClassifier
from sklearn.utils.estimator_checks import parametrize_with_checks

from wolfcore import Integer, Real
from wolfcore.sklearn import WolfSearchCV, WolfSelector

QUICK = {"cv": 2, "random_state": 0}
# As scikit-learn checks its own searches: the checks look for the estimator's own exceptions.
SEARCH = QUICK | {"n_iter": 2, "error_score": "raise"}
CHECKS = parametrize_with_checks(
    [
        WolfSelector(KNeighborsClassifier(1), max_evals=2, **QUICK),
        WolfSelector(Ridge(), max_evals=1, **QUICK),
        WolfSearchCV(Ridge(), {"alpha": Real(0.1, 1)}, **SEARCH),
        WolfSearchCV(KNeighborsClassifier(), {"n_neighbors": Integer(1, 2)}, **SEARCH),
    ]
)


# The checks feed in bad data on purpose, and expect warnings to stay warnings.
@pytest.mark.filterwarnings("ignore")
# Older releases of scikit-learn give pytest a generator, which it no longer takes.
@pytest.mark.parametrize(CHECKS.args[0], list(CHECKS.args[1]), **CHECKS.kwargs)
def test_check(estimator, check):
    check(estimator)
