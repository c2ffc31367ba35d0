"""Jaya (Rao 2016) as an algorithm of your own. Also try:

wolfcore compare -a examples/jaya.py:Jaya gwo -p spring --max-evals 5000
"""

import wolfcore


@wolfcore.algorithm
def Jaya(search, pop_size=30):
    pack = yield search.uniform(pop_size)
    while True:
        best, worst = pack.x[pack.order[0]], pack.x[pack.order[-1]]
        r = search.rng.random((2, *pack.x.shape))
        trials = yield pack.x + r[0] * (best - abs(pack.x)) - r[1] * (worst - abs(pack.x))
        pack = pack.keep_better(trials)


if __name__ == "__main__":
    print(Jaya(pop_size=20).minimize(wolfcore.problems.get("spring"), max_evals=5000, seed=1))
