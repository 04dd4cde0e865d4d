"""Several stores in the plane, against mpmath and many local searches."""

import dataclasses
import itertools

import numpy as np
import pytest

import workbench as wb
from tests.oracle import SCALE, holds, in_regions
from tests.plans.markets import (
    exact,
    feasible,
    is_advantage,
    local_searches,
    odd_market,
    of_fixed_quality,
)
from workbench.api.markets import plan_search
from workbench.plans.plane import pool


def check(market, plan):
    """Returns the value that local searches reach."""
    assert feasible(market, plan.point)
    assert holds(plan.value, exact(market, plan.point))
    assert in_regions(plan, plan.point)
    assert holds(plan.one_by_one, exact(market, plan.one_by_one_point))
    assert is_advantage(market, plan)
    assert plan.advantage.hi >= 0
    reached = exact(market, local_searches(market, plan.stores))
    assert reached <= plan.value.hi
    return reached


@pytest.mark.parametrize("seed", range(8 * SCALE))
def test_two_stores_are_proven(seed):
    market = odd_market(seed)
    # Two stores on one spot can then trade floor area at no cost: a ridge that takes long.
    may_tie = market.has_plain_costs and market.size_exponent == 1
    plan = wb.solve(market, stores=2, tol=1e-6, max_boxes=60_000 if may_tie else None)
    assert plan.status == "optimal" or may_tie
    assert (plan.value.relative_width <= 1e-6) == (plan.status == "optimal")
    assert plan.chosen is None
    check(market, plan)


@pytest.mark.parametrize("seed", range(0, 6 * SCALE, 3))
def test_three_stores_are_proven(seed):
    market = of_fixed_quality(odd_market(100 + seed))
    is_slow = seed == 180  # the one of 200 that the default budget does not finish
    plan = wb.solve(market, stores=3, tol=1e-6, max_boxes=200_000 if is_slow else None)
    assert plan.status == ("box_limit" if is_slow else "optimal")
    check(market, plan)


@pytest.mark.parametrize("seed", range(SCALE))
@pytest.mark.parametrize("stores", [5, 10])
def test_many_stores_get_a_good_plan_and_a_true_bound(seed, stores):
    market = odd_market(stores + 7 * seed, points=30)
    plan = wb.solve(market, stores=stores, max_boxes=100)
    reached, at_stake = check(market, plan), float(market.demand.weight.sum())
    if plan.value.relative_width > 1e-8:  # seldom, the first bound already proves the plan
        assert (plan.status, plan.boxes_evaluated) == ("box_limit", 100)
        assert "max_boxes" in plan.message
    assert plan.value.lo > reached - 0.005 * at_stake
    assert plan.value.width < 0.2 * at_stake


def test_the_generic_engine_agrees():
    market = of_fixed_quality(wb.random_scenario(2, 2, 0, seed=3))
    d, quality = market.demand, market.quality_range[0]

    def profit(*site):
        total = -2 * np.exp(market.alpha1) * np.expm1(quality / market.alpha0)
        for i in range(len(d)):
            rivals = sum(
                s.quality[i] / ((s.x - d.x[i]) ** 2 + (s.y - d.y[i]) ** 2)
                for s in market.facilities
            )
            a, b = ((x - d.x[i]) ** 2 + (y - d.y[i]) ** 2 for x, y in (site[:2], site[2:]))
            odds = rivals / (d.gamma[i] * quality) / (1 / (a + 1e-30) + 1 / (b + 1e-30))
            crowding = 1 / (a + d.phi[i]) + 1 / (b + d.phi[i])
            total += d.weight[i] * (market.income_per_unit / (1 + odds) - crowding)
        return total

    generic = wb.maximize(lambda a, b, c, e: profit(a, b, c, e), [(0, 10)] * 4, tol=1e-6)
    assert generic.status == "optimal"
    assert wb.solve(market, stores=2).value.mid == pytest.approx(generic.value.mid, abs=2e-5)


def towns(*xs):
    return wb.Scenario(
        demand=wb.Demand(xs, [5] * len(xs), radius=0.5),
        facilities=(wb.Facility("Rival", 5, 12, quality=40),),
        objective="share",
    )


