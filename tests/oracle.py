"""Independent answers: random expressions and the paper's profit, in mpmath at high precision.

WORKBENCH_TEST_SCALE=100 makes every property test a hundred times as long.
"""

import csv
import operator
import os
import random
from pathlib import Path

import mpmath
import numpy as np

import workbench as wb

SCALE = int(os.environ.get("WORKBENCH_TEST_SCALE", "1"))
FORMS = ["natural", "centered", "baumann", "slope", "affine", "taylor"]
TESTS = ["cutoff", "monotonicity", "pruning", "nonconvexity", "newton"]

mp = mpmath.mp.clone()
mp.prec = 1200
# mpmath rounds too, so a true value on an interval's very end may come out a hair beyond it.
HAIR = mp.mpf(2) ** -500

with (Path(__file__).parent / "data" / "optima.csv").open() as file:
    OPTIMA = {Path(row.pop("scenario")).stem: row for row in csv.DictReader(file)}
TWELVE = [name for name in OPTIMA if name.startswith("n")]


def holds(interval, value):
    lo, hi = interval
    slack = HAIR * abs(value) + (HAIR if lo <= 0 <= hi else 0)
    return mp.mpf(lo) - slack <= value <= mp.mpf(hi) + slack


class Undefined(Exception):
    """The expression has no value here, or one too wild for the oracle."""


def _provided(condition, compute):
    if not condition:
        raise Undefined
    return compute()


def _power(x, y):
    return _provided((x > 0 or (x == 0 and y > 0)) and abs(y) < 1e6, lambda: x**y)


def _off_pole(x):
    return abs(mp.cos(x)) > HAIR


def _within_one(x):
    return abs(x) < 1 - HAIR or abs(x) == 1


# name: (operands, in the engine, in mpmath)
OPERATIONS = {
    "+": (2, operator.add, operator.add),
    "-": (2, operator.sub, operator.sub),
    "*": (2, operator.mul, operator.mul),
    "/": (2, operator.truediv, lambda x, y: _provided(abs(y) > HAIR, lambda: x / y)),
    "min": (2, wb.minimum, min),
    "max": (2, wb.maximum, max),
    "pow": (2, operator.pow, _power),
    "neg": (1, operator.neg, operator.neg),
    "abs": (1, abs, abs),
    "sqrt": (1, wb.sqrt, lambda x: _provided(x >= 0, lambda: mp.sqrt(x))),
    "exp": (1, wb.exp, lambda x: _provided(abs(x) < 1e6, lambda: mp.exp(x))),
    "log": (1, wb.log, lambda x: _provided(x > HAIR, lambda: mp.log(x))),
    "sin": (1, wb.sin, lambda x: _provided(abs(x) < 1e100, lambda: mp.sin(x))),
    "cos": (1, wb.cos, lambda x: _provided(abs(x) < 1e100, lambda: mp.cos(x))),
    "tan": (1, wb.tan, lambda x: _provided(abs(x) < 1e100 and _off_pole(x), lambda: mp.tan(x))),
    "asin": (1, wb.asin, lambda x: _provided(_within_one(x), lambda: mp.asin(x))),
    "acos": (1, wb.acos, lambda x: _provided(_within_one(x), lambda: mp.acos(x))),
    "atan": (1, wb.atan, mp.atan),
    "sinh": (1, wb.sinh, lambda x: _provided(abs(x) < 1e6, lambda: mp.sinh(x))),
    "cosh": (1, wb.cosh, lambda x: _provided(abs(x) < 1e6, lambda: mp.cosh(x))),
    "tanh": (1, wb.tanh, lambda x: _provided(abs(x) < 100, lambda: mp.tanh(x))),
    "log2": (1, wb.log2, lambda x: _provided(x > HAIR, lambda: mp.log(x, 2))),
    "log10": (1, wb.log10, lambda x: _provided(x > HAIR, lambda: mp.log10(x))),
    "hypot": (2, wb.hypot, mp.hypot),
    **{
        f"^{n}": (
            1,
            lambda x, n=n: x**n,
            lambda x, n=n: _provided(abs(x) > HAIR or n >= 0, lambda: x**n),
        )
        for n in (0, 2, 3, 4, 19, -1, -2, -3)
    },
    **{
        f"^{p}": (1, lambda x, p=p: x**p, lambda x, p=p: _power(x, mp.mpf(p)))
        for p in (0.3, 1.1, -1.5)
    },
}
_NAMES = [*OPERATIONS, *["+", "-", "*"] * 8, "^2", "^2"]


