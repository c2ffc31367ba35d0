"""Published figures that are shown but not counted, each with the evidence."""

from __future__ import annotations

from wolfcore._reproduce.figures import Row

FAULTY = "faulty"
NOT_COMPARABLE = "not comparable"

_EXCHANGED = FAULTY, "the GBO and IGBO columns look exchanged: each matches the other algorithm"
_OUT_OF_RANGE = FAULTY, "the published mean or median lies outside the published best and worst"
_IMPOSSIBLE_SPREAD = FAULTY, "no sample has this standard deviation with the other figures"
_BELOW_OPTIMUM = FAULTY, "the published cost is below the true optimum"

# By paper, table, algorithm and problem; and by statistic, where the others of the row do count.
_SET_ASIDE: dict[tuple[str, ...], tuple[str, str]] = {
    ("gwo2014", "designs", "GWO", "pressure_vessel_stepped"): _BELOW_OPTIMUM,
    ("gwo2014", "buffer", "GWO", "optical_buffer"): (
        NOT_COMPARABLE,
        "the waveguide's geometry is inferred, and optimised designs often fail at a finer grid",
    ),
    ("vagwo2022", "designs", "VAGWO", "welded_beam"): _BELOW_OPTIMUM,
    ("vagwo2022", "2", "MFO", "f2", "median"): (
        FAULTY,
        "no sample has a median more than one standard deviation from its mean",
    ),
    ("agwo2022", "7", "AGWO", "f19"): (FAULTY, "the published mean is below the minimum, 1.218e-3"),
    ("igbo2023", "6", "IGBO", "qing"): _EXCHANGED,
    ("igbo2023", "6", "GBO", "qing"): _EXCHANGED,
    ("igbo2023", "6", "IGBO", "penalized_1"): _EXCHANGED,
    ("igbo2023", "6", "GBO", "penalized_1"): _EXCHANGED,
    ("igbo2023", "6", "GBO", "xin_she_yang_2"): (
        FAULTY,
        "the published mean and median are below the published best",
    ),
    ("igbo2023", "4", "AVOA", "schwefel_2_21"): _OUT_OF_RANGE,
    ("igbo2023", "6", "AVOA", "salomon"): _OUT_OF_RANGE,
    **{
        ("igbo2023", "6", rival, "xin_she_yang_2"): _OUT_OF_RANGE
        for rival in ("CS", "DE", "FPA", "TLBO", "AVOA")
    },
    ("igbo2023", "4", "PSO", "sphere", "mean"): (
        FAULTY,
        "no sample of positive values has a mean below half its median",
    ),
    # The verdicts of these rows rest on our own spread.
    ("igbo2023", "4", "AVOA", "sphere", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "6", "AVOA", "alpine_1", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "6", "AVOA", "xin_she_yang_1", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "6", "PSO", "xin_she_yang_2", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "6", "AVOA", "penalized_1", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "6", "CS", "penalized_1", "std"): _IMPOSSIBLE_SPREAD,
    ("vagwo2022", "8", "AO", "cec2017_f30", "std"): _IMPOSSIBLE_SPREAD,
    ("igbo2023", "designs", "IGBO", "three_bar_truss"): _BELOW_OPTIMUM,
    ("igbo2023", "designs", "IGBO", "i_beam"): _BELOW_OPTIMUM,
    ("igbo2023", "regulator", "IGBO", "avr_fopid"): (
        NOT_COMPARABLE,
        "the paper states no objective; shown is what its controller costs in ours",
    ),
}


def set_aside(paper: str, row: Row, statistic: str) -> tuple[str, str] | None:
    """The verdict and the reason for a figure that does not count, or else None."""
    key = paper, row.table, row.algorithm, row.problem
    return _SET_ASIDE.get(key) or _SET_ASIDE.get((*key, statistic))
