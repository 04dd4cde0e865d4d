"""Large markets against mpmath: the rows that stand for groups, and their sums in plain floats."""

import random
from dataclasses import replace

import numpy as np
import pytest

import workbench as wb
from tests.location.awkward import any_model, awkward_market
from tests.location.test_chords import assert_holds, box_near_demand
from tests.oracle import SCALE, points_in
from workbench.expressions.interval import thin
from workbench.expressions.tape import tape_for
from workbench.location import profit
from workbench.location.figures.recheck import is_feasible, precise_objective
from workbench.location.groups import summary, sums


@pytest.fixture
def every_market_is_large(monkeypatch):
    monkeypatch.setattr(profit, "FEWEST_POINTS", 1)
    monkeypatch.setattr(summary, "_LEAF_SIZE", 4)


def clustered_market(rng):
    """A few tight towns, so that even a short table has groups worth using."""
    offset, random_ = rng.choice([0, 5e6]), np.random.default_rng(rng.randrange(2**32))
    towns = random_.uniform(0, 10, (4, 2))[random_.integers(4, size=60)]
    x, y = (offset + towns + random_.normal(size=(60, 2)) * 10 ** rng.uniform(-3, 0)).T

    def column(*choices):
        return rng.choice([choices[0], random_.choice(choices, 60)])

    demand = wb.Demand(
        x,
        y,
        weight=random_.lognormal(0, rng.choice([0.1, 3]), 60) * column(1, 1, 0),
        gamma=column(1, 0.5, 2),
        phi=column(1, 0.01, 3),
        radius=column(0, 0.01, 0.5),
    )
    places = [(x[0], y[0]), *(offset + random_.uniform(0, 10, (2, 2)))][rng.randrange(2) :]
    return wb.Scenario(
        demand=demand,
        facilities=[
            wb.Facility("F", *at, k == 1, column(2.0, 0.3, 9)) for k, at in enumerate(places)
        ],
        region=((offset, offset + 10),) * 2,
        site_cost=rng.choice([0, 1, 30]),
        objective=rng.choice(["profit", "profit", "share"]),
        **any_model(rng),
    )


def test_groups_err_by_no_more_than_they_declare(every_market_is_large):
    used_shares, grouped = [], 0
    for seed in range(20 * SCALE):
        rng = random.Random(seed)
        market = clustered_market(rng)
        problem = profit.location_problem(market)
        for _ in range(4):
            box = box_near_demand(rng, market)
            slack = rng.choice([0, 10 ** rng.uniform(-6, 3)])
            given = np.array([box]), problem.data.parameters, slack
            inputs, data = problem.summary.inputs(*given, is_maximised=False)
            grouped += len(data.selection.rows) < 60
            for point in points_in(rng, box, 2):
                of_rows = tape_for(problem.objective.root).run(thin([point]), data)[0, 0]
                lo, hi = wb.Interval(*of_rows) + wb.Interval(*inputs[0, 4 + sums.CONSTANT])
                exact = precise_objective(market, point)
                assert lo <= exact <= hi, (seed, box, point)
                used_shares.append(abs(exact - (lo + hi) / 2) / ((hi - lo) / 2))
    # The check has teeth: groups are used, and some of their bounds are nearly attained.
    assert grouped > 30 * SCALE and max(used_shares) > 0.5


