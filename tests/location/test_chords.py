"""The chord form under every model, against mpmath."""

import random
from dataclasses import replace

import numpy as np
import pytest

import workbench as wb
from tests.location.awkward import awkward_market
from tests.oracle import SCALE, points_in
from workbench.expressions.tape import tape_for
from workbench.location import profit
from workbench.location.figures.recheck import is_feasible, precise_objective


def box_near_demand(rng, market):
    size = market.region[0][1] - market.region[0][0]
    width = size * rng.choice([10 ** rng.uniform(-13, 0), 10 ** rng.uniform(-3, 0)])
    row = rng.randrange(len(market.demand))
    radius = market.demand.min_distance[row]
    x = market.demand.x[row] + rng.choice([0, radius, size * rng.uniform(-0.3, 0.3)])
    corner = x - width * rng.random(), market.demand.y[row] - width * rng.choice([0, 0.5, 1, 3])
    quality = rng.uniform(0.01, 4)
    sides = [(lo, lo + width * rng.choice([1, 1, 0, 0.1])) for lo in corner]
    return [*sides, (quality, quality + rng.choice([0, 10 * width / size, rng.uniform(0, 4)]))]


def assert_holds(enclosure, inputs, data, point, exact):
    """Returns the enclosure's value."""
    linear = enclosure.linear
    tape = tape_for(enclosure.value, linear.value, *linear.slopes, *linear.centre)
    value, level, *rest = tape.run(inputs, data)[0].tolist()
    mpf, slack = exact.context.mpf, abs(exact) * 1e-40
    steps = [
        sorted(s * (mpf(x) - c[0]) if x != c[0] else 0 for s in slope)
        for slope, c, x in zip(rest[:3], rest[3:], point, strict=True)
    ]
    for lo, hi in (value, (level[end] + sum(step[end] for step in steps) for end in (0, 1))):
        assert lo - slack <= exact <= hi + slack, (inputs[0, :3].tolist(), point)
    return value


def test_the_chords_hold_the_profit_and_with_multipliers_its_feasible_part():
    feasible_points = 0
    for seed in range(25 * SCALE):
        rng, market = random.Random(seed), awkward_market(seed)
        if seed % 8 == 0:
            market = replace(market, decay=rng.uniform(4, 9), decay_kind="power")
        problem = profit.location_problem(market)
        loss = problem.minimand
        whole = problem.own_form(loss, loss.variables)
        on_feasible = whole.on_feasible() if problem.constraint is not None else []
        for box in (box_near_demand(rng, market) for _ in range(6)):
            anywhere = replace(market, region=tuple(box[:2]), quality_range=box[2])
            for point in points_in(rng, box, 3):
                applying = on_feasible if is_feasible(anywhere, point) else []
                feasible_points += bool(applying)
                exact = -precise_objective(market, point)
                for each in (whole, *applying):
                    assert_holds(each, np.array([box]), problem.data, point, exact)
    assert feasible_points > 30


def test_chord_is_refused_where_it_does_not_apply():
    assert wb.solve(wb.example("decay-2.2"), forms="chord").status == "optimal"
    for attempt in (
        lambda: wb.minimize("branin", forms="chord"),
        lambda: wb.enclose("x^2", [(0, 1)], "chord"),
        lambda: wb.solve(wb.example(), "chord", formulation="cleared"),
    ):
        with pytest.raises(wb.InputError, match="only to a scenario in the single-use"):
            attempt()
