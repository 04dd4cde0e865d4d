"""Small markets that once never finished. WORKBENCH_TEST_SCALE=25 runs a thousand random ones."""

import math
import random
from dataclasses import replace

import pytest

import workbench as wb
from tests.location.awkward import awkward_market
from tests.oracle import SCALE, mp, points_in
from workbench.location.figures.recheck import is_feasible, precise_objective

BUDGET = 150_000
# Of the first 4,000, these peak so sharply on a demand point that no double will do.
BETWEEN_DOUBLES = (727, 2563, 3940)
# Rings of optima, circles that nearly coincide, spikes, and a profit that is linear.
ONCE_STALLED = (73, 76, 121, 152, 185, 284, 305, 315, 345, 361, 3003)


def challengers(market, result, rng):
    """Random sites, sites on the demand points and their circles, and neighbours of the answer."""
    demand, size = market.demand, market.region[0][1] - market.region[0][0]
    yield from points_in(rng, market.box, 5)
    for x, y, radius in list(zip(demand.x, demand.y, demand.min_distance, strict=True))[:10]:
        angle, radius = rng.uniform(0, 2 * math.pi), radius * (1 + 1e-9)
        yield x + radius * math.cos(angle), y + radius * math.sin(angle), result.point[2]
    for decade in range(1, 9):
        x, y, quality = result.point
        dx, dy, dq = (rng.choice([0, rng.gauss(0, 10.0**-decade)]) for _ in range(3))
        yield x + size * dx, y + size * dy, quality + dq


def assert_proven(market, seed=0, **options):
    result = wb.solve(market, max_boxes=BUDGET, **options)
    assert result.status == "optimal", (seed, result)
    assert is_feasible(market, result.point), seed
    slack = abs(result.value.mid) * 1e-40  # mpmath rounds too
    assert result.value.lo <= precise_objective(market, result.point) + slack, seed
    for point in (result.point, *challengers(market, result, random.Random(seed))):
        if is_feasible(market, point):
            assert precise_objective(market, point) - slack <= result.value.hi, (seed, point)
    return result


@pytest.mark.parametrize("batch", range(4))
def test_awkward_markets_are_proven(batch):
    for seed in (*range(batch, 40 * SCALE, 4), *ONCE_STALLED[batch::4]):
        if seed not in BETWEEN_DOUBLES:
            assert_proven(awkward_market(seed), seed)


def test_an_optimum_that_no_double_comes_near_is_not_called_proven():
    """A store stands 1,600 doubles from a demand point, and the peak lies between two doubles."""
    market = awkward_market(BETWEEN_DOUBLES[0])
    result = wb.solve(market)
    x, y, quality = result.point
    peak = precise_objective(market, (mp.mpf(x) - math.ulp(x) / 2, y, quality))
    assert result.status == "precision_limit" and peak in result.value
    assert peak > (1 + 1e-8) * result.value.lo and result.value.relative_width < 1e-7


@pytest.mark.parametrize("forms", ["auto", "natural,affine,taylor"])
def test_a_store_very_near_a_demand_point(forms):
    market = wb.Scenario(
        demand=wb.Demand([2100, 7300, 4200], [3100, 6400, 8300], [6000, 4000, 2500]),
        facilities=[wb.Facility("Rival", 2100.01, 3100, quality=3)],
        region=((0, 10_000), (0, 10_000)),
        decay=1.8,
        objective="share",
    )
    assert assert_proven(market, forms=forms).value.mid == pytest.approx(10_062.497, abs=1e-3)


CROSSING = wb.Scenario(
    demand=wb.Demand([4, 5.99], [5, 5.05], 100, min_distance=1),
    facilities=[wb.Facility("Rival", 2, 1, quality=3)],
    site_cost=0.01,
)


@pytest.mark.parametrize("forms", ["auto", "affine"])
def test_an_optimum_where_two_circles_cross(forms):
    assert assert_proven(CROSSING, forms=forms).value.mid == pytest.approx(262.4738975, abs=3e-6)


@pytest.mark.parametrize("forms", ["auto", "affine"])
def test_a_row_entered_twice_costs_few_more_boxes(forms):
    once = replace(CROSSING, demand=wb.Demand([4, 8], [5, 7], [200, 40], min_distance=1))
    twice = replace(once, demand=wb.Demand([4, 4, 8], [5, 5, 7], [100, 100, 40], min_distance=1))
    first, second = (assert_proven(market, forms=forms) for market in (once, twice))
    assert second.value.mid == pytest.approx(first.value.mid, rel=1e-8)
    assert second.boxes_evaluated < 2 * first.boxes_evaluated


@pytest.mark.parametrize(
    ("centre", "radius", "site"),
    [((5, 5), 1.25, (5.75, 6)), ((0, 0), 0.1, (0.1, 0)), ((3, 0.7), 0.7, (3, 0))],
)
def test_a_point_exactly_on_a_circle_is_feasible_and_the_next_one_in_is_not(centre, radius, site):
    market = replace(CROSSING, demand=wb.Demand(*zip(centre), 100, min_distance=radius))
    inside = tuple(map(math.nextafter, site, centre))
    for x, y in (site, inside):
        only_there = replace(market, region=((x, x), (y, y)), quality_range=(2, 2))
        found = wb.solve(only_there, start=(x, y, 2)).point
        assert found == ((x, y, 2) if (x, y) == site else None)