def test_mirror_images_count_once_and_different_plans_do_not():
    assert len(wb.solve(towns(2, 8), stores=2).regions) == 1
    # Here both stores have the same x.
    upright = dataclasses.replace(towns(5), demand=wb.Demand([5, 5], [2, 8], radius=0.5))
    assert len(wb.solve(upright, stores=2).regions) == 1
    # The third store may join either town.
    plan = wb.solve(towns(2, 8), stores=3, tol=1e-6)
    assert sorted(sum(side.mid < 5 for side in box[::3]) for box in plan.regions) == [1, 2]


def test_one_by_one_takes_the_middle_and_together_does_better():
    market = dataclasses.replace(towns(4, 6), quality_range=(5, 5))
    plan = wb.solve(market, stores=2)
    assert plan.one_by_one_point[:3] == pytest.approx(wb.solve(market).point, abs=1e-3)
    assert plan.point[0] + plan.point[3] == pytest.approx(10, abs=1e-3)
    assert plan.advantage.lo > 1e-4


def test_a_search_is_true_at_every_step_and_has_a_plan_after_the_first():
    market = of_fixed_quality(wb.random_scenario(12, seed=5))
    best = wb.solve(market, stores=3, tol=1e-6)
    search = plan_search(market, 3, tol=1e-6)
    assert (search.result().status, search.result().point) == ("stopped", None)
    for step in itertools.count():
        search.step()
        assert search.value.lo <= best.value.hi and best.value.lo <= search.value.hi < np.inf
        if step % 20 == 0:
            assert len(search.result().point) == 9
            boxes = np.concatenate(search.store_boxes(100))
            for store in np.reshape(best.point, (3, 3)):
                is_near = (boxes[..., 0] - 0.02 <= store) & (store <= boxes[..., 1] + 0.02)
                assert is_near.all(axis=1).any()
        if search.ended:
            break
    assert search.result().point == best.point


def test_depth_first_finds_the_same_optimum(monkeypatch):
    market = wb.random_scenario(10, seed=2)
    best = wb.solve(market, stores=2, tol=1e-6)
    monkeypatch.setattr(pool, "ROOM", 10_000)
    plan = wb.solve(market, stores=2, tol=1e-6)
    assert plan.status == "optimal"
    assert not plan.value.intersect(best.value).is_empty


@pytest.mark.parametrize(
    "change",
    [
        {"demand": wb.Demand(), "facilities": ()},
        {"facilities": ()},
        {"facilities": (wb.Facility("Own", 1, 1, True),), "objective": "share"},
        {"region": ((3, 3), (0, 10))},
        {"region": ((3, 3), (4, 4)), "quality_range": (1, 1)},
        {"decay_kind": "exponential", "decay": 60.0, "quality_range": (1, 1)},
        {"quality_range": (1, 1e5)},
    ],
    ids=["no demand", "no stores", "no rivals", "a line", "a point", "a steep decay", "huge costs"],
)
def test_degenerate_markets(change):
    market = dataclasses.replace(wb.random_scenario(6, 2, seed=1), **change)
    plan = wb.solve(market, stores=2, tol=1e-5)
    assert plan.status == "optimal"
    assert holds(plan.value, exact(market, plan.point))


def test_no_feasible_site():
    market = dataclasses.replace(towns(5), demand=wb.Demand([5], [5], min_distance=8))
    plan = wb.solve(market, stores=2)
    assert (plan.status, plan.point, plan.regions) == ("infeasible", None, [])


def test_limits_are_honest():
    market = wb.random_scenario(10, seed=1)
    assert wb.solve(market, stores=3, time_limit=1e-9).status == "time_limit"
    plan = wb.solve(of_fixed_quality(market), stores=2, tol=1e-17)
    assert plan.status == "precision_limit"
    assert plan.value.relative_width < 1e-10


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stores": 0}, "stores must be"),
        ({"stores": 11}, "from 1 to 10"),
        ({"stores": 2.0}, "whole number"),
        ({"stores": 2, "forms": "affine"}, "forms= is only for one store"),
        ({"stores": 2, "start": (1, 2, 3)}, "start must be 6 numbers"),
        ({"stores": 2, "tol": 0}, "tol must be"),
    ],
)
def test_bad_arguments(options, words):
    with pytest.raises(wb.InputError, match=words):
        wb.solve(towns(2), **options)


def test_a_plan_does_not_pass_for_the_result_of_one_store():
    market = towns(2, 8)
    with pytest.raises(wb.InputError, match="one store"):
        wb.near_optimal(market, wb.solve(market, stores=2, tol=0.1))
