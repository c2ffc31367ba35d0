"""The tables of a study, against worked examples: by hand, or published ones that SciPy quotes."""

import itertools
import math
import statistics

import numpy as np
import pytest
from scipy import stats
from study_helpers import study_of

from wolfcore._study.statistics import holm

NAN, INF = math.nan, math.inf

# Demsar (2006), Table 6: areas under the curve of four classifiers; higher is better.
DEMSAR = {
    "C4.5": [763, 599, 954, 628, 882, 936, 661, 583, 775, 1000, 940, 619, 972, 957],
    "C4.5+m": [768, 591, 971, 661, 888, 931, 668, 583, 838, 1000, 962, 666, 981, 978],
    "C4.5+cf": [771, 590, 968, 654, 886, 916, 609, 563, 866, 1000, 965, 614, 975.1, 946],
    "C4.5+m+cf": [798, 569, 967, 657, 898, 931, 685, 625, 875, 1000, 962, 669, 975, 970],
}
# McDonald, Handbook of Biological Statistics: shell measurements of mussels at five places.
MUSSELS = {
    "Tillamook": [571, 813, 831, 976, 817, 859, 735, 659, 923, 836],
    "Newport": [873, 662, 672, 819, 749, 649, 835, 725],
    "Petersburg": [974, 1352, 817, 1016, 968, 1064, 1050],
    "Magadan": [1033, 915, 781, 685, 677, 697, 764, 689],
    "Tvarminne": [703, 1026, 956, 973, 1039, 1045],
}


def row(frame, index=0):
    return frame.iloc[index].to_dict()


def demsar_study():
    return study_of({f"p{i}": {name: [-auc[i]] for name, auc in DEMSAR.items()} for i in range(14)})


@pytest.mark.parametrize("scale", [1.0, 1e-290, 1e300, -1.0])
def test_summary_matches_exact_arithmetic_at_any_scale(scale):
    values = [scale * value for value in (2, 4, 4, 4, 5, 5, 7, 9)]
    summary = row(study_of({"p": {"a": values}}).summary())
    expected = {
        "best": min(values),
        "worst": max(values),
        "mean": 5 * scale,
        "median": 4.5 * scale,
        "std": abs(scale) * math.sqrt(32 / 7),
    }
    assert {name: summary[name] for name in expected} == pytest.approx(expected, rel=1e-14, abs=0)


def test_summary_describes_successful_runs_and_counts_the_others():
    summary = row(study_of({"p": {"a": [1, 3, (-50, 0.1), NAN, INF, None, 8, 4]}}).summary())
    assert (summary["best"], summary["worst"], summary["mean"]) == (1, 8, 4)
    assert summary["std"] == pytest.approx(statistics.stdev([1, 3, 8, 4]))
    assert (summary["runs"], summary["feasible"], summary["failed"]) == (8, 0.5, 1)
    assert (summary["nfev"], summary["nit"], summary["elapsed"]) == (30, 3, 0.5)


def test_summary_of_constant_single_and_empty_samples():
    summary = study_of({"p": {"same": [0.1] * 7, "one": [2], "none": [None]}}).summary()
    assert (row(summary, 0)["mean"], row(summary, 0)["std"]) == (0.1, 0)
    assert math.isnan(row(summary, 1)["std"])
    assert math.isnan(row(summary, 2)["best"])


def test_rank_sum_matches_shier():
    """Shier (2004), The Mann-Whitney U Test: U = 17, and p = 14/126 by counting."""
    test = row(study_of({"p": {"m": [19, 22, 16, 29, 24], "f": [20, 11, 17, 12]}}).rank_sum())
    assert (test["u"], test["outcome"]) == (17, "tie")
    assert test["p"] == pytest.approx(14 / 126)


def test_rank_sum_of_separate_samples_gives_the_p_that_papers_print():
    """MATLAB's ranksum gives 3.0199e-11 for 30 runs a side, and 1.2118e-12 if one is constant."""
    better, worse = list(range(30)), list(range(100, 130))
    tests = study_of({"p": {"a": better, "b": worse, "c": [-1] * 30}}).rank_sum()
    assert tests["p"].tolist() == pytest.approx([3.0199e-11, 1.2118e-12], rel=1e-4, abs=0)
    assert tests["outcome"].tolist() == ["win", "loss"]


def test_rank_sum_orders_feasible_then_violation_then_nan():
    runs = {
        "feasible": [1e9 + i for i in range(5)],
        "near": [(-i, 0.1) for i in range(5)],
        "far": [(-1e9 - i, 5.0) for i in range(5)],
        "nothing": [NAN, None, NAN, None, NAN],
    }
    outcomes = study_of({"p": runs}).rank_sum("near")["outcome"].tolist()
    assert outcomes == ["loss", "win", "win"]


def test_win_tie_loss_with_and_without_holm():
    low, high = [1, 2, 3, 4], [5, 6, 7, 8]  # p = 2/70
    study = study_of(
        {
            "won": {"a": low, "b": high},
            "won too": {"a": low, "b": high},
            "lost": {"a": high, "b": low},
            "same": {"a": [0] * 4, "b": [0] * 4},
        }
    )
    assert row(study.win_tie_loss()) == {
        "reference": "a",
        "algorithm": "b",
        "wins": 2,
        "ties": 1,
        "losses": 1,
    }
    assert row(study.win_tie_loss("B"))["wins"] == 1
    assert study.rank_sum()["p_holm"].tolist() == pytest.approx([8 / 70] * 3 + [1])
    assert row(study.win_tie_loss(holm=True))["ties"] == 4
    assert row(study.win_tie_loss(alpha=0.01))["ties"] == 4


