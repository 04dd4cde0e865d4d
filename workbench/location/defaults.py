"""Settings for a market that comes with nothing but its points and stores.

Every length is a multiple of the market's spread and every cost a multiple of what a new store
can win, so that the answer moves with any shift or rescaling of the data.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.location import huff
from workbench.location.scenario import POSITIVE, Demand, Scenario, checked_number

MARGIN = 0.1  # around the points, as a fraction of the longer side
QUALITY_FACTOR = 4.0  # the quality range reaches this far above and below the typical store
SITE_COST_SHARE = 0.1  # of the income won at the trial site
SAMPLE_POINTS, TRIAL_SITES = 2000, 400


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What the user knows. `None` leaves a value to be derived from the data."""

    objective: str = "profit"
    region: Any = None
    quality: float | None = None
    quality_range: Any = None
    decay: float | None = None
    decay_kind: str = "power"
    income_per_unit: float | None = None
    site_cost: float | None = None
    alpha0: float | None = None
    alpha1: float | None = None


def _sites(market: Scenario) -> tuple[huff.Array, huff.Array]:
    stores = market.facilities
    return (
        np.append(market.demand.x, [store.x for store in stores]),
        np.append(market.demand.y, [store.y for store in stores]),
    )


def spread(market: Scenario) -> float:
    """The root mean square distance of demand from its centre; failing that, of all sites."""
    demand = market.demand
    all_x, all_y = _sites(market)
    for x, y, weight in ((demand.x, demand.y, demand.weight), (all_x, all_y, np.ones_like(all_x))):
        x, y, weight = x[weight > 0], y[weight > 0], weight[weight > 0]
        if len(x) and (np.ptp(x) or np.ptp(y)):
            dx, dy = x - np.average(x, weights=weight), y - np.average(y, weights=weight)
            return math.sqrt(np.average(dx**2 + dy**2, weights=weight))
    return 1.0


def _region(market: Scenario, length: float) -> Any:
    x, y = _sites(market)
    if not len(x):
        return market.region
    keep_out = market.demand.min_distance.max(initial=0)
    margin = max(MARGIN * max(np.ptp(x), np.ptp(y), length), keep_out)
    return (x.min() - margin, x.max() + margin), (y.min() - margin, y.max() + margin)


def _sample(demand: Demand, size: int) -> Demand:
    """At most `size` points that stand for all: evenly spaced in cumulative weight."""
    if len(demand) <= size:
        return demand
    cumulative = np.cumsum(demand.weight)
    step = cumulative[-1] / size
    picks = np.searchsorted(cumulative, (np.arange(size) + 0.5) * step)
    rows, counts = np.unique(picks, return_counts=True)
    columns = {key: getattr(demand, key)[rows] for key in ("x", "y", "gamma", "phi", "radius")}
    return Demand(weight=counts * step, **columns)


def _trial(market: Scenario, quality: float) -> tuple[float, float, float]:
    """Put a store on the demand point where it wins most from rivals.

    Returns the demand won, its derivative by log quality, and the crowding of that site.
    """
    sample = replace(market, demand=_sample(market.demand, SAMPLE_POINTS))
    sites = _sample(market.demand, TRIAL_SITES)
    is_rival = np.array([not store.own for store in market.facilities], dtype=bool)
    won, marginal = np.zeros((2, len(sites)))
    for weight, existing, new in huff.shares(sample, sites.x, sites.y, quality):
        open_demand = weight * existing[is_rival].sum(axis=0)
        won += new @ open_demand
        marginal += (new * (1 - new)) @ open_demand
    total = float(market.demand.weight.sum())
    if not total:
        return 1.0, 1.0, math.inf
    best = int(np.argmax(won))
    gain = float(won[best]) or total
    crowding = huff.crowding(market, sites.x[best], sites.y[best])
    # Where quality wins nothing more, it must still cost something.
    return gain, max(float(marginal[best]), gain * 1e-6), crowding


