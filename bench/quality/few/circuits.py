"""Amplifiers that ngspice simulates: the least power that meets a specification."""

import math
import re
import subprocess
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bench.quality.few.references import stored
from bench.quality.kinds.task import Array, Outputs, Task

Figures = dict[str, float]

_EMITTER = """common-emitter stage
vdd vdd 0 12
vin in 0 dc 0 ac 1
rs in s 1k
cin s b 10u
r1 vdd b {r1}
r2 b 0 {r2}
rc vdd out {rc}
re1 e m {re1}
re2 m 0 {re2}
ce m 0 {ce}
q1 out b e npn
cout out load 10u
rl load 0 {load}k
.model npn npn(is=1e-14 bf=200 vaf=80 cje=12p cjc=4p tf=0.4n)
.control
set numdgt=12
op
let power = -12e3 * i(vdd)
let level = v(out)
print power level
ac dec 1 100 1meg
let bass = db(v(load))[0]
let gain = db(v(load))[2]
let treble = db(v(load))[4]
print bass gain treble
.endc
.end
"""

# The coil closes the loop for the operating point, and leaves it open for signals.
_OPAMP = """two-stage operational amplifier
vdd vdd 0 5
vin plus 0 dc 2.5 ac 1
lloop out minus 1g
cloop minus 0 1
ibias vdd bias {bias}
m8 bias bias 0 0 n w=10u l=2u
m5 tail bias 0 0 n w={tail} l=2u
m1 left minus tail 0 n w={pair} l=2u
m2 right plus tail 0 n w={pair} l=2u
m3 left left vdd vdd p w={mirror} l=2u
m4 right left vdd vdd p w={mirror} l=2u
m6 out right vdd vdd p w={driver} l=2u
m7 out bias 0 0 n w={sink} l=2u
cc right out {miller}
cl out 0 {load}p
.model n nmos(vto=0.7 kp=110u lambda=0.04 tox=14n cgdo=220p cgso=220p)
.model p pmos(vto=-0.7 kp=50u lambda=0.05 tox=14n cgdo=220p cgso=220p)
.control
set numdgt=12
op
let power = -5e3 * i(vdd)
let level = v(out)
print power level
ac dec 1 5 5meg
let gain = db(v(out))[0]
let treble = db(v(out))[6]
let lag = -180 / pi * cph(v(out))[6]
print gain treble lag
.endc
.end
"""


@dataclass(frozen=True)
class Circuit:
    netlist: str
    ranges: dict[str, tuple[float, float]]  # searched on a logarithmic scale
    limits: Callable[[Figures], list[float]]

    def simulate(self, logarithms: Array, load: str) -> Figures:
        """The power is in mW, and gains are in dB. A figure is missing if the simulation fails."""
        values = dict(zip(self.ranges, (10**logarithms).tolist(), strict=True))
        netlist = self.netlist.format(load=load, **values)
        printed = subprocess.run(
            ["ngspice", "-b", "-n"], input=netlist, capture_output=True, text=True, check=False
        ).stdout
        return {name: float(value) for name, value in re.findall(r"(?m)^(\w+) = (\S+)$", printed)}


CIRCUITS = {
    "emitter": Circuit(
        _EMITTER,
        {"r1": (1e4, 1e6), "r2": (1e3, 3e5), "rc": (300, 3e4), "re1": (3, 1e3)}
        | {"re2": (30, 1e4), "ce": (1e-6, 1e-4)},
        lambda f: [
            30 - f["gain"],
            4 - f["level"],
            f["level"] - 8,
            f["gain"] - 3 - f["bass"],
            f["gain"] - 3 - f["treble"],
        ],
    ),
    "opamp": Circuit(
        _OPAMP,
        {"bias": (2e-6, 5e-5), "miller": (5e-13, 1e-11)}
        | dict.fromkeys(("tail", "pair", "mirror", "driver", "sink"), (4e-6, 2e-4)),
        lambda f: [85 - f["gain"], -f["treble"], f["lag"] - 120, abs(f["level"] - 2.5) - 0.002],
    ),
}


def task(name: str, run: int = 0) -> Task:
    """The name gives the load, as in "emitter/5" for 5 kΩ and "opamp/10" for 10 pF."""
    base, load = name.split("/")
    circuit = CIRCUITS[base]
    low, high = np.log10(list(circuit.ranges.values())).T

    def outputs(x: Array) -> Outputs:
        figures = dict.fromkeys(("power", "level", "bass", "gain", "treble", "lag"), math.nan)
        figures |= circuit.simulate(x, load)
        return figures["power"], circuit.limits(figures), ()

    best = stored("circuits").get(name, math.nan)
    return Task(low, high, lambda x: outputs(x)[0], best, best, constrained=outputs)
