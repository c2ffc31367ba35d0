"""Share a demand among the five invented generators of generators.csv at the least fuel cost."""

from pathlib import Path

import numpy as np

from wolfcore import FSGWO, problems

DEMAND = 900  # MW
LOSS_MATRIX = np.diag([3e-5, 4e-5, 2e-5, 1e-5, 6e-5])  # 1/MW

table = Path(__file__).with_name("generators.csv")
problem = problems.dispatch(table, demand=DEMAND, losses=LOSS_MATRIX)
result = FSGWO().minimize(problem, max_evals=20_000, seed=1)

print(problem.schedule(result))
print("all limits are met" if result.success else result.message)