class Expression:
    """A random straight-line program, whose steps reuse earlier ones."""

    def __init__(self, seed, arity=None, names=_NAMES):
        rng = random.Random(seed)
        self.arity = arity or rng.randint(1, 3)
        self.constants = [rng.choice([1.0, 2.0, -0.5, rng.uniform(-3, 3)]) for _ in range(2)]
        self.steps = []
        for known in range(self.arity + 2, self.arity + 2 + rng.randint(1, 10)):
            name = rng.choice(names)
            operands = [rng.randrange(known) for _ in range(OPERATIONS[name][0])]
            operands[rng.randrange(len(operands))] = known - 1
            self.steps.append((name, operands))

    def _run(self, values, column):
        for name, operands in self.steps:
            values.append(OPERATIONS[name][column](*(values[k] for k in operands)))
        return values[-1]

    def __call__(self, *variables):
        return self._run([*map(wb.Interval, self.constants), *variables], 1)

    def exact(self, point):
        """None where it is undefined."""
        values = [mp.mpf(float(x)) for x in (*self.constants, *point)]
        try:
            value = self._run(values, 2)
        except Undefined:
            return None
        # No affordable precision keeps the small terms beside a step of this size.
        return value if max(map(mp.mag, values)) < 90_000 or mp.mag(value) > 1024 else None

    def __repr__(self):
        return f"Expression({self.arity} variables, {self.constants}, {self.steps})"


def random_box(rng, arity):
    """From 1e-12 to 10 wide, often with an end or the centre on a kink or a pole."""
    box = []
    scale = 10 ** rng.uniform(-12, 1) if rng.random() < 0.5 else rng.choice([1, 2, 4])
    for _ in range(arity):
        anchor = rng.choice([0.0, 1.0, -1.0, rng.uniform(-4, 4), rng.uniform(0, 2)])
        width = scale * rng.choice([1, 1, 1, rng.random(), 0])
        lo = anchor - width * rng.choice([0, 0.5, 1, rng.random()])
        box.append((lo, lo + width))
    return box


def points_in(rng, box, count):
    """Corners, midpoints, zeros and others."""
    return [
        [
            min(
                max(
                    rng.choice([lo, hi, lo, hi, (lo + hi) / 2, 0.0, *(rng.uniform(lo, hi),) * 3]),
                    lo,
                ),
                hi,
            )
            for lo, hi in box
        ]
        for _ in range(count)
    ]


def profit(scenario, point):
    """Equation (3) as the paper prints it."""
    with mp.workprec(160):
        x, y, quality = (mp.mpf(float(value)) for value in point)
        decay, captured, site_cost = mp.mpf(scenario.decay), 0, 0
        columns = (
            getattr(scenario.demand, key).tolist()
            for key in ("x", "y", "weight", "gamma", "phi", "radius")
        )
        for i, row in enumerate(zip(*columns, strict=True)):
            px, py, weight, gamma, phi, radius = map(mp.mpf, row)

            def g(x, y, px=px, py=py, radius=radius):
                d = mp.sqrt((x - px) ** 2 + (y - py) ** 2 + radius**2)
                return d**decay if scenario.decay_kind == "power" else mp.exp(decay * d)

            stores = [
                (
                    s.own,
                    mp.mpf(float(np.broadcast_to(s.quality, len(scenario.demand))[i])),
                    g(s.x, s.y),
                )
                for s in scenario.facilities
            ]
            on_top = [(own, q, 1) for own, q, distance in stores if distance == 0]
            if on_top:
                stores = on_top
            elif g(x, y) == 0:
                stores = [(True, 1, 1)]
            else:
                stores.append((True, gamma * quality, g(x, y)))
            total = sum(q / mp.mpf(distance) for _, q, distance in stores)
            captured += (
                weight * sum(q / mp.mpf(distance) for own, q, distance in stores if own) / total
            )
            site_cost += weight / ((x - px) ** 2 + (y - py) ** 2 + phi)
        if scenario.objective == "share":
            return captured
        quality_cost = mp.exp(quality / scenario.alpha0 + scenario.alpha1) - mp.exp(scenario.alpha1)
        return scenario.income_per_unit * captured - scenario.site_cost * site_cost - quality_cost


def in_regions(result, point, slack=0.0):
    return any(
        all(side.lo - slack <= x <= side.hi + slack for side, x in zip(region, point, strict=True))
        for region in result.regions
    )
