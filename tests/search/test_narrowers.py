"""Propagation and the relaxation keep every feasible point that is good enough."""

import math
import random

import numpy as np
import pytest

import workbench as wb
from tests.oracle import SCALE, Expression, holds, mp, points_in, random_box
from workbench.calculus.asymptotics import far_out
from workbench.calculus.constraint import Constraint
from workbench.calculus.function import Function
from workbench.calculus.growth import growth_bound
from workbench.calculus.rewriting import tightened
from workbench.calculus.singularities import near_zeros, pivots_of
from workbench.expressions.graph import distinct_constants
from workbench.expressions.interval import thin
from workbench.expressions.tape import Data, Tape
from workbench.forms.registry import form_named
from workbench.formulas.parser import parse
from workbench.formulas.tracing import trace
from workbench.search.contractors import NARROWERS
from workbench.search.contractors.relaxation import relaxation_of
from workbench.search.problem import Problem

POLYNOMIAL = ["+", "-", "*", "*", "^2", "^3", "neg"]


def planted(seed):
    """A problem, a point, its value, and boxes around it. The point only just meets each limit."""
    rng = random.Random(seed)
    arity, names = rng.randint(1, 4), rng.choice([{}, {}, {"names": [*POLYNOMIAL, "/", "exp"]}])
    f, *others = (Expression(f"{seed} {k}", arity, **names) for k in range(rng.randint(2, 4)))
    (point,) = points_in(rng, random_box(rng, arity), 1)
    if (value := f.exact(point)) is None or not abs(value) < 1e300:
        return None
    with distinct_constants():
        constraints = []
        for g in others:
            if (level := g.exact(point)) is not None and abs(level) < 1e300:
                lo, hi = wb.Interval(level) + wb.Interval(-1e-100, 1e-100)
                ends = rng.choice([(lo, hi), (lo, math.inf), (-math.inf, hi)])
                constraints.append(Constraint(trace(g, arity).root, *ends))
        objective = trace(f, arity)

    sizes = (1e-13, 1e-7, 1e-3, 0.1, 1, 3, 10, 1e4, 1e200, math.inf)

    def reach(size):
        return size * rng.random() if rng.random() < 0.75 else 0

    boxes = np.array([[(x - reach(size), x + reach(size)) for x in point] for size in sizes])
    problem = Problem(objective, boxes[-1], constraints=tuple(constraints))
    return problem, point, value, boxes


@pytest.mark.parametrize("narrower", NARROWERS, ids=lambda each: each.name)
def test_no_good_feasible_point_is_lost(narrower):
    narrowed = 0
    for seed in range(250 * SCALE):
        if case := planted(seed):
            problem, point, value, boxes = case
            prepare = relaxation_of if narrower.name == "relaxation" else narrower.prepare
            narrow = prepare(problem.rewritten() if seed % 2 else problem)
            for best in ((wb.Interval(value) + 1e-100).hi, math.inf):  # mpmath rounds too
                found = narrow(boxes, best, tuple(point) if seed % 3 else None)
                assert (found.kept[..., 0] <= point).all(), seed
                assert (found.kept[..., 1] >= point).all(), seed
                assert all(holds(ends, value) for ends in found.value.tolist()), seed
                narrowed += np.count_nonzero((found.kept != boxes).any(axis=(1, 2)))
    assert narrowed > 1000 * SCALE


@pytest.mark.parametrize("narrower", NARROWERS, ids=lambda each: each.name)
def test_each_works_alone_and_gets_the_credit(narrower):
    result = wb.minimize(
        "x*y + x", [(-2, 2)] * 2, "natural", constraints=["x^2 + y^2 <= 2"], tests=[narrower.name]
    )
    assert {k for k, count in result.discarded.items() if count} - {"infeasible"} == {narrower.name}


def test_the_papers_configurations_stay_pure():
    counts = {forms: wb.minimize("branin", forms=forms).discarded for forms in ("paper", "auto")}
    assert counts["paper"]["propagation"] == 0 < counts["auto"]["propagation"]


def run(root, boxes):
    return Tape([root]).run(np.array(boxes, dtype=float), Data())[:, 0]


