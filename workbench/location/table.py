"""A market's numbers as a tape reads them: parameters, and a row for each demand point."""

from __future__ import annotations

import functools
from typing import Any, NamedTuple

import numpy as np

from workbench.expressions.graph import (
    ZERO,
    as_node,
    column,
    is_positive,
    parameter,
    row_sum,
    variable,
    where,
)
from workbench.expressions.interval import Interval, thin
from workbench.expressions.tape import Data, Tape, tape_for
from workbench.location.attraction import existing_attraction
from workbench.location.scenario import Scenario


class Parameters(NamedTuple):
    decay: Any
    size_exponent: Any
    alpha0: Any
    alpha1: Any
    fixed_cost: Any
    area_cost: Any
    #: What the chain earns wherever the new store goes.
    secure_income: Any


class Row(NamedTuple):
    """Attractions are divided by the point's γ."""

    x: Any
    y: Any
    phi: Any
    #: The distance at which an exponential decay counts as 1.
    reference: Any
    radius_squared: Any
    #: Of the minimum distance, or −1 if there is none.
    clearance_squared: Any
    #: W, the weight of the point in the site's cost.
    cost_weight: Any
    #: A, the income of which the new store wins a share.
    at_stake: Any
    #: K, the attraction of all existing stores.
    resistance: Any


PARAMETERS = Parameters(*map(parameter, range(len(Parameters._fields))))
#: Each column's place in the table, and its node.
COLUMN = Row(*range(len(Row._fields)))
ROW = Row(*map(column, COLUMN))
#: The attraction of the chain's own stores. The single-use formulation has no such column.
OWN_RESISTANCE = column(len(ROW))

_BLOCK = 50_000  # rows derived at once, which bounds the memory in between


@functools.cache
def _derived(is_single_use: bool) -> Tape:
    """The point's secure income, and then its columns from `radius_squared` on."""
    weight, gamma, radius, clearance, is_contested, own, rival = map(variable, range(7))
    income, site_cost = parameter(0) * weight, parameter(1) * weight
    fraction = as_node(Interval(0, 1))
    held, open_ = (income * (part / (own + rival)).intersect(fraction) for part in (own, rival))
    # The single-use formulation takes the chain's present share O/U out of the sum.
    at_stake, secure = (open_, held) if is_single_use else (income, ZERO)
    return Tape(
        [
            where(is_contested, secure, held),
            radius**2,
            where(is_positive(clearance), clearance**2, -1),
            site_cost,
            where(is_contested, at_stake, ZERO),
            (own + rival) / gamma,
            *([] if is_single_use else [own / gamma]),
        ]
    )


def has_site_cost(scenario: Scenario) -> bool:
    return scenario.objective == "profit" and not scenario.has_plain_costs


def market_data(scenario: Scenario, *, is_single_use: bool = True) -> Data:
    demand, attraction = scenario.demand, existing_attraction(scenario)
    income = scenario.income_per_unit if scenario.objective == "profit" else 1
    prices = Data(thin([income, scenario.site_cost if has_site_cost(scenario) else 0]))
    copied = demand.x, demand.y, demand.phi, attraction.reference
    given = demand.weight, demand.gamma, demand.radius, demand.min_distance, attraction.is_contested
    table = np.empty((len(ROW) + (not is_single_use), len(demand), 2))
    secure = np.empty((1, len(demand), 2))
    for k, values in enumerate(copied):
        table[k] = values[:, None]
    for first in range(0, len(demand), _BLOCK):
        rows = slice(first, first + _BLOCK)
        inputs = [
            *(thin(each[rows]) for each in given),
            attraction.own[rows],
            attraction.rival[rows],
        ]
        derived = _derived(is_single_use).run(np.stack(inputs, axis=1), prices).swapaxes(0, 1)
        secure[0, rows], table[len(copied) :, rows] = derived[0], derived[1:]
    total = tape_for(row_sum(column(0))).run(np.empty((1, 0, 2)), Data(table=secure))[0]
    numbers = [getattr(scenario, name) or 0.0 for name in Parameters._fields[:-1]]
    return Data(np.concatenate([thin(numbers), total]), table)
