"""The Gaussian process of Auto's model search, alone and beside scikit-learn's."""

import numpy as np
import pytest
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern, PairwiseKernel, WhiteKernel

from wolfcore import _core

DIM = 3


def kernel(logs):
    *lengths, noise_level, slope, bowl, axes = np.exp(logs)

    def trend(x, y, gamma):
        line, parabola = (
            np.polynomial.legendre.Legendre.basis(k, domain=[0, 1])(np.array([x, y]))
            * (2 * k + 1) ** 0.5
            for k in (1, 2)
        )
        parts = line[0] @ line[1], parabola[0].sum() * parabola[1].sum(), parabola[0] @ parabola[1]
        return np.dot([slope + 5 * (bowl + axes), bowl, axes], parts) / DIM

    return Matern(lengths, nu=2.5) + PairwiseKernel(metric=trend) + WhiteKernel(noise_level)


def reference(logs, points, values, mean, variance):
    model = GaussianProcessRegressor(kernel(logs), alpha=0, optimizer=None)
    return model.fit(points, (values - mean) / variance**0.5)


@pytest.fixture(scope="module")
def case():
    rng = np.random.default_rng(0)
    points, queries = rng.random((14, DIM)), rng.random((5, DIM))
    outputs = np.array([np.sin(4 * points).sum(axis=1), 100 + np.exp(points @ [1, -2, 3])])
    logs = np.array([-1.0, -0.3, 0.4, -6.0, -1.0, -2.0, 0.5])
    return logs, points, outputs, queries


def test_each_output_is_predicted_as_by_a_process_of_its_own(case):
    logs, points, outputs, queries = case
    found = _core.gaussian_process(logs, points, outputs, queries, [])
    for k, values in enumerate(outputs):
        mean, variance = found["prior_means"][k], found["prior_variances"][k]
        model = reference(logs, points, values, mean, variance)
        means, deviations = model.predict(queries, return_std=True)
        np.testing.assert_allclose(found["means"][k], mean + variance**0.5 * means, rtol=1e-9)
        without_noise = variance * (deviations**2 - np.exp(logs[DIM]))
        np.testing.assert_allclose(np.square(found["deviations"][k]), without_noise, rtol=1e-8)


def test_the_prior_is_the_most_likely_and_the_gradient_is_that_of_the_likelihood(case):
    logs, points, outputs, queries = case
    found = _core.gaussian_process(logs, points, outputs, queries, [])
    priors = np.array([found["prior_means"], found["prior_variances"]])

    def likelihood(logs, priors):
        return sum(
            reference(logs, points, values, mean, variance).log_marginal_likelihood_value_
            - len(values) / 2 * np.log(variance)
            for values, (mean, variance) in zip(outputs, priors.T, strict=True)
        )

    for factor in ([[0.98], [1]], [[1.02], [1]], [[1], [0.98]], [[1], [1.02]]):
        assert likelihood(logs, priors * factor) < likelihood(logs, priors)
    slopes = [
        (likelihood(logs + step, priors) - likelihood(logs - step, priors)) / 2e-5
        for step in 1e-5 * np.eye(len(logs))
    ]
    np.testing.assert_allclose(found["gradient"], slopes, rtol=1e-5, atol=1e-7)


def test_an_assumed_point_keeps_the_means_and_removes_the_doubt_there(case):
    before = _core.gaussian_process(*case, [])
    after = _core.gaussian_process(*case, case[-1][:1])
    assert after["means"] == before["means"]
    ratios = np.divide(after["deviations"], before["deviations"])
    assert (ratios[:, 0] < 1e-3).all()
    assert (ratios[:, 1:] <= 1).all()