def test_signed_rank_matches_wilcoxons_corn():
    """Wilcoxon (1945): Darwin's differences in height give T = 24; the exact p is 0.04126."""
    differences = [6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75, 0]
    study = study_of({f"p{i}": {"a": [0], "b": [d]} for i, d in enumerate(differences)})
    test = row(study.signed_rank())
    assert (test["r_plus"], test["r_minus"], test["outcome"]) == (96, 24, "win")
    assert test["p"] == pytest.approx(0.041259765625)


def test_a_difference_in_feasibility_outranks_any_difference_of_means():
    study = study_of(
        {"p": {"a": [9, 9], "b": [1, (0, 1.0)]}, "q": {"a": [1e9, 1e9], "b": [0, 0]}},
    )
    test = row(study.signed_rank())
    assert (test["r_plus"], test["r_minus"]) == (2, 1)
    assert study.mean_ranks()["mean_rank"].tolist() == [1.5, 1.5]


def test_friedman_matches_demsar():
    """The mean ranks are the paper's; the statistic, corrected for ties, is that of R."""
    study = demsar_study()
    ranks = study.mean_ranks()
    assert ranks["algorithm"].tolist() == ["C4.5+m+cf", "C4.5+m", "C4.5+cf", "C4.5"]
    assert ranks["mean_rank"].tolist() == pytest.approx([1.964, 2.000, 2.893, 3.143], abs=5e-4)
    assert row(ranks, 3)["p"] == pytest.approx(0.016, abs=5e-4)
    assert row(ranks, 3)["p_holm"] == pytest.approx(3 * row(ranks, 3)["p"])
    assert row(study.friedman()) == pytest.approx(
        {"algorithms": 4, "problems": 14, "chi_square": 10.2283464566929, "p": 0.0167215803284414}
    )


@pytest.mark.parametrize("scale", [1e-4, 1e-280, 1e280])
def test_anova_matches_mcdonald_at_any_scale(scale):
    study = study_of({"p": {name: [scale * v for v in MUSSELS[name]] for name in MUSSELS}})
    assert row(study.anova())["f"] == pytest.approx(7.12, abs=5e-3)
    assert row(study.anova())["p"] == pytest.approx(2.8e-4, abs=5e-6)


def test_holm_by_hand():
    adjusted = holm([0.01, 0.04, NAN, 0.03, 0.005]).tolist()
    assert adjusted == pytest.approx([0.03, 0.06, NAN, 0.06, 0.02], nan_ok=True)
    assert holm([0.6, 0.7]).tolist() == [1, 1]


def test_identical_results_are_a_tie_in_every_test():
    study = study_of({p: {a: [0.0] * 3 for a in "abc"} for p in "pq"})
    for table in (study.rank_sum(), study.signed_rank(), study.friedman(), study.anova()):
        assert (table["p"] == 1).all()
    assert study.mean_ranks()["mean_rank"].tolist() == [2, 2, 2]


def test_anova_of_samples_with_no_spread_to_speak_of():
    study = study_of({"p": {"a": [1, 1], "b": [2, 2]}, "q": {"a": [1e-90, 2e-90], "b": [3, 3]}})
    assert (study.anova()["p"] < 1e-12).all()


def test_tests_without_enough_data_are_missing():
    study = study_of({"p": {"a": [1, 2], "b": []}})
    for table in (study.rank_sum(), study.signed_rank(), study.friedman(), study.anova()):
        assert table["p"].isna().all()
    assert study.mean_ranks()["mean_rank"].isna().all()
    assert study_of({"p": {"a": [1, 2]}}).rank_sum().empty


def test_bad_arguments_are_named():
    study = demsar_study()
    with pytest.raises(ValueError, match=r"C4\.5\+cf"):
        study.rank_sum("C4.5+fc")
    with pytest.raises(ValueError, match=r"alpha .* got 5"):
        study.signed_rank(alpha=5)


def signed_rank_p(differences):
    study = study_of({f"p{i}": {"a": [0], "b": [d]} for i, d in enumerate(differences)})
    return row(study.signed_rank())["p"]


@pytest.mark.parametrize("differences", [[1, 1, 1, 1], [2, -2, 2, 5, 5, 0, 7], [1, -1], [3] * 13])
def test_signed_rank_with_few_tied_pairs_counts_every_choice_of_signs(differences):
    kept = np.array([d for d in differences if d])
    ranks = stats.rankdata(abs(kept))
    sums = np.array(list(itertools.product([-1, 1], repeat=len(kept)))) @ ranks
    assert signed_rank_p(differences) == np.mean(abs(sums) >= abs(np.sign(kept) @ ranks))


@pytest.mark.parametrize(("pairs", "decimals"), [(14, 0), (40, 0), (50, 9), (51, 9)])
def test_signed_rank_with_many_pairs_matches_scipy(pairs, decimals):
    rng = np.random.default_rng(pairs)
    differences = rng.uniform(1, 5, pairs).round(decimals) * rng.choice([-1, 1, 1], pairs)
    method = "exact" if (pairs, decimals) == (50, 9) else "approx"
    expected = stats.wilcoxon(differences, method=method, correction=False).pvalue
    assert signed_rank_p(differences) == pytest.approx(expected)