@pytest.mark.parametrize("make", [clustered_market, lambda rng: awkward_market(rng.random())])
def test_the_sums_hold_the_profit_also_where_their_bound_is_attained(make, every_market_is_large):
    summed, sharp, seeds = 0, 0, 16 + 4 * SCALE  # each takes mpmath up to a second
    for seed in range(seeds):
        rng = random.Random(seed)
        market, is_maximised = make(rng), seed % 5 > 0
        if seed % 8 == 0:
            market = replace(market, decay=rng.uniform(4, 9), decay_kind="power")
        problem = replace(profit.location_problem(market), maximize=is_maximised)
        f = problem.minimand
        whole = problem.summary.form(is_maximised)(f, f.variables)
        has_circles = is_maximised and problem.constraint is not None
        on_feasible = whole.on_feasible() if has_circles else []
        boxes = [box_near_demand(rng, market) for _ in range(5)]
        (x, _), (y, _), (quality, _) = boxes[0]
        boxes.append([(x, x), (y, y), (quality, 1.01 * quality)])  # where only the bulge errs
        for box in boxes:
            slack = rng.choice([0, 0, 10 ** rng.uniform(-6, 3)])
            given = np.array([box]), problem.data.parameters, slack, is_maximised
            inputs, data = problem.summary.inputs(*given)
            summed += not len(data.selection.rows)
            summit = tape_for(*whole.guess).run(inputs, data)[0, :, 0]
            summit = np.fmin(np.fmax(summit, inputs[0, :3, 0]), inputs[0, :3, 1]).tolist()
            anywhere = replace(market, region=tuple(box[:2]), quality_range=box[2])
            for point in (*points_in(rng, box, 2), np.mean(box, axis=1).tolist(), summit):
                exact = precise_objective(market, point) * (-1 if is_maximised else 1)
                lowest, _ = assert_holds(whole, inputs, data, point, exact)
                for each in on_feasible if is_feasible(anywhere, point) else []:
                    assert_holds(each, inputs, data, point, exact)
            sharp += exact - lowest < 1e-11 * abs(exact)
    assert summed > 2 * seeds and sharp > seeds / 2


def town(**demand):
    rng = np.random.default_rng(5)
    x, y = (rng.uniform(2, 8, (6, 2))[rng.integers(6, size=1200)] + rng.normal(0, 0.4, (1200, 2))).T
    stores = [wb.Facility("F", *rng.uniform(0, 10, 2), k < 3, rng.uniform(1, 4)) for k in range(22)]
    return wb.Scenario(demand=wb.Demand(x, y, **demand), facilities=stores, site_cost=0.1)


def test_the_bound_on_a_large_market_has_the_third_order():
    market = replace(town(radius=0.3), decay=1.6)
    problem, errors = profit.location_problem(market), []
    best, f = wb.solve(market, tol=1e-11), problem.minimand
    tape = tape_for(problem.summary.form(True)(f, f.variables).value)
    for width in (1e-2, 1e-3):
        box = np.array(best.point)[None, :, None] + [-width / 3, width]
        box = np.clip(box, problem.box[:, :1], problem.box[:, 1:])
        bound = -tape.run(*problem.summary.inputs(box, problem.data.parameters, 0.0, True))[0, 0, 0]
        errors.append(bound - best.value.lo)
    assert 0 < errors[1] < errors[0] / 400


def test_one_wide_minimum_distance_is_not_hidden_in_a_group():
    free = wb.solve(market := town())
    distances = np.hypot(market.demand.x - free.point[0], market.demand.y - free.point[1])
    row = np.argsort(distances)[700]
    limited = town(min_distance=np.where(np.arange(1200) == row, distances[row] + 0.05, 0))
    result = wb.solve(limited, max_boxes=20_000)
    assert result.status == "optimal" and result.value.hi < free.value.lo
    assert is_feasible(limited, result.point)


@pytest.mark.parametrize("model", [{"decay": 1.6}, {"decay": 0.7, "decay_kind": "exponential"}])
def test_a_large_market_has_the_same_answer_with_and_without_groups(model, monkeypatch):
    market = replace(town(), **model)
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("WORKBENCH_THREADS", threads)
        answers.append(wb.solve(market))
    first, second = ((each.value, each.point, each.boxes_evaluated) for each in answers)
    assert first == second and answers[0].status == "optimal"
    assert precise_objective(market, answers[0].point) in answers[0].value
    monkeypatch.setattr(profit, "FEWEST_POINTS", 10**9)
    assert not wb.solve(market).value.intersect(answers[0].value).is_empty
