"""How strongly the existing stores attract each demand point: the constants of the profit."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from workbench.expressions.graph import NONNEGATIVE, Node, column, parameter, row_sum, variable
from workbench.expressions.interval import Array, thin
from workbench.expressions.tape import Data, Tape, tape_for
from workbench.forms.chord.decay import Decay
from workbench.location.scenario import Facility, Scenario

# With more pairs of a point and a store, speed matters more than the last digit.
_MANY_PAIRS = 20_000
_STORES_AT_ONCE = 16


class DecayShape(NamedTuple):
    """The shape of g, as far as it changes a graph."""

    is_exponential: bool
    whole_power: int | None
    is_gentle: bool

    @classmethod
    def of(cls, scenario: Scenario) -> DecayShape:
        is_power, rate = scenario.decay_kind == "power", scenario.decay
        whole_power = int(rate) if is_power and rate in (1, 2, 4) else None
        return cls(not is_power, whole_power, is_power and rate <= 2)

    def decay(self, rate: Node, reference: Node) -> Decay:
        scaled_at = reference if self.is_exponential else None
        return Decay(rate, self.whole_power, scaled_at, self.is_gentle)


@dataclass(frozen=True, eq=False)
class Attraction:
    """An entry for each demand point."""

    own: Array
    rival: Array
    #: The distance to the nearest store, roughly, where the decay needs a reference.
    reference: Array
    #: Whether the new store can win any of the point's demand.
    is_contested: Any


def _decay_from(shape: DecayShape, store_x: Node, store_y: Node) -> Node:
    """g at a demand point, which is given as its x, y, radius and reference."""
    x, y, radius, reference = map(variable, range(4))
    squared_distance = (x - store_x) ** 2 + (y - store_y) ** 2 + radius**2
    return shape.decay(parameter(0), reference)(squared_distance)


@functools.cache
def _of_a_pair(shape: DecayShape) -> Tape:
    store_x, store_y, pull = map(variable, range(4, 7))
    return Tape([pull / _decay_from(shape, store_x, store_y)])


@functools.cache
def _adding(count: int) -> Tape:
    return Tape([sum(map(variable, range(1, count)), variable(0))])


@functools.cache
def _summing_stores(shape: DecayShape) -> Tape:
    """A row of the table is a store: its x, y and pull."""
    total = row_sum(column(2) * (1 / _decay_from(shape, column(0), column(1))))
    return Tape([total.intersect(NONNEGATIVE)])


def _pulls(scenario: Scenario, qualities: Any) -> Array:
    if scenario.size_exponent == 1:
        return thin(qualities)
    raising = tape_for(variable(0) ** parameter(0))
    return raising.run(thin(qualities)[:, None], Data(thin([scenario.size_exponent])))[:, 0]


def _to_the_last_digit(
    scenario: Scenario, stores: Sequence[Facility], points: Array, rows: Any
) -> Array:
    """The stores' attraction at the points of these rows."""
    tape, decay = _of_a_pair(DecayShape.of(scenario)), Data(thin([scenario.decay]))
    total = np.zeros((len(points), 1, 2))
    size = min(_STORES_AT_ONCE, _MANY_PAIRS // (len(points) + 1) + 1)
    for some in (stores[first : first + size] for first in range(0, len(stores), size)):
        given = np.empty((len(points), len(some), 3))
        given[..., :2] = [(store.x, store.y) for store in some]
        for k, seen in enumerate(store.quality for store in some):
            given[:, k, 2] = seen if isinstance(seen, float) else seen[rows]
        pairs: Array = np.empty((len(points), len(some), 7, 2))
        pairs[:, :, :4], pairs[:, :, 4:, 0], pairs[:, :, 4:, 1] = points[:, None], given, given
        pairs = pairs.reshape(-1, 7, 2)
        if scenario.size_exponent != 1:
            pairs[:, 6] = _pulls(scenario, pairs[:, 6, 0])
        terms = tape.run(pairs, decay).reshape(len(points), len(some), 2)
        total = _adding(1 + len(some)).run(np.concatenate([total, terms], axis=1), decay)
    return total[:, 0]


def _total(scenario: Scenario, stores: Sequence[Facility], points: Array) -> Array:
    are_uniform = all(isinstance(store.quality, float) for store in stores)
    if not are_uniform or len(stores) * len(points) < _MANY_PAIRS:
        return _to_the_last_digit(scenario, stores, points, slice(None))
    x, y, qualities = np.transpose([(store.x, store.y, store.quality) for store in stores])
    data = Data(thin([scenario.decay]), np.stack([thin(x), thin(y), _pulls(scenario, qualities)]))
    return _summing_stores(DecayShape.of(scenario)).run(points, data)[:, 0]


def _occupied(scenario: Scenario) -> dict[tuple[float, float], list[int]]:
    """The rows of the points without a radius that have a store exactly on them, by place."""
    demand, places = scenario.demand, {(store.x, store.y) for store in scenario.facilities}
    found: dict[tuple[float, float], list[int]] = {}
    if scenario.decay_kind == "power":
        across = np.sort([x for x, _ in places])
        is_level = across.take(across.searchsorted(demand.x), mode="clip") == demand.x
        for row in np.flatnonzero(is_level & (demand.radius == 0)).tolist():
            if (place := (demand.x.item(row), demand.y.item(row))) in places:
                found.setdefault(place, []).append(row)
    return found


def _references(scenario: Scenario) -> Array:
    demand = scenario.demand
    if scenario.decay_kind != "exponential":
        return np.zeros(len(demand))
    with np.errstate(over="ignore"):
        squares = ((demand.x - s.x) ** 2 + (demand.y - s.y) ** 2 for s in scenario.facilities)
        nearest = np.sqrt(functools.reduce(np.minimum, squares) + demand.radius**2)
    return np.where(np.isinf(nearest), 0.0, nearest)


def existing_attraction(scenario: Scenario) -> Attraction:
    """Enclosures of Σ αᵢⱼ/g(dᵢⱼ) over the chain's own stores and over its rivals."""
    demand, stores = scenario.demand, scenario.facilities
    is_contested = np.full(len(demand), bool(stores))
    if not stores:
        nothing = np.zeros(len(demand))
        return Attraction(thin(nothing + 1), thin(nothing), nothing, is_contested)
    reference = _references(scenario)
    points = thin(np.column_stack([demand.x, demand.y, demand.radius, reference]))
    sides = [[store for store in stores if store.own == own] for own in (True, False)]
    totals = [_total(scenario, side, points) for side in sides]
    for place, rows in _occupied(scenario).items():
        # Stores on top of a point split it by quality, as they would at any equal distance.
        is_contested[rows], points[rows, 2] = False, 1.0
        for total, side in zip(totals, sides, strict=True):
            on_top = [store for store in side if (store.x, store.y) == place]
            total[rows] = _to_the_last_digit(scenario, on_top, points[rows], rows)
    return Attraction(totals[0], totals[1], reference, is_contested)
