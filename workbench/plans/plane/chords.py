"""A bound on several stores' objective that is a sum of one paraboloid a store. Order 2.

1. Let l be each store's least attraction at a demand point, and L their sum. As f is concave,
   f(Σ u) ≤ f(L) + Σ (f(u + L − l) − f(L)). Each term is one store's share s = u/(R + u) of A/R,
   with R = 1 + L − l, so the stores are apart.
2. `location/lines.py` bounds each term, less the site's cost, by a line in the squared distance D.
3. The sum of those lines is a paraboloid in the site.

Each store adds 8 roundings to those of a line, and the sum adds one a row, each of 2⁻⁵³ of the
sizes. Twice that is added to the constant.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from workbench.arithmetic import quick
from workbench.arithmetic.basic import larger, smaller
from workbench.arithmetic.compiled import inlined, kernel
from workbench.arithmetic.rounding import EPSILON, above, above_sum, below_sum
from workbench.location.lines import (
    MOST_ODDS,
    ROUNDINGS,
    decay_fields,
    line_above,
    set_decays,
    site_cost,
)

#: Boxes that share an instruction stream.
LANES = 16

#: Each is rounded the way that raises the objective. `unit` is u for a pull of 1 where g is 1.
#: Below the share `knee`, f is replaced by its tangent there. That is for one store alone.
ROW = np.dtype(
    [
        (name, float)
        for name in "x y phi reference radius_squared clearance_squared "  # noqa: SIM905
        "cost_weight at_stake unit knee".split()
    ]
)

#: One store in each of the lanes. Fixed offsets let the compiler see that no two fields overlap.
STORE = np.dtype(
    [
        *((name, float, (2, LANES)) for name in ("x", "y", "pull", "centre")),
        # At the current row: the range of D, and u at its ends for a pull of 1.
        *((name, float, LANES) for name in ("a", "b", "near", "far", "least", "others")),
        *decay_fields(LANES),
        # For the choice of a side to cut: how far D and u vary, and the error that this causes.
        *((name, float, LANES) for name in ("drop", "swing")),
        # Sums. The first four are for each end of the pull's range.
        *((name, float, (2, LANES)) for name in ("constant", "tilt_x", "tilt_y", "bend")),
        *((name, float, LANES) for name in ("bulge", "size", "is_cut", "is_barred")),
    ]
)


@inlined
def _set_range(store: Any, row: Any, n: int) -> tuple[float, float]:
    """Of D at the feasible sites. Returns its ends with the point's radius, both rounded down."""
    dx = quick.sub((store.x[0, n], store.x[1, n]), (row.x, row.x))
    dy = quick.sub((store.y[0, n], store.y[1, n]), (row.y, row.y))
    a, b = quick.add(quick.square(dx), quick.square(dy))
    store.is_cut[n] = 1.0 if a < row.clearance_squared else store.is_cut[n]
    store.is_barred[n] = 1.0 if b < row.clearance_squared else store.is_barred[n]
    a = larger(a, row.clearance_squared)
    b = larger(b, above(a))
    store.a[n], store.b[n] = a, b
    return below_sum(a + row.radius_squared), below_sum(b + row.radius_squared)


@inlined
def _survey(store: Any, row: Any, kind: int, rate: float) -> None:
    for n in range(LANES):
        store.g[0, n], store.g[1, n] = _set_range(store, row, n)
        store.reference[n] = row.reference
    set_decays(store, kind, rate)
    for n in range(LANES):
        near, far = store.g[0, n], store.g[1, n]
        store.near[n], store.far[n] = above(row.unit / smaller(near, far)), above(row.unit / far)
        span = (store.b[n] - store.a[n]) / (store.b[n] + row.radius_squared)
        store.drop[n] = (span + larger(1 - near / far, 0.0)) / 8
        store.least[n] = smaller(store.pull[0, n] * store.far[n], MOST_ODDS)


@inlined
def _bent(share: float, u: float, knee: float) -> float:
    """It is convex in the share, so a chord in the share still bounds it."""
    return share if share >= knee else knee * knee + (1 - knee) * (1 - knee) * u


@inlined
def _add_line(store: Any, row: Any, n: int, end: int) -> tuple[float, float]:
    """The row's line at one end of the pull's range. Returns the shares at a and b."""
    a, b, resistance = store.a[n], store.b[n], 1 + store.others[n]
    stake, cost = row.at_stake / resistance, site_cost(a, b, row.cost_weight, row.phi)
    u_near = smaller(store.pull[end, n] * store.near[n], MOST_ODDS)
    u_far = smaller(store.pull[end, n] * store.far[n], MOST_ODDS)
    near, far = u_near / (resistance + u_near), u_far / (resistance + u_far)
    income = stake * _bent(near, u_near, row.knee)
    fall = income - stake * _bent(far, u_far, row.knee)
    level, slope, size = line_above(a, b, income, fall, store.omega[n] * (near / far), cost)

    dx, dy, least = store.centre[0, n] - row.x, store.centre[1, n] - row.y, store.least[n]
    shared = stake * store.others[n] * (far if end == 0 else least / (resistance + least))
    store.constant[end, n] += shared + (level + slope * (dx * dx + dy * dy - a))
    store.tilt_x[end, n] += 2 * slope * dx
    store.tilt_y[end, n] += 2 * slope * dy
    store.bend[end, n] += slope
    store.size[n] += shared + size
    store.swing[n] += fall * store.drop[n] + cost.gap
    return near, far


@inlined
def _add_row(store: Any, row: Any, ends: int) -> None:
    if ends == 1:
        for n in range(LANES):
            _add_line(store, row, n, 0)
        return
    for n in range(LANES):
        near, far = _add_line(store, row, n, 0)
        most, _ = _add_line(store, row, n, 1)
        # Between z₀ and z₁ the share s exceeds its chord by (z − z₀)(z₁ − z)·s₀s₁(1 − s)/(z₀z₁).
        middle = smaller(larger(0.5, far), near)
        spread = middle * (1 + 32 * EPSILON - middle)
        store.bulge[n] += row.at_stake / (1 + store.others[n]) * most * spread


@kernel
def sum_lines(rows: Any, kind: int, rate: float, ends: int, groups: Any) -> None:
    """Fills in the sums of `groups`, which is (group of lanes, store). `ends` is 1 or 2."""
    count = groups.shape[1]
    error = (len(rows) + 8 * count + ROUNDINGS) * EPSILON
    for group in range(len(groups)):
        for i in range(len(rows)):
            row = rows[i]
            for j in range(count):
                _survey(groups[group, j], row, kind, rate)
            for j in range(count):
                store = groups[group, j]
                for n in range(LANES):
                    store.others[n] = 0.0
                for k in range(count):
                    other = groups[group, k]
                    for n in range(LANES if k != j else 0):
                        store.others[n] += other.least[n]
                _add_row(store, row, ends)
        for j in range(count):
            store = groups[group, j]
            for n in range(LANES):
                store.size[n] = noise = above(error * store.size[n])
                for end in range(ends):
                    store.constant[end, n] = above_sum(store.constant[end, n] + noise)
                low, high = store.pull[0, n], store.pull[1, n]
                stretch = (high - low) / low * ((high - low) / high)
                store.bulge[n] = above(store.bulge[n] * stretch * (1 + error))