class _Assumptions:
    """A scenario that is filled in value by value, with a sentence for each one derived."""

    def __init__(self, market: Scenario, given: Settings) -> None:
        # The stores wait aside, because each edit of a scenario checks them all again.
        self.market, self.stores = replace(market, facilities=()), market.facilities
        self.given = given

    def completed(self) -> Scenario:
        return replace(self.market, facilities=self.stores)

    def note(self, sentence: str) -> None:
        self.market = replace(self.market, notes=(*self.market.notes, sentence))

    def settle(self, field: str, default: Any, reason: str) -> None:
        value = getattr(self.given, field)
        self.market = replace(self.market, **{field: default if value is None else value})
        if value is None:
            self.note(f"Assumed {field}: {reason}.")

    def settle_quality(self) -> float:
        """Returns the quality of a typical new store."""
        typical = float(np.median([store.quality for store in self.stores] or [1.0]))
        if self.given.quality is not None:
            if self.given.quality_range is not None:
                raise InputError("give quality or quality_range, not both")
            fixed = checked_number(self.given.quality, "quality", POSITIVE)
            self.market = replace(self.market, quality_range=(fixed, fixed))
        elif self.market.objective == "share":
            self.settle(
                "quality_range", (typical, typical), f"fixed at {typical:g}, as the median store"
            )
        else:
            low, high = typical / QUALITY_FACTOR, typical * QUALITY_FACTOR
            reason = f"{low:g} to {high:g}, around the median store's {typical:g}"
            self.settle("quality_range", (low, high), reason)
        return typical

    def settle_decay(self, length: float) -> None:
        if self.market.decay_kind == "power":
            self.settle("decay", 2.0, "2, so twice the distance means a quarter of the attraction")
        else:
            halving = length * math.log(2) / 2
            reason = f"{2 / length:.4g}, so attraction halves over a distance of {halving:.4g}"
            self.settle("decay", 2 / length, reason)

    def settle_money(self, typical: float) -> None:
        self.settle("income_per_unit", 1.0, "1, so money is counted in units of demand")
        income = self.market.income_per_unit
        won, marginal, crowding = _trial(self.completed(), typical)
        if not (crowding > 0 and marginal > 0):
            raise InputError("the weights are too small to derive costs from: rescale them")
        cost = SITE_COST_SHARE * income * won / crowding
        reason = f"{cost:.4g}, so a prime site costs {SITE_COST_SHARE:.0%} of the income it wins"
        self.settle("site_cost", cost, reason)
        # The cost must stay finite over a quality range that the user has set.
        scale = max(typical, self.market.quality_range[1] / QUALITY_FACTOR)
        self.settle("alpha0", scale, f"{scale:g}, the scale on which quality gets dearer")
        ratio = typical / self.market.alpha0
        # In logarithms, since the product of extreme figures may underflow.
        alpha1 = sum(map(math.log, (income, marginal, self.market.alpha0))) - math.log(typical)
        alpha1 -= ratio
        reason = f"{alpha1:.4g}, so quality pays for itself up to about the median store's"
        self.settle("alpha1", alpha1, reason)


def with_defaults(market: Scenario, given: Settings, *, keep_phi: bool = False) -> Scenario:
    """`market` with the given settings, the others derived, and a note for each assumption."""
    market = replace(market, objective=given.objective, decay_kind=given.decay_kind)
    length = spread(market)
    if not 1e-100 < length < 1e100:
        raise InputError(f"the coordinates spread over {length:g}: rescale them")
    made = _Assumptions(market, given)
    reason = f"the box around all points and stores, with a margin of at least {MARGIN:.0%}"
    made.settle("region", _region(market, length), reason)
    typical = made.settle_quality()
    made.settle_decay(length)
    if not keep_phi:
        made.market = replace(made.market, demand=replace(market.demand, phi=(length / 2) ** 2))
    if market.objective == "profit":
        if not keep_phi:
            made.note(f"Assumed phi: {length / 2:.4g} squared; land is dear that near to demand.")
        made.settle_money(typical)
    elif {given.income_per_unit, given.site_cost, given.alpha0, given.alpha1} != {None}:
        raise InputError("the objective 'share' takes no income or cost figures")
    return made.completed()