def test_the_growth_bound_holds():
    for seed in range(150 * SCALE):
        rng, f = random.Random(seed), Expression(seed, names=[*POLYNOMIAL * 3, "sin"])
        point = [rng.choice([0, 1, 30]) * rng.uniform(-2, 2) for _ in range(f.arity)]
        boxes = [
            [rng.choice([(x, x), (x, math.inf), (-math.inf, x), (x - 1, x + 1)]) for x in point]
            for _ in range(8)
        ]
        value = f.exact(point)
        found = run(growth_bound(trace(f, f.arity).root), boxes)
        assert value is None or all(holds(ends, value) for ends in found.tolist()), seed


def test_the_enclosure_far_out_holds():
    bounded = 0
    for seed in range(250 * SCALE):
        rng, f = random.Random(seed), Expression(seed)
        sign, start = rng.choice([1, -1]), rng.choice([1, 2, 30, 1e4])
        point = [
            sign * start * rng.choice([1, 1.5, 20]),
            *(rng.uniform(-2, 2) for _ in range(f.arity - 1)),
        ]
        box = [
            sorted([sign * start, sign * rng.choice([math.inf, 20 * start])]),
            *((x - 0.1, x) for x in point[1:]),
        ]
        root = tightened(trace(f, f.arity).root)
        (ends,) = run(far_out(root, 0, sign, lambda _, rng=rng: rng.random() < 0.5), [box]).tolist()
        value = f.exact(point)
        assert value is None or holds(ends, value), seed
        bounded += value is not None and math.isfinite(ends[0])
    assert bounded > 50 * SCALE


def test_the_enclosure_near_zeros_holds():
    names = ["*", "*", "/", "/", "+", "-", "^2", "abs", "sqrt", "log", "exp", "sin", "tan", "asin"]
    tighter = 0
    for seed in range(500 * SCALE):
        rng, f = random.Random(seed), Expression(seed, 1 + seed % 2, names=names)
        root = tightened(trace(f, f.arity).root)
        if not (pivots := pivots_of(root)):
            continue
        point = [rng.choice([0, 1e-9, 0.1, 1, 3]) * rng.uniform(-1, 1) for _ in range(f.arity)]
        boxes = [
            [(min(x, 0) - reach * rng.randrange(2), max(x, 0) + reach) for x in point]
            for reach in (0, 1e-3, 0.5, 1e300)
        ] + [thin(point)]
        found, value = run(near_zeros(root, pivots), boxes), f.exact(point)
        assert value is None or all(holds(ends, value) for ends in found.tolist()), seed
        tighter += np.isfinite(found).sum() > np.isfinite(run(root, boxes)).sum()
    assert tighter > 10 * SCALE


KIN = [
    *("x*log(x)", "-2*log2(x)*x/3", "x*y*log10(x)", "(1-x)*log(1-x)", "(x-1)*log(1-x)", "x^x"),
    *("x*log(x/y)", "x*log(y/x)", "x*log(1/x)", "x*log(2*x*y)", "x*(log(x) - y + 1)"),
    *(
        "x^2*log(x)",
        "x^3*log(x)",
        "sqrt(x)*log(x)",
        "x^0.3*log(x)",
        "x*log(x)^2",
        "x*log(sqrt(x))",
        "3*x*y*x",
    ),
]


@pytest.mark.parametrize("text", KIN)
def test_a_rewriting_keeps_the_values_and_the_domain(text):
    f, grid = parse(text, ["x", "y"]), (-1.5, -0.25, 0, 0.3, 1, 2.5)
    new = Function(tightened(f.root), 2)
    assert new.root is not f.root
    points = thin([(x, y) for x in grid for y in grid])
    assert run(new.root, points) == pytest.approx(run(f.root, points), abs=1e-12, nan_ok=True)
    assert (
        run(new.is_defined(new.variables), points) == run(f.is_defined(f.variables), points)
    ).all()


@pytest.mark.parametrize("form", ["centered", "baumann", "slope", "affine", "taylor"])
def test_every_form_holds_x_log_x(form):
    rng = random.Random(form)
    problem = Problem(parse("x*log(x) - x*y", ["x", "y"]), np.zeros((2, 2))).rewritten()
    boxes = [random_box(rng, 2) for _ in range(100 * SCALE)]
    found = problem.enclose(np.array(boxes), form_named(form))
    for box, ends in zip(boxes, found.tolist(), strict=True):
        for x, y in points_in(rng, box, 4):
            assert x <= 0 or holds(ends, x * (mp.log(x) - y)), box
