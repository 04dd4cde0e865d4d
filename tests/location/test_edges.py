"""Degenerate boxes, extreme figures and bad arguments."""

import warnings
from dataclasses import replace

import pandas as pd
import pytest

import workbench as wb
from tests.oracle import FORMS, holds, profit
from workbench.location.profit import FORMULATIONS

MARKET = wb.Scenario(
    demand=wb.Demand(x=[5, 2], y=[5, 2], weight=[10, 5]), facilities=(wb.Facility("A", 1, 1),)
)
TABLE = ("demand.csv", b"x,y,weight\n1000,2000,3\n4000,5000,6\n")


@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.parametrize("decay", [1, 2, 2.5])
def test_a_box_that_is_just_a_demand_point(formulation, decay):
    market = replace(MARKET, decay=decay)
    for form in FORMS:
        enclosure = wb.enclose(market, [(5, 5), (5, 5), (1, 2)], form, formulation=formulation)
        assert all(holds(enclosure, profit(market, (5, 5, quality))) for quality in (1, 2))


def test_columns_may_come_from_pandas():
    frame = pd.DataFrame({"x": [5, 2], "weight": [10, 5]}, index=[7, 3])
    assert wb.Demand(x=frame.x, y=frame.x, weight=frame.weight) == MARKET.demand


@pytest.mark.parametrize(
    "columns", [{"gamma": 5e-324}, {"gamma": 1.7e308}, {"x": [1.7e308, 2], "y": [1.7e308, 2]}]
)
def test_extreme_figures_are_reported_without_warnings(columns):
    market = replace(MARKET, demand=replace(MARKET.demand, **columns), quality_range=(0.5, 0.5))
    with warnings.catch_warnings(action="error"):
        assert wb.report(market, wb.solve(market, max_boxes=200)).recheck.agrees


def test_costs_are_derived_from_figures_whose_product_underflows():
    tiny = ("demand.csv", b"x,y,weight\n1000,2000,1e-200\n4000,5000,1e-200\n")
    assert wb.import_market(tiny, income_per_unit=1e-200, tell=len).alpha1 < -900


@pytest.mark.parametrize(
    ("field", "call"),
    [
        ("quality", lambda: wb.enclose(MARKET, [(1, 2), (1, 2), (0, 0)])),
        ("result", lambda: wb.near_optimal(MARKET, 5)),
        ("result", lambda: wb.near_optimal(MARKET, wb.solve(replace(MARKET, decay=1)))),
        ("result", lambda: wb.report(MARKET, wb.minimize("x", [(0, 1)]))),
        ("scenario", lambda: wb.save("market.json", MARKET)),
        ("executor", lambda: wb.study(MARKET, executor=4)),
        ("progress", lambda: wb.race(MARKET, progress="yes")),
        ("stores", lambda: wb.random_scenario(stores=10**12)),
        ("demand.x", lambda: wb.Demand(x=1, y=1)),
        ("demand", lambda: wb.Scenario(demand=None)),
        ("facilities", lambda: wb.Scenario(facilities=[("A", 1, 1)])),
        ("facilities", lambda: wb.Scenario(facilities=wb.Facility("A", 1, 1))),
        ("crs", lambda: wb.import_market(TABLE, crs=25832)),
        ("own", lambda: wb.import_market(TABLE, own=True)),
        ("sqrt", lambda: wb.sqrt("4")),
        ("minimum", lambda: wb.minimum(1, float("nan"))),
        ("weights", lambda: wb.import_market(("d.csv", b"x,y,weight\n0,0,5e-324\n900,0,0"), phi=9)),
    ],
)
def test_a_bad_argument_is_named(field, call):
    with pytest.raises(wb.InputError, match=field):
        call()
