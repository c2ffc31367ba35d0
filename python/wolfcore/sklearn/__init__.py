"""Feature selection and model tuning for scikit-learn. It needs the extra `sklearn`."""

from wolfcore._support import extras as _extras

if not hasattr(_extras.require("sklearn.utils", "sklearn", "scikit-learn"), "get_tags"):
    raise ImportError(
        "This needs scikit-learn 1.6 or later. "
        + _extras.install_hint("-U scikit-learn", "sklearn")
    )

from wolfcore.sklearn._search import WolfSearchCV
from wolfcore.sklearn._selector import WolfSelector

__all__ = ["WolfSearchCV", "WolfSelector"]
