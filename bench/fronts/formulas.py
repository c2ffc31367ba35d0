"""Shifted and rotated problems, and constrained designs.

Each returns its objectives and then its inequalities. Numba compiles them, so that the benchmark's
time goes to the methods.
"""

import numba
import numpy as np

compiled = numba.njit(cache=True)

LANDSCAPES = (
    "sphere",
    "ellipsoid",
    "cigar",
    "powers",
    "rosenbrock",
    "ridge",
    "rastrigin",
    "ackley",
)


@compiled
def landscape(kind, z):
    """One of LANDSCAPES, whose least value is 0 at the origin."""
    n = len(z)
    total = ripple = 0.0
    for j in range(n):
        square = z[j] * z[j]
        if kind == 1:
            square *= 1e4 ** (j / (n - 1))
        elif kind == 2 and j > 0:
            square *= 1e4
        elif kind == 3:
            square = abs(z[j]) ** (2 + 4 * j / (n - 1))
        elif kind == 4 and j > 0:
            square += 100 * ((z[j - 1] / 2 + 1) ** 2 - z[j] / 2 - 1) ** 2
        elif kind >= 6:
            ripple += 1 - np.cos(2 * np.pi * z[j])
        total += square
    if kind == 5:
        return z[0] ** 2 + 30 * np.sqrt(max(total - z[0] ** 2, 0.0))
    if kind == 7:
        return 20 - 20 * np.exp(-0.2 * np.sqrt(total / n)) + np.e - np.exp(1 - ripple / n)
    return total + 10 * ripple


@compiled
def turned(rotation, x, centre):
    z = np.zeros(len(x))
    for i in range(len(x)):
        for j in range(len(x)):
            z[i] += rotation[i, j] * (x[j] - centre[j])
    return z


@compiled
def landscapes(x, kinds, centres, rotations):
    """Each objective is a landscape with a centre and a rotation of its own."""
    values = np.empty(len(kinds))
    for k in range(len(kinds)):
        values[k] = landscape(kinds[k], turned(rotations[k], x, centres[k]))
    return values


@compiled
def moved(x, first, centre, rotation, low, high, optimum):
    """The point at which a textbook problem is asked, so that its optimum moves to `centre`."""
    z = turned(rotation, x[first:], centre)
    y = x.copy()
    for j in range(len(z)):
        offset = abs(z[j]) if optimum == low else z[j]
        y[first + j] = min(max(optimum + offset, low), high)
    return y


@compiled
def osyczka(x):
    a, b, c, d, e, f = x
    gain = 25 * (a - 2) ** 2 + (b - 2) ** 2 + (c - 1) ** 2 + (d - 4) ** 2 + (e - 1) ** 2
    linear = 2 - a - b, a + b - 6, b - a - 2, a - 3 * b - 2
    return np.array((-gain, np.sum(x * x), *linear, (c - 3) ** 2 + d - 4, 4 - (e - 3) ** 2 - f))


@compiled
def tanaka(x):
    a, b = x
    wave = 1 + 0.1 * np.cos(16 * np.arctan2(a, b)) - a * a - b * b
    return np.array((a, b, wave, (a - 0.5) ** 2 + (b - 0.5) ** 2 - 0.5))


@compiled
def srinivas(x):
    a, b = x
    first, second = 2 + (a - 2) ** 2 + (b - 1) ** 2, 9 * a - (b - 1) ** 2
    return np.array((first, second, a * a + b * b - 225, a - 3 * b + 10))


@compiled
def i_beam(x):
    """The area and the deflection of a beam under two loads, with a limit on its stress."""
    height, width, web, flange = x
    inner = height - 2 * flange
    strong = web * inner**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inner)
    weak = inner * web**3 + 2 * flange * width**3
    stress = 180_000 * height / strong + 15_000 * width / weak
    return np.array((2 * width * flange + web * inner, 60_000 / strong, stress / 16 - 1))


@compiled
def stepped_beam(x):
    """The volume and the tip's deflection of a cantilever; x holds widths and then heights."""
    steps = len(x) // 2
    length = 500 / steps
    out = np.zeros(2 + 2 * steps)
    for k in range(steps):
        width, height, arm = x[k], x[steps + k], length * (steps - k)
        out[0] += width * height * length
        out[1] += 5e4 * (arm**3 - (arm - length) ** 3) * 4 / (2e7 * width * height**3)
        out[2 + 2 * k] = 6 * 5e4 * arm / (width * height**2) / 14_000 - 1
        out[3 + 2 * k] = height - 20 * width
    return out


@compiled
def heat_sink(x):
    """The thermal resistance, mass and fan power of a sink with a whole number of fins."""
    fins, thickness, height, length, speed = x
    gap = max((0.1 - fins * thickness) / (fins - 1), 1e-4)
    transfer = 3.9 * np.sqrt(speed / length) * np.tanh(gap * np.sqrt(speed / length) * 60)
    reach = height * np.sqrt(2 * transfer / (200 * thickness))
    resistance = reach / np.tanh(reach) / (transfer * 2 * fins * height * length)
    mass = 2700 * length * (fins * thickness * height + 0.1 * 0.004)
    drop = 2.2e-4 * length * speed / gap**2 + 0.6 * speed**2
    power = drop * speed * gap * height * (fins - 1)
    limits = 1 - gap / 1e-3, height / thickness / 60 - 1, drop / 120 - 1, resistance / 1.5 - 1
    return np.array((resistance, mass, power, *limits))


@compiled
def tube_column(x):
    """The mass, the sway and the painted area of a mast of three tubes, which must not buckle."""
    out = np.zeros(3 + 6 + 2)
    for k in range(3):
        radius, wall, arm = x[k], x[3 + k], 4.0 * (3 - k)
        inertia = np.pi * radius**3 * wall
        stress = 8e3 * arm * radius / inertia
        out[0] += 7850 * 2 * np.pi * radius * wall * 4
        out[1] += 8e3 * (arm**3 - (arm - 4) ** 3) / (3 * 2.1e11 * inertia)
        out[2] += 2 * np.pi * radius * 4
        out[3 + 2 * k] = stress / 2e8 - 1
        out[4 + 2 * k] = stress / (0.02 * 2.1e11 * wall / radius) - 1
    out[9], out[10] = x[1] - x[0], x[2] - x[1]
    return out


@compiled
def portfolio(x, returns, loadings):
    """The risk and the loss of holdings that add up to at most 1, with at least 0.9 invested."""
    risk = np.sum(turned(loadings, x, np.zeros(len(x))) ** 2)
    return np.array((risk, -np.sum(returns * x), np.sum(x) - 1, 0.9 - np.sum(x)))
