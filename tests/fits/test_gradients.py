"""`jac=` makes local searches cheap, with every option, and a wrong one does little harm."""

import pickle

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint, rosen, rosen_der

import wolfcore
from wolfcore import Auto, Fractions, Integer, Real, minimize

BOX = [(-2, 2)] * 20
# Finite differences would need many times this budget.
OPTIONS = {"x0": np.full(20, 0.5), "max_evals": 250, "seed": 1}


def both(x):
    return rosen(x), rosen_der(x)


class Counted:
    def __init__(self, function):
        self.function, self.values = function, []

    def __call__(self, x):
        self.values.append(self.function(x))
        return self.values[-1]


def calls_to_reach(level, counted):
    return next(k for k, (value, _) in enumerate(counted.values, 1) if value <= level)


@pytest.mark.parametrize("dim", [10, 1000, 10_000])
def test_it_needs_about_the_calls_of_l_bfgs_b(dim):
    rng = np.random.default_rng(dim)
    weights, centre = 10 ** rng.uniform(0, 2, dim), rng.uniform(-3, 3, dim)

    def chain(x):
        gaps = np.diff(x)
        pull = np.diff(np.tanh(gaps), prepend=0, append=0)
        value = weights @ (x - centre) ** 2 + 30 * np.sum(np.log(np.cosh(gaps)))
        return value, 2 * weights * (x - centre) - 30 * pull

    bounds, start, peer, ours = [(-2, 2)] * dim, np.zeros(dim), Counted(chain), Counted(chain)
    least = scipy.optimize.minimize(peer, start, jac=True, bounds=bounds, tol=1e-15).fun
    minimize(ours, bounds, x0=start, jac=True, max_evals=100, seed=1)
    level = least + 1e-9 * (chain(start)[0] - least)
    assert calls_to_reach(level, ours) <= 1.5 * calls_to_reach(level, peer)


def test_hops_find_the_least_energy_of_thirteen_atoms():
    def energy(x):
        apart = x.reshape(-1, 1, 3) - x.reshape(-1, 3)
        inverse = 1 / (np.sum(apart**2, axis=-1) + np.diag(np.full(13, np.inf)) + 1e-12)
        sixth = inverse**3
        force = (24 * sixth - 48 * sixth**2) * inverse
        return 2 * np.sum(sixth**2 - sixth), np.sum(force[..., None] * apart, axis=1).ravel()

    options = {"jac": True, "max_evals": 5000, "target": -44.3268}
    runs = [minimize(energy, [(-2, 2)] * 39, seed=seed, **options) for seed in range(10)]
    assert sum(run.fun <= -44.3268 for run in runs) >= 7


def test_counts_and_a_separate_function_is_called_only_where_it_is_used():
    joint = minimize(both, BOX, jac=True, **OPTIONS)
    assert (joint.nfev, joint.njev) == (250, 250)
    assert joint.fun < 1e-12
    gradient = Counted(rosen_der)
    apart = minimize(rosen, [(-2, 2)] * 2, jac=gradient, max_evals=3000, seed=1)
    assert 0 < apart.njev == len(gradient.values) < apart.nfev


