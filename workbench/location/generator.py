"""Seeded random markets of the paper's kind."""

import numpy as np

from workbench.errors import InputError, whole_number
from workbench.location.scenario import Demand, Facility, Scenario

_MOST_PAIRS = 200_000_000  # each has a quality of its own


def random_scenario(demand: int = 50, stores: int = 5, own: int = 1, *, seed: int = 0) -> Scenario:
    """A market on [0, 10]² in which `own` of the `stores` belong to the chain."""
    for field, count in {"demand": demand, "stores": stores, "own": own, "seed": seed}.items():
        whole_number(count, field)
    if max(demand, 100) * max(stores, 1) > _MOST_PAIRS:
        raise InputError(f"demand and stores are too many: at most {_MOST_PAIRS:,} pairs are made")
    if own > stores:
        raise InputError(f"own ({own}) cannot exceed stores ({stores})")
    uniform = np.random.default_rng(seed).uniform
    return Scenario(
        name=f"random-{demand}-{stores}-{own}-seed-{seed}",
        demand=Demand(
            x=uniform(0, 10, demand),
            y=uniform(0, 10, demand),
            weight=uniform(1, 10, demand),
            gamma=uniform(0.75, 1.25, demand),
            phi=uniform(0.5, 2, demand),
        ),
        facilities=tuple(
            Facility(f"F{j + 1}", uniform(0, 10), uniform(0, 10), j < own, uniform(0.5, 5, demand))
            for j in range(stores)
        ),
        income_per_unit=uniform(1, 2),
        alpha0=uniform(7, 9),
        alpha1=uniform(4, 4.5),
    )
