"""Every form holds the true value at every point of the box."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

import workbench as wb
from tests.oracle import (
    FORMS,
    SCALE,
    Expression,
    Undefined,
    holds,
    mp,
    points_in,
    profit,
    random_box,
)
from workbench.forms.registry import form_named
from workbench.location.profit import FORMULATIONS, location_problem
from workbench.subjects import as_problem


def check(problems, boxes, values):
    for problem in problems:
        for form in FORMS:
            enclosures = problem.enclose(np.array(boxes, dtype=float), form_named(form)).tolist()
            for box, enclosure, exact in zip(boxes, enclosures, values, strict=True):
                assert all(holds(enclosure, value) for value in exact), (form, box, enclosure)


def check_expression(seed):
    """Returns the number of values checked."""
    f, rng = Expression(seed), random.Random(seed)
    boxes = [random_box(rng, f.arity) for _ in range(10)]
    values = [[f.exact(point) for point in points_in(rng, box, 6)] for box in boxes]
    values = [[value for value in row if value is not None] for row in values]
    try:
        check([as_problem(f, boxes[0])], boxes, values)
    except AssertionError as error:
        raise AssertionError(f"seed {seed}: {f}") from error
    return sum(map(len, values))


@pytest.mark.parametrize("batch", range(4))
def test_random_expressions(batch):
    checked = 0
    for seed in range(batch, 400 * SCALE, 4):
        try:
            checked += check_expression(seed)
        except AssertionError:
            # The affine form cancels h − (h + x) exactly, even where h is too huge for the oracle.
            with mp.workprec(100_000):
                checked += check_expression(seed)
    assert checked > 3000 * SCALE


class CautiousExpression(Expression):
    """Has no answer where a step is too huge for any affordable precision to cancel it again."""

    def _run(self, values, column):
        result = super()._run(values, column)
        if isinstance(result, mp.mpf) and max(map(mp.mag, values)) > 50_000 > mp.mag(result):
            raise Undefined
        return result


def check_extreme_expression(seed, bits):
    ends = [-math.inf, -1.7e308, -1e160, -1, -1e-170, 0, 5e-324, 1e-170, 1, 800, 1e160, math.inf]
    f, rng = CautiousExpression(-seed), random.Random(seed)
    boxes = [[sorted(rng.sample(ends, 2)) for _ in range(f.arity)] for _ in range(10)]
    values = []
    for box in boxes:
        finite = [[x for x in ends[1:-1] if lo <= x <= hi] for lo, hi in box]
        with mp.workprec(bits):
            exact = [f.exact([rng.choice(side) for side in finite]) for _ in range(2)]
        values.append([value for value in exact if value is not None])
    try:
        check([as_problem(f, boxes[0], finite=False)], boxes, values)
    except AssertionError as error:
        raise AssertionError(f"seed {seed}: {f}") from error


def test_random_expressions_on_huge_tiny_and_unbounded_boxes():
    for seed in range(150 * SCALE):
        # Twelve hundred bits cannot follow a sum of numbers this far apart. A few need still more.
        try:
            check_extreme_expression(seed, 4400)
        except AssertionError:
            check_extreme_expression(seed, 100_000)


VARIANTS = {
    "squared": {},
    "linear": {"decay": 1},
    "root": {"decay": 0.4},
    "real": {"decay": 2.2},
    "fourth": {"decay": 4},
    "exponential": {"decay": 0.7, "decay_kind": "exponential"},
    "share": {"objective": "share"},
    "no stores": {"facilities": ()},
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_the_profit(variant):
    for seed in range(SCALE):
        rng = random.Random(f"{variant}{seed}")
        market = wb.random_scenario(9, 3, 1, seed=rng.randrange(10**6))
        demand, (first, *others) = market.demand, market.facilities
        radius = [rng.choice([0, 0.3]) for _ in demand.x] if rng.random() < 0.5 else 0
        on_top = replace(first, x=demand.x[0], y=demand.y[0])
        changes = {"demand": replace(demand, radius=radius), "facilities": (on_top, *others)}
        market = replace(market, **(changes | VARIANTS[variant]))
        boxes = [market.box]
        for width in np.geomspace(1e-12, 10, 27):
            row = rng.randrange(len(demand))
            point = rng.choice(
                [(demand.x[row], demand.y[row]), (rng.uniform(0, 10), rng.uniform(0, 10))]
            )
            corner = [x - width * rng.choice([0, rng.random()]) for x in point] + [
                rng.uniform(0.5, 5)
            ]
            boxes.append([(lo, lo + width) for lo in corner])
        points = [points_in(rng, box, 4) for box in boxes]
        check(
            [location_problem(market, name) for name in ("single-use", "cleared")],
            boxes,
            [[profit(market, point) for point in row] for row in points],
        )
        # The printed formula divides by zero on a demand point.
        away = [[p for p in row if p[0] not in demand.x] for row in points]
        check(
            [location_problem(market, "printed")],
            boxes,
            [[profit(market, p) for p in row] for row in away],
        )


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("f", "box", "must_hold"),
    [
        (lambda x: x + 1e20 + 7 - 1e20, [(-1, 1)], (6, 8)),
        (lambda x: x * x * x, [(-3, -1)], (-27, -1)),
        (wb.cos, [(1.6, 7.8)], (-1, 1)),
        (lambda x: wb.maximum(x, 1), [(0, 3)], (1, 3)),
        (lambda x, y: x * (1 / y), [(0, 0), (0, 1)], (0, 0)),
        (lambda x: x**-2, [(0, 2)], (0.25, math.inf)),
        (lambda x: 1 / x, [(-1, 3)], (-math.inf, math.inf)),
        (lambda x: x**-1, [(-3, 1)], (-math.inf, math.inf)),
        (lambda x, y: wb.sqrt(x) + y, [(0, 0), (0, 1)], (0, 1)),
        (lambda x: wb.sqrt(x * x - 1) + x, [(-1, 1)], (-1, 1)),
        (lambda x: x ** wb.Interval(-1, 1), [(0, 1)], (0, math.inf)),
        (lambda x: 5, [(0, 1)], (5, 5)),
    ],
)
def test_faults_that_interval_libraries_have_shipped(form, f, box, must_hold):
    assert wb.Interval(*must_hold) in wb.enclose(f, box, form=form)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("formulation", FORMULATIONS)
def test_two_rivals_at_one_spot_share_with_a_store_twice_as_good(form, formulation):
    rivals = (wb.Facility("A", 3, 0), wb.Facility("B", 3, 0))
    market = wb.Scenario(demand=wb.Demand([0], [0]), facilities=rivals, objective="share")
    share = wb.enclose(market, [(0, 0), (3, 3), (2, 2)], form, formulation=formulation)
    assert 0.5 in share and share.width < 1e-13