def test_every_way_of_evaluating_gives_one_result(tmp_path):
    def through_pickle(function, jobs):
        return map(pickle.loads(pickle.dumps(function)), jobs)

    def rows(points):
        return tuple(map(np.array, zip(*map(both, points), strict=True)))

    def overwriting(x):
        value = rosen(x)
        x[:] = 0
        return value

    path = tmp_path / "run.ckpt"
    minimize(rosen, BOX, jac=rosen_der, checkpoint=path, callback=lambda r: r.nfev > 30, **OPTIONS)
    resumed = minimize(rosen, BOX, jac=rosen_der, checkpoint=path, **OPTIONS)
    plain = minimize(rosen, BOX, jac=rosen_der, **OPTIONS)
    assert resumed.njev == plain.njev
    runs = [
        resumed,
        minimize(both, BOX, jac=True, **OPTIONS),
        minimize(overwriting, BOX, jac=rosen_der, **OPTIONS),
        minimize(rows, BOX, jac=True, batched=True, **OPTIONS),
        minimize(
            lambda x: rows(x.T)[0], BOX, jac=lambda x: rows(x.T)[1].T, vectorized=True, **OPTIONS
        ),
        minimize(rosen, BOX, jac=rosen_der, workers=through_pickle, **OPTIONS),
        minimize(rosen, BOX, jac=rosen_der, workers=2, **OPTIONS),
        wolfcore.maximize(lambda x: -rosen(x), BOX, jac=lambda x: -rosen_der(x), **OPTIONS),
    ]
    assert [run.x.tolist() for run in runs] == [plain.x.tolist()] * len(runs)
    with pytest.raises(ValueError, match="jac is a function there and None here"):
        minimize(rosen, BOX, checkpoint=path, **OPTIONS)


@pytest.mark.parametrize(
    "method", [Auto(batch_size=4), wolfcore.Islands([wolfcore.GWO(pop_size=5), Auto(pop_size=5)])]
)
def test_several_points_at_once(method):
    result = minimize(rosen, BOX, jac=rosen_der, method=method, max_evals=3000, seed=1)
    assert result.fun < 1e-9


def test_names_logarithms_open_bounds_shares_and_integers():
    def cost(p):
        shares = np.array(list(p["mix"].values())) - [0.2, 0.3, 0.5]
        decades, offset = np.log(p["rate"] / 3e-7), p["offset"] - 40
        value = decades**2 + offset**2 + shares @ shares + (p["count"] - 3) ** 2
        mix = dict(zip("abc", 2 * shares, strict=True))
        return value, {"rate": 2 * decades / p["rate"], "offset": 2 * offset, "mix": mix}

    space = {
        "count": Integer(1, 5),
        "rate": Real(1e-12, 1, log=True),
        "fixed": (1, 1),
        "offset": (None, None),
        "mix": Fractions(list("abc")),
    }
    start = {
        "count": 2,
        "rate": 0.1,
        "fixed": 1,
        "offset": 0,
        "mix": {"a": 0.8, "b": 0.1, "c": 0.1},
    }
    assert minimize(cost, space, x0=start, jac=True, max_evals=120, seed=1).fun < 1e-12


CENTRE = np.linspace(-1, 2, 40)
FORMS = [
    NonlinearConstraint(lambda x: x @ x, 1, 9, jac=lambda x: 2 * x),
    {"type": "ineq", "fun": lambda x, top: top - x[-2:], "args": (0.5,)}
    | {"jac": lambda x, top: -np.eye(40)[-2:]},
    LinearConstraint(scipy.sparse.csr_array(np.ones((1, 40))), 3, 3),
    LinearConstraint(np.eye(40)[:2], -0.4, np.inf, keep_feasible=True),
]


def distance(x):
    return (x - CENTRE) @ (x - CENTRE), 2 * (x - CENTRE)


def test_scipys_constraints_bring_their_derivatives():
    call = {"x0": np.full(40, 0.2), "jac": True, "bounds": [(-5, 5)] * 40}
    loose = [*FORMS[:3], LinearConstraint(np.eye(40)[:2], -0.4, np.inf)]
    peer = scipy.optimize.minimize(distance, constraints=loose, method="SLSQP", tol=1e-12, **call)
    options = {"maxfev": 60, "seed": 1}
    ours = scipy.optimize.minimize(
        distance, constraints=FORMS, method=Auto(), options=options, **call
    )
    assert ours.success and ours.njev > 0
    assert ours.fun == pytest.approx(peer.fun, rel=1e-5)


def test_a_constraint_without_derivatives_gets_differences():
    ball = [lambda x: x @ x - 9]
    result = minimize(distance, [(-5, 5)] * 40, jac=True, constraints=ball, max_evals=4000, seed=1)
    assert result.fun == pytest.approx((np.linalg.norm(CENTRE) - 3) ** 2, rel=1e-6)


