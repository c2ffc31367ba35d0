"""From scikit-learn's way of seeding to ours."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.utils import check_random_state


def seed_source(random_state: Any) -> np.random.Generator:
    """A generator from scikit-learn's `random_state`. Only None reads NumPy's global state."""
    if not isinstance(random_state, np.random.Generator):
        random_state = check_random_state(random_state).randint(2**32, size=4, dtype=np.uint32)
    return np.random.default_rng(random_state)
