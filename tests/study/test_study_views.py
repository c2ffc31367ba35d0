"""The ECDF, critical differences and effect sizes, against plain counts and published tables."""

import itertools

import numpy as np
import pytest
from matplotlib.figure import Figure
from study_helpers import BOX, sphere, study_of

import wolfcore
from wolfcore.rivals import Rival

TARGETS = np.logspace(2, -8, 51)


def tied_outcomes(problems=6, algorithms="abcd", runs=9):
    rng = np.random.default_rng(2)
    return {
        f"p{row}": {
            label: rng.integers(0, 2 + row % 3 * k, runs) for k, label in enumerate(algorithms)
        }
        for row in range(problems)
    } | {"level": {label: np.ones(runs) for label in algorithms}}


def share_at(frame, evaluations):
    return frame.loc[frame["evaluations"] <= evaluations, "share"].to_numpy().max(initial=0)


class Shrinking(Rival):
    def solve(self, objective, seed):
        for step in range(objective.max_evals):
            objective(np.random.default_rng([seed, step]).normal(size=2) * 0.98**step)


@pytest.mark.parametrize("algorithm, batch", [(wolfcore.GWO(4), 4), (Shrinking(), 1)])
def test_the_ecdf_counts_what_the_objective_saw(algorithm, batch, tmp_path):
    seen = []

    def cost(x):
        seen.append(sphere(x - 0.001))
        return 7 + seen[-1]

    problem = {"fun": cost, "bounds": BOX, "best_known": 7}
    wolfcore.compare(algorithm, problem, 3, max_evals=1200, seed=1, out=tmp_path)
    frame = wolfcore.load_study(tmp_path).ecdf()
    errors = np.minimum.accumulate(np.reshape(seen, (3, 1200)), axis=1)
    for count in range(batch, 1201, batch):
        expected = (errors[:, count - 1, None] <= TARGETS).mean()
        assert share_at(frame, count) == pytest.approx(expected)
    assert len(frame) > 10


def test_a_tie_with_a_target_counts_and_a_run_without_result_does_not():
    # A curve has the value plus 100, plus 1, and the value, at 10, 20 and 30 evaluations.
    outcomes = {"p": {"a": [0, 1, (0, 0.5), None]}, "q": {"a": [0]}}
    study = study_of(outcomes, best_known=0.0)
    assert study.ecdf("p", targets=[1, 0]).to_numpy().tolist() == [
        ["a", 20, 1 / 8],
        ["a", 30, 3 / 8],
    ]
    assert study.ecdf(targets=[1, 0])["share"].tolist() == [(1 / 8 + 1 / 2) / 2, (3 / 8 + 1) / 2]
    (line,) = study.plot_ecdf("p", targets=[1, 0], ax=Figure().subplots()).lines
    assert line.get_xydata().tolist() == [[20, 1 / 8], [30, 3 / 8], [30, 3 / 8]]
    with pytest.raises(ValueError, match="best known"):
        study_of(outcomes).ecdf()


def test_a12_is_the_share_of_pairs_won():
    outcomes = tied_outcomes()
    study = study_of(outcomes)
    for test in study.rank_sum().itertuples():
        pairs = itertools.product(*(outcomes[test.problem][one] for one in ("a", test.algorithm)))
        assert test.a12 == pytest.approx(np.mean([(x < y) + (x == y) / 2 for x, y in pairs]))
    assert "= [0.50]" in str(study.paper_table(effect_size=True))


def counted_ranks(values):
    return np.array([(values < one).sum() + ((values == one).sum() + 1) / 2 for one in values])


def test_ranks_and_the_other_effect_sizes():
    outcomes = tied_outcomes()
    study = study_of(outcomes)
    runs = np.array([list(row.values()) for row in outcomes.values()], dtype=float)
    means = runs.mean(axis=2)
    ranks = np.array([counted_ranks(row) for row in means])
    found = study.mean_ranks().sort_values("algorithm")["mean_rank"]
    assert found.tolist() == pytest.approx(ranks.mean(axis=0))
    centred = ranks - 2.5
    concordance = (centred.sum(axis=0) ** 2).sum() / (len(ranks) * (centred**2).sum())
    assert study.friedman(effect_size=True)["kendall_w"].item() == pytest.approx(concordance)
    explained = means[:-1].var(axis=1) / runs[:-1].var(axis=(1, 2))
    assert study.anova()["eta_squared"].tolist() == pytest.approx([*explained, 0])
    for effect, other in zip(study.signed_rank()["rank_biserial"], means.T[1:], strict=True):
        gaps = (other - means[:, 0])[other != means[:, 0]]
        assert effect == pytest.approx(np.average(np.sign(gaps), weights=counted_ranks(abs(gaps))))


# Demsar (2006), Table 5a.
@pytest.mark.parametrize("count, alpha, q", [(2, 0.05, 1.960), (10, 0.05, 3.164), (4, 0.1, 2.291)])
def test_the_critical_difference(count, alpha, q):
    study = study_of(tied_outcomes(13, "abcdefghij"[:count], 2))
    expected = q * np.sqrt(count * (count + 1) / (6 * 14))
    assert study.critical_difference(alpha) == pytest.approx(expected, rel=3e-4)


def test_the_diagram_joins_exactly_the_ranks_that_do_not_differ():
    # With 10 problems the critical difference of 5 algorithms is 1.93.
    row = {"a": [1], "b": [2], "c": [2], "d": [4], "e": [5]}
    ax = study_of({f"p{k}": row for k in range(10)}).plot_critical_difference(
        ax=Figure().subplots()
    )
    bars = [line.get_xdata().tolist() for line in ax.lines if line.get_color() == "black"]
    assert bars == [[1, 2.5], [2.5, 4], [4, 5]]
    assert [text.get_text() for text in ax.texts[::2]] == list("abcde")


def test_the_report_shows_errors_where_the_minimum_is_known(tmp_path):
    given = [wolfcore.problems.get("cec2017_f27", 10), (sphere, BOX)]
    study = wolfcore.compare("de", given, 2, max_evals=500, seed=1)
    study.report(tmp_path / "report.html", digits=4)
    page = (tmp_path / "report.html").read_text("utf-8")
    for shown in study.summary()["mean"] - [2700, 0]:
        assert f"{shown:.3e}".replace("-", "\N{MINUS SIGN}") in page
    assert 'alt="Share of targets reached"' in page
