"""Who buys where, in plain floating point: for reports and defaults, never for a bound."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from workbench.location.scenario import Scenario

Array = NDArray[np.float64]

# The logarithm of an unbounded attraction. Finite, so that differences of two are no NaN.
UNBOUNDED = 1e300
PAIRS_A_BLOCK = 500_000


def _log_decay(scenario: Scenario, rows: slice, x: Array, y: Array) -> Array:
    """log g, with a row for each site and a column for each demand point."""
    demand = scenario.demand
    dx, dy = demand.x[rows] - x[:, None], demand.y[rows] - y[:, None]
    distance = np.hypot(np.hypot(dx, dy), demand.radius[rows])
    if scenario.decay_kind == "exponential":
        return scenario.decay * distance
    with np.errstate(divide="ignore"):
        return np.maximum(scenario.decay * np.log(distance), -UNBOUNDED)


def _existing(scenario: Scenario, rows: slice) -> tuple[Array, Array]:
    """Each store's share of each demand point, and the logarithm of their total attraction."""
    stores, count = scenario.facilities, len(scenario.demand.x[rows])
    if not stores:
        return np.empty((0, count)), np.full(count, -UNBOUNDED)
    quality = np.empty((len(stores), count))
    for j, store in enumerate(stores):
        quality[j] = store.quality if isinstance(store.quality, float) else store.quality[rows]
    x, y = np.array([(store.x, store.y) for store in stores]).T
    log_decay = _log_decay(scenario, rows, x, y)
    nearest = log_decay.min(axis=0)
    attraction = quality * np.exp(nearest - log_decay)
    total = attraction.sum(axis=0)
    return attraction / total, np.log(total) - nearest


def shares(
    scenario: Scenario, x: Array, y: Array, quality: float, rows: slice = slice(None)
) -> tuple[Array, Array]:
    """Shares of each demand point: the existing stores' now, and a new store's at each site."""
    existing, log_total = _existing(scenario, rows)
    log_new = np.log(scenario.demand.gamma[rows] * quality) - _log_decay(scenario, rows, x, y)
    new = np.exp(-np.logaddexp(0, log_total - log_new))
    return existing, np.where(log_total >= UNBOUNDED, 0.0, new)


def blocks(scenario: Scenario) -> list[slice]:
    """Runs of demand points that are short enough to pair with every store in memory."""
    step = max(1, PAIRS_A_BLOCK // (len(scenario.facilities) + 1))
    return [slice(start, start + step) for start in range(0, len(scenario.demand), step)]


def crowding(scenario: Scenario, x: float, y: float) -> float:
    """The paper's G₁: Σ weight / (d² + phi)."""
    demand = scenario.demand
    return float(np.sum(demand.weight / ((demand.x - x) ** 2 + (demand.y - y) ** 2 + demand.phi)))
