"""The profit Π(x, y, α) of the paper's equation (3), in three formulations."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from workbench.calculus.function import Function
from workbench.errors import one_of
from workbench.expressions.functions import exp
from workbench.expressions.graph import ZERO, Node, row_sum, times, variable
from workbench.expressions.tape import Data
from workbench.forms.chord.rows import squared_distance
from workbench.forms.chord.terms import Profit, Terms
from workbench.location.attraction import DecayShape
from workbench.location.groups.summary import FEWEST_POINTS, GroupedDemand
from workbench.location.limits.sites import Sites
from workbench.location.scenario import Scenario
from workbench.location.table import OWN_RESISTANCE, PARAMETERS, ROW, has_site_cost, market_data
from workbench.search.problem import Problem

Formulation = Literal["single-use", "cleared", "printed"]
FORMULATIONS: tuple[Formulation, ...] = get_args(Formulation)

X, Y, QUALITY = map(variable, range(3))
TOO_CLOSE = ROW.clearance_squared - ((X - ROW.x) ** 2 + (Y - ROW.y) ** 2)


@dataclass(frozen=True)
class Shape:
    """All that the graph depends on. Numbers are data, so a moved point needs no new tape."""

    decay: DecayShape
    is_large: bool
    has_radii: bool
    has_size_exponent: bool
    costs: Literal["none", "paper", "plain"]

    @classmethod
    def of(cls, scenario: Scenario) -> Shape:
        has_costs, is_large = scenario.objective == "profit", len(scenario.demand) >= FEWEST_POINTS
        return cls(
            decay=DecayShape.of(scenario),
            is_large=is_large,
            # The row of a group has the group's spread as its radius.
            has_radii=is_large or bool(scenario.demand.radius.any()),
            has_size_exponent=scenario.size_exponent != 1,
            costs="paper" if has_site_cost(scenario) else "plain" if has_costs else "none",
        )

    def opening_cost(self, quality: Node) -> Node:
        """What a store costs wherever it stands."""
        given = PARAMETERS
        if self.costs == "paper":
            return exp(quality / given.alpha0 + given.alpha1) - exp(given.alpha1)
        return given.fixed_cost + given.area_cost * quality if self.costs == "plain" else ZERO

    @property
    def terms(self) -> Terms:
        return Terms(
            site=(ROW.x, ROW.y),
            at_stake=ROW.at_stake,
            resistance=ROW.resistance,
            radius_squared=ROW.radius_squared if self.has_radii else ZERO,
            cost_weight=ROW.cost_weight if self.costs == "paper" else ZERO,
            phi=ROW.phi,
            clearance_squared=ROW.clearance_squared,
            decay=self.decay.decay(PARAMETERS.decay, ROW.reference),
            fixed_part=Function(PARAMETERS.secure_income - self.opening_cost(variable(0)), 1),
            size_exponent=PARAMETERS.size_exponent if self.has_size_exponent else None,
        )


def _share(formulation: str, pull: Node, g: Node) -> Node:
    """The chain's share of what is at stake at one point."""
    if formulation == "printed":
        attraction = pull * (1 / g)  # unbounded on a demand point, where pull / g would be empty
        return (attraction + OWN_RESISTANCE) / (attraction + ROW.resistance)
    if formulation == "cleared":
        return (pull + g * OWN_RESISTANCE) / (pull + g * ROW.resistance)
    return 1 / (1 + ROW.resistance * g * (1 / pull))


@functools.cache
def _profit(shape: Shape, formulation: str, quickest: str) -> Function:
    terms = shape.terms
    squared = squared_distance(terms, [X, Y])
    g = terms.decay(squared + terms.radius_squared)
    income = terms.at_stake * _share(formulation, terms.pull(QUALITY), g)
    site_cost = times(terms.cost_weight, 1 / (squared + terms.phi))
    root = PARAMETERS.secure_income + row_sum(income - site_cost) - shape.opening_cost(QUALITY)
    return Profit(root, 3, terms, quickest) if formulation == "single-use" else Function(root, 3)


def _quickest_policy(scenario: Scenario) -> str:
    """Taylor's third order ends a search soonest, but only where the profit is smooth and free."""
    if len(scenario.demand) >= FEWEST_POINTS:
        return "chord >= 0.001%; chord,taylor"  # Taylor's form has no use for groups
    is_smooth = DecayShape.of(scenario).whole_power == 2 and not scenario.demand.min_distance.any()
    return "chord >= 1%; natural,taylor" if is_smooth else "chord >= 1%; chord,taylor"


def _has_spikes(scenario: Scenario, data: Data) -> bool:
    """Whether some point has a store so near that only a site still nearer wins much of it."""
    strongest = float(data.table[ROW.resistance.label, :, 1].max(initial=0))
    near = 1e-4 * max(high - low for low, high in scenario.region)
    if not (strongest and near):
        return False
    pull = scenario.size_exponent * math.log(scenario.quality_range[1])
    return math.log(strongest) + scenario.decay * math.log(near) > pull


def location_problem(scenario: Scenario, formulation: str = "single-use") -> Problem:
    """Maximise the scenario's objective over x, y and quality."""
    is_single_use = one_of(formulation, "formulation", FORMULATIONS) == "single-use"
    shape, data = Shape.of(scenario), market_data(scenario, is_single_use=is_single_use)
    sites = Sites(scenario, has_spikes=_has_spikes(scenario, data))
    return Problem(
        _profit(shape, formulation, _quickest_policy(scenario)),
        np.array(scenario.box),
        maximize=True,
        data=data,
        constraint=TOO_CLOSE if scenario.demand.min_distance.any() else None,
        ground=sites.land,
        admits=sites.admits if sites.are_limited else None,
        summary=GroupedDemand(data, shape.decay) if is_single_use and shape.is_large else None,
        suggest=sites.suggest if sites.are_limited or sites.have_cusps else None,
        equivalent=None if is_single_use else location_problem(scenario),
        name=scenario.name,
        subject=scenario,
    )