@pytest.mark.parametrize("method", ["gwo", "cmaes"])
def test_another_method_ignores_it(method):
    options = {"method": method, "max_evals": 200, "seed": 1}
    plain, unused = minimize(rosen, BOX, **options), Counted(rosen_der)
    assert minimize(both, BOX, jac=True, **options).fun == plain.fun
    assert minimize(rosen, BOX, jac=unused, **options).fun == plain.fun
    assert unused.values == []


WRONG = {
    "sign": lambda x: -rosen_der(x),
    "factor": lambda x: rosen_der(x) / 2,
    "zero": np.zeros_like,
    "order": lambda x: rosen_der(x)[::-1],
    "small offset": lambda x: rosen_der(x) + np.array([0, 0.01, 0, 0]),
}


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_gradient_gets_a_warning_and_the_right_answer(name):
    with pytest.warns(UserWarning, match="jac contradicts the values of fun"):
        result = minimize(
            rosen, BOX[:4], jac=WRONG[name], x0=[0.5, 0, 1, 2], max_evals=1000, seed=1
        )
    assert result.fun < 1e-10


def test_a_wrong_jacobian_of_a_constraint_or_of_residuals_is_noticed():
    ball = NonlinearConstraint(lambda x: x @ x, 0, 9, jac=lambda x: -2 * x)
    with pytest.warns(UserWarning, match="jac of a constraint"):
        result = minimize(
            distance, [(-5, 5)] * 40, jac=True, constraints=ball, max_evals=4000, seed=1
        )
    assert result.fun == pytest.approx((np.linalg.norm(CENTRE) - 3) ** 2, rel=1e-6)
    with pytest.warns(UserWarning, match="jac contradicts"):
        fit = wolfcore.least_squares(
            lambda p: p[0] * CENTRE - CENTRE**2, [(0, 9)], jac=lambda p: 2 * CENTRE, max_evals=99
        )
    assert fit.stderr == pytest.approx(np.sqrt(fit.fun / 39 / (CENTRE @ CENTRE)))


RIGHT = {
    "kinks": lambda x: (
        abs(x - 0.3).sum() + abs(x).max(),
        np.sign(x - 0.3) + np.sign(x) * (abs(x) == abs(x).max()),
    ),
    "single precision": lambda x: both(x.astype(np.float32)),
    "a large constant": lambda x: (rosen(x) + 1e9, rosen_der(x)),
    "no gradient in places": lambda x: (rosen(x), rosen_der(x) * (np.nan if x[0] < 0.7 else 1)),
    "no value in places": lambda x: both(x) if x[0] < 0.9 else np.nan,
}


@pytest.mark.parametrize("name", RIGHT)
def test_a_right_gradient_gets_no_warning(name):
    for seed in range(5):
        assert minimize(RIGHT[name], BOX[:4], jac=True, max_evals=600, seed=seed).success


@pytest.mark.parametrize("on_error", ["raise", "skip"])
@pytest.mark.parametrize(
    ("fun", "options", "error", "message"),
    [
        (rosen, {"jac": lambda x: x[1:]}, ValueError, r"jac must have the shape \(20,\).*\(19,\)"),
        (rosen, {"jac": lambda x: np.eye(20)}, ValueError, "one row for the value"),
        (rosen, {"jac": lambda x: None}, TypeError, "jac must be a real number"),
        (rosen, {"jac": True}, TypeError, r"\(value, gradient\)"),
        (rosen, {"jac": "exact"}, TypeError, "jac must be a function"),
        (
            both,
            {"jac": True, "constraints": NonlinearConstraint(np.sin, 0, 1, jac=np.cos)},
            ValueError,
            "jac of the constraints",
        ),
    ],
)
def test_a_wrong_shape_is_refused(fun, options, error, message, on_error):
    with pytest.raises(error, match=message):
        minimize(fun, BOX, max_evals=30, on_error=on_error, **options)
