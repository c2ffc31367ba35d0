"""Each paper's protocol, table by table."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from wolfcore._algorithms.base import Algorithm
from wolfcore._algorithms.baselines import DE, PSO
from wolfcore._algorithms.papers import AGWO, FSGWO, GBO, GWO, IGBO, VAGWO
from wolfcore._algorithms.rivals import (
    AO,
    AOA,
    AVOA,
    CS,
    EO,
    FDA,
    FPA,
    GA,
    GSA,
    HPSOGWO,
    MFO,
    MPSO,
    SCA,
    SOGWO,
    TLBO,
)
from wolfcore._study.record import Record
from wolfcore._study.rules import ZERO_BELOW
from wolfcore.problems import _catalogue as catalogue
from wolfcore.problems._load_dispatch.problem import dispatch


@dataclass(frozen=True)
class Data:
    """The folders of data that is not shipped."""

    cec: Path | None = None
    dispatch: Path | None = None


def _value(record: Record) -> float:
    return record.fun


def _named(name: str, data: Data) -> Any:
    return catalogue.get(name)


@dataclass(frozen=True)
class Protocol:
    """How the figures of one table were made. `problem` raises FileNotFoundError without data."""

    title: str
    algorithms: Mapping[str, Algorithm]
    max_iter: int
    runs: int
    problem: Callable[[str, Data], Any] = _named
    measure: Callable[[Record], float] = _value
    usable_spread: bool = True
    designs: bool = False


@dataclass(frozen=True)
class Paper:
    citation: str
    tables: Mapping[str, Protocol]
    # By table: the other columns, which run only on request. Some need a protocol of their own.
    rivals: Mapping[str, Sequence[Protocol]] = field(default_factory=dict)


_VAGWO_SHIFTS = (-30, -3, -30, -30, -15, -750, -0.25, -300, -2, -16, -400, -30, -100)
# What the AGWO paper adds to bring each minimum near zero.
_AGWO_OFFSETS = {
    "f8": 12569.487,
    "f14": -1,
    "f15": 0.0297,
    "f16": 1.03163,
    "f17": -0.397,
    "f18": -3,
    "f19": 3.864,
    "f20": 3.32,
    "f21": 10.1532,
    "f22": 10.4028,
    "f23": 10.5363,
}
_NEEDS_CEC = 'needs the CEC data files: `pip install ".[cec]"` in a clone, or give --cec-data'
_DISPATCH_DEMANDS = {"units40": 10_500, "units140": 49_342}


def _shifted(step: str) -> Callable[[str, Data], Any]:
    def problem(name: str, data: Data) -> Any:
        shift = _VAGWO_SHIFTS[int(name[1:]) - 1]
        return catalogue.get(step if name == "f6" else name, dim=100, shift=shift)

    return problem


def _cec(dim: int, **options: float) -> Callable[[str, Data], Any]:
    def problem(name: str, data: Data) -> Any:
        try:
            return catalogue.get(name, dim=dim, data_dir=data.cec, **options)
        except ValueError as error:
            if f"{name} needs" not in str(error):  # Damaged files are a mistake, and say so.
                raise
            raise FileNotFoundError(_NEEDS_CEC) from error

    return problem


def _composite(name: str, data: Data) -> Any:
    problem = catalogue.get(name, data_dir=data.cec)
    if "generated" in problem.note:
        raise FileNotFoundError(
            "needs the functions' original data; name its folder with --cec-data"
        )
    return problem


def _cec_error(record: Record) -> float:
    return _zero_if_solved(record.fun - 100 * int(record.problem.rpartition("_f")[2]))


def _zero_if_solved(error: float) -> float:
    return error if error >= ZERO_BELOW else 0.0


def _dispatch(name: str, data: Data) -> Any:
    if data.dispatch is None or not (data.dispatch / f"{name}.csv").exists():
        raise FileNotFoundError(f"needs {name}.csv; name its folder with --dispatch-data")
    return dispatch(data.dispatch / f"{name}.csv", demand=_DISPATCH_DEMANDS[name], score="cec2011")


def _agwo_problem(name: str, data: Data) -> Any:
    # The authors' code searches Branin's function in another box than their paper prints.
    return (catalogue.get(name), [(-5, 15)] * 2) if name == "f17" else catalogue.get(name)


def _agwo_value(record: Record) -> float:
    return record.fun + _AGWO_OFFSETS.get(record.problem, 0.0)


def stop_iteration(record: Record) -> float:
    """The last iteration as the AGWO paper counts it, from zero."""
    return (record.nit or 0) - 1


def _designs(label: str, algorithm: Algorithm, max_iter: int, runs: int) -> Protocol:
    title = "design problems, at the budget of the paper's benchmarks"
    return Protocol(title, {label: algorithm}, max_iter, runs, designs=True)


def _gwo2014() -> Paper:
    def table(title: str, problem: Callable[[str, Data], Any] = _named) -> Protocol:
        # Several of the paper's standard deviations are negative, and others impossible.
        return Protocol(title, {"GWO": GWO(pop_size=30)}, 500, 30, problem, usable_spread=False)

    buffer = Protocol(
        "optical buffer, at a budget of ours", {"GWO": GWO(pop_size=20)}, 50, 3, designs=True
    )
    return Paper(
        "Mirjalili, Mirjalili and Lewis (2014), GWO",
        {
            "5": table("unimodal functions"),
            "6": table("multimodal functions"),
            "7": table("functions of fixed dimension"),
            "8": table("composite functions", _composite),
            "designs": _designs("GWO", GWO(pop_size=30), 500, 30),
            "buffer": buffer,
        },
    )


def _with_rivals(table: Protocol, *rivals: Algorithm, **changes: Any) -> Protocol:
    return replace(table, algorithms={type(one).__name__: one for one in rivals}, **changes)


def _vagwo_rivals(name: str, table: Protocol) -> list[Protocol]:
    size = 50 if name in ("4", "8") else 30
    if name in ("6", "7", "8"):
        title = table.title.removeprefix("GBO on ")
        # These do not count their first population.
        rivals = AOA(size), FDA(size), AO(size)
        return [_with_rivals(table, *rivals, title=title, max_iter=1 + table.max_iter)]
    swarm = PSO(size, w=0.9, w_end=0.4, c1=2, c2=2, v_max=0.1)
    return [_with_rivals(table, GA(size), GSA(size), SCA(size), MFO(size), swarm)]


def _vagwo2022() -> Paper:
    wolves = {"GWO": GWO(pop_size=30), "VAGWO": VAGWO(pop_size=30)}
    gbo = {"GBO": GBO(pop_size=30)}
    large = {"GWO": GWO(pop_size=50), "VAGWO": VAGWO(pop_size=50), "GBO": GBO(pop_size=50)}
    # The wolves were run on the step function proper, GBO on its smooth form.
    floor, smooth = _shifted("f6_floor"), _shifted("f6")
    tables = {
        "2": Protocol("shifted unimodal functions, 100-D", wolves, 1000, 30, floor),
        "3": Protocol("shifted multimodal functions, 100-D", wolves, 1000, 30, floor),
        "4": Protocol("CEC2017 compositions, 50-D", large, 1000, 30, _cec(50)),
        "6": Protocol("GBO on shifted unimodal functions, 100-D", gbo, 1000, 30, smooth),
        "7": Protocol("GBO on shifted multimodal functions, 100-D", gbo, 1000, 30, smooth),
        "8": Protocol("GBO on CEC2017 compositions, 50-D", large, 1000, 30, _cec(50)),
        "designs": _designs("VAGWO", VAGWO(pop_size=30), 1000, 30),
    }
    rivals = {name: _vagwo_rivals(name, one) for name, one in tables.items() if not one.designs}
    return Paper("Rezaei et al. (2022), VAGWO", tables, rivals)


def _agwo2022() -> Paper:
    def gwo(schedule: Any) -> GWO:
        return GWO(pop_size=50, schedule=schedule, leaders="demote")

    algorithms = {
        "GWO": gwo("linear"),
        "mGWO": gwo("mgwo"),
        "EE-GWO": gwo("ee"),
        "augmented GWO": gwo("augmented"),
        "AGWO": AGWO(pop_size=50, epsilon=1e-5),
        "AGWO-eps0": AGWO(pop_size=50, epsilon=0.0),
        "AGWO-delta": AGWO(pop_size=50, epsilon=0.0, three_point=True),
    }

    def table(title: str, measure: Callable[[Record], float]) -> Protocol:
        return Protocol(title, algorithms, 1000, 25, _agwo_problem, measure)

    return Paper(
        "Meidani et al. (2022), AGWO",
        {
            "4": table("stop iteration on F1-F7", stop_iteration),
            "5": table("stop iteration on F8-F23", stop_iteration),
            "6": table("values and share of iterations used on F1-F7", _agwo_value),
            "7": table("values plus offsets, and share of iterations used, on F8-F23", _agwo_value),
        },
    )


def _fsgwo2022() -> Paper:
    algorithms = {
        "FSGWO": FSGWO(pop_size=50),
        "GWO": GWO(pop_size=50),
        "FSGWO1": FSGWO(pop_size=50, ablation="fsgwo1"),
        "FSGWO2": FSGWO(pop_size=50, ablation="fsgwo2"),
    }

    def cec(title: str, dim: int) -> Protocol:
        return Protocol(title, algorithms, 10_000 * dim // 50, 51, _cec(dim), _cec_error)

    main = cec("errors on CEC2014, 30-D", 30)
    # A constant changes MPSO's search, and the paper gave it the error itself.
    errors = {"problem": _cec(30, bias=0), "measure": lambda record: _zero_if_solved(record.fun)}
    rivals = [
        _with_rivals(main, EO(50), SOGWO(50), HPSOGWO(50)),
        _with_rivals(main, MPSO(50), title=f"{main.title}, without their bias", **errors),
    ]
    return Paper(
        "Qin, Meng and Cao (2022), FSGWO",
        {
            "2": main,
            "5": cec("errors on CEC2014, 50-D", 50),
            "8": cec("ablation FSGWO1, errors on CEC2014, 30-D", 30),
            "10": cec("ablation FSGWO2, errors on CEC2014, 30-D", 30),
            "12": Protocol("load dispatch, 40 units", algorithms, 300, 25, _dispatch),
            "13": Protocol("load dispatch, 140 units", algorithms, 300, 25, _dispatch),
            "designs": _designs("FSGWO", FSGWO(pop_size=50), 1000, 30),
        },
        {"2": rivals},
    )


def _igbo_rivals(table: Protocol) -> list[Protocol]:
    # The paper gives its PSO's speed limit no unit. It has FPA's p in the sense of that program.
    swarm = PSO(50, w=0.9, w_end=0.7, c1=2, c2=2, v_max=0.002)
    flowers = FPA(50, p=0.2, from_last_trial=True)
    two_steps = CS(50), TLBO(50, updating="immediate")
    return [
        _with_rivals(table, DE(50, f=0.5, cr=0.5), flowers, swarm, AVOA(50)),
        _with_rivals(table, *two_steps, max_iter=2 * table.max_iter - 1),
    ]


def _igbo2023() -> Paper:
    algorithms = {"IGBO": IGBO(pop_size=50), "GBO": GBO(pop_size=50)}
    iterations = 1 + 1000  # The paper does not count the initial population.
    functions = {
        "4": Protocol("unimodal functions", algorithms, iterations, 50),
        "6": Protocol("multimodal functions", algorithms, iterations, 50),
    }
    return Paper(
        "Altbawi et al. (2023), IGBO",
        {
            **functions,
            "designs": _designs("IGBO", algorithms["IGBO"], iterations, 50),
            "regulator": Protocol(
                "voltage regulator, at a budget of ours", algorithms, 60, 5, designs=True
            ),
        },
        {name: _igbo_rivals(table) for name, table in functions.items()},
    )


PAPERS = {
    "gwo2014": _gwo2014(),
    "vagwo2022": _vagwo2022(),
    "agwo2022": _agwo2022(),
    "fsgwo2022": _fsgwo2022(),
    "igbo2023": _igbo2023(),
}
