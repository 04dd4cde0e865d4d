"""The sum of many rows' lines, which bounds their profit from above by a paraboloid.

It is the chord form's upper half in plain floats, several times as quick as on a tape. The lanes
are rows. A row holds intervals, of which each line takes the ends that raise the profit. The gap of
a far row is followed with a parabola, which leaves an error of the third order.

Here e is the box's centre less a row's place, and t a site's offset from that centre. No term that
a row adds, times its power of t, is larger than what the row adds to the size.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from workbench.arithmetic import quick, series
from workbench.arithmetic.basic import Ends, larger, smaller
from workbench.arithmetic.compiled import inlined, subroutine
from workbench.arithmetic.rounding import EPSILON, above, above_sum, below_nonnegative, below_sum
from workbench.arithmetic.sets import midpoint
from workbench.location.groups.errors import Model
from workbench.location.lines import (
    EXPONENTIAL,
    MOST_ODDS,
    ROUNDINGS,
    SiteCost,
    arch,
    decay_fields,
    line_above,
    set_decays,
    site_cost,
)
from workbench.location.table import COLUMN

_LANES, _BLOCKS = 32, 32
# Found by trial. It only guides which side of a box is cut.
_GAP_WEIGHT = 0.35

#: The places of a box's sums. Those of a paraboloid are repeated for the quality's upper end.
CONSTANT, TILT_X, TILT_Y, BEND = range(4)
BEND_IN_PULL, GAPS, LEAST, SKEW_PLUS, SKEW_CROSS, SUMS = range(8, 14)
# Σ f and Σ f·e, for the factors f of `_add_rows`.
_SIZE, _F, _F_X, _F_Y, _ALL_SUMS = range(SUMS, SUMS + 5)

# Fixed offsets let the compiler see that no two fields overlap.
_BLOCK = np.dtype([("cells", float, (len(COLUMN), 2, _LANES))])
_WORK = np.dtype(
    [
        ("sums", float, (_ALL_SUMS, _LANES)),
        # The range of D, then e, and a bound on D's error for a row whose place is an interval.
        *((name, float, _LANES) for name in ("a", "b", "ex", "ey", "slip")),
        # Lower bounds on K·g at a and at b, and an upper one.
        *((name, float, _LANES) for name in ("near", "far", "most")),
        *decay_fields(_LANES),
        ("cost", float, (len(SiteCost._fields), _LANES)),
        # For each end of the quality: the line, and for a far row the arch above it.
        *((name, float, (2, _LANES)) for name in ("level", "slope", "arch")),
    ]
)


@inlined
def _cell(block: Any, column: int, n: int) -> Ends:
    return block.cells[column, 0, n], block.cells[column, 1, n]


@inlined
def _gather(block: Any, table: Any, rows: Any) -> None:
    """Spare lanes get rows that weigh nothing."""
    for n in range(_LANES):
        row = np.uint64(rows[min(n, len(rows) - 1)])
        for column in range(len(COLUMN)):
            block.cells[column, 0, n] = table[column, row, 0]
            block.cells[column, 1, n] = table[column, row, 1]
    for n in range(len(rows), _LANES):
        for end in range(2):
            block.cells[COLUMN.at_stake, end, n] = block.cells[COLUMN.cost_weight, end, n] = 0.0


@inlined
def _set_ranges(work: Any, block: Any, x: Ends, y: Ends) -> None:
    for n in range(_LANES):
        px, py = _cell(block, COLUMN.x, n), _cell(block, COLUMN.y, n)
        dx, dy = quick.sub(x, px), quick.sub(y, py)
        a, b = quick.add_nonnegative(quick.square(dx), quick.square(dy))
        work.a[n], work.b[n] = a, larger(b, above(a))
        work.ex[n], work.ey[n] = midpoint(x)[0] - px[0], midpoint(y)[0] - py[0]
        across, up = larger(-dx[0], dx[1]), larger(-dy[0], dy[1])
        work.slip[n] = 2 * ((px[1] - px[0]) * across + (py[1] - py[0]) * up)
    for n in range(_LANES):
        weight, phi = _cell(block, COLUMN.cost_weight, n), _cell(block, COLUMN.phi, n)
        cost = site_cost(work.a[n], work.b[n], larger(weight[0], 0.0), phi[1])
        work.cost[0, n], work.cost[1, n], work.cost[2, n], work.cost[3, n], work.cost[4, n] = cost
        most = weight[1] / (work.a[n] + larger(phi[0], 0.0))
        work.sums[LEAST, n] -= most
        work.sums[_SIZE, n] += most


@inlined
def _survey(work: Any, block: Any, model: Model) -> None:
    for n in range(_LANES):
        least, most = _cell(block, COLUMN.radius_squared, n)
        work.g[0, n], b = below_sum(work.a[n] + least), below_sum(work.b[n] + least)
        work.g[1, n], work.reference[n] = b, _cell(block, COLUMN.reference, n)[0]
        # Unless g is very steep or out of range, its lower bound errs by far less than 10⁻⁷.
        elasticity = model.decay / 2 * (math.sqrt(b) if model.kind == EXPONENTIAL else 1.0)
        is_close = elasticity * (above_sum(work.b[n] + most) - b) <= 1e-9 * b
        work.most[n] = 1 + 1e-7 if is_close else math.inf
    set_decays(work, model.kind, model.decay)
    for n in range(_LANES):
        (least, most), far = _cell(block, COLUMN.resistance, n), work.g[1, n]
        work.near[n] = below_nonnegative(least * smaller(work.g[0, n], far))
        work.far[n] = below_nonnegative(least * far)
        is_in_range = (far > 1e-290) & (far < 1e290)
        work.most[n] = above(most * (far * work.most[n])) if is_in_range else math.inf


@inlined
def _set_lines(work: Any, block: Any, end: int, pull: float) -> None:
    """A far row's line is its plain chord, and `_add_rows` follows the gap with a parabola."""
    for n in range(_LANES):
        a, b, stake = work.a[n], work.b[n], _cell(block, COLUMN.at_stake, n)[1]
        nearest = a + _cell(block, COLUMN.radius_squared, n)[0]
        cost = SiteCost(
            work.cost[0, n], work.cost[1, n], work.cost[2, n], work.cost[3, n], work.cost[4, n]
        )
        is_far = (b - a < nearest) & (work.omega[n] > 0.5) & ((cost.kappa < 1) | (cost.at_a == 0))
        gap = 0.0 if is_far else cost.gap
        cost = SiteCost(cost.at_a, cost.slope, cost.kappa, cost.reach, gap)
        over_a = 1 / (pull + smaller(work.near[n], pull * MOST_ODDS))
        at_b = pull + smaller(work.far[n], pull * MOST_ODDS)
        income, theta = stake * (pull * over_a), work.omega[n] * (at_b * over_a)
        fall = income - stake * (pull / at_b)
        line = line_above(a, b, income, fall, 1.0 if is_far else theta, cost)
        work.level[end, n], work.slope[end, n], size = line
        bent = arch(a, b, fall, theta, cost)
        work.arch[end, n] = bent if is_far else 0.0
        work.sums[_SIZE, n] += size
        whole_gap = gap + fall * smaller(abs(theta - 1), 1.0)
        work.sums[GAPS, n] += _GAP_WEIGHT * (abs(bent) * (b - a) / nearest if is_far else whole_gap)


@inlined
def _add_rows(work: Any) -> None:
    """An arch is −f·(D − a)(b − D): a line, and f·δ² with δ = 2·e·t + |t|²."""
    for n in range(_LANES):
        span, ex, ey = work.b[n] - work.a[n], work.ex[n], work.ey[n]
        over, squared = 1 / span, ex * ex + ey * ey
        f, before = -larger(work.arch[0, n], work.arch[1, n]) * over * over, squared - work.a[n]
        for end in range(2):
            slope = work.slope[end, n] + f * (2 * before - span)
            slip = (abs(slope) + 2 * abs(f) * span) * work.slip[n]
            at_centre = work.level[end, n] + (slope - f * before) * before
            work.sums[4 * end + CONSTANT, n] += at_centre + slip
            work.sums[4 * end + TILT_X, n] += 2 * slope * ex
            work.sums[4 * end + TILT_Y, n] += 2 * slope * ey
            work.sums[4 * end + BEND, n] += slope + 2 * f * squared
            work.sums[_SIZE, n] += slip
        work.sums[_SIZE, n] += 16 * abs(f) * span * work.b[n]
        work.sums[_F, n] += f
        work.sums[_F_X, n] += f * ex
        work.sums[_F_Y, n] += f * ey
        work.sums[SKEW_PLUS, n] += 2 * f * ((ex - ey) * (ex + ey))
        work.sums[SKEW_CROSS, n] += 4 * f * (ex * ey)


@inlined
def _further_bend(totals: Any, box: Any) -> float:
    """The terms of Σ f·δ² of degree three and four are at most this times |t|²."""
    x, y = (box[0, 0], box[0, 1]), (box[1, 0], box[1, 1])
    across, up = quick.sub(x, midpoint(x)), quick.sub(y, midpoint(y))
    tx, ty = larger(-across[0], across[1]), larger(-up[0], up[1])
    cubic = 4 * (abs(totals[_F_X]) * tx + abs(totals[_F_Y]) * ty)
    return cubic + larger(0.0, totals[_F]) * (tx * tx + ty * ty)


@inlined
def _add_extremes(work: Any, block: Any, pulls: Ends) -> None:
    for n in range(_LANES):
        stake = _cell(block, COLUMN.at_stake, n)
        least = larger(pulls[0] / (pulls[0] + work.most[n]), 0.0)
        most = pulls[1] / (pulls[1] + smaller(work.near[n], pulls[1] * MOST_ODDS))
        middle = smaller(larger(0.5, least), most)  # where s(1 − s) is largest
        work.sums[BEND_IN_PULL, n] += stake[1] * most * (middle * (1 + 32 * EPSILON - middle))
        work.sums[LEAST, n] += stake[0] * least


@inlined
def pulls_of(quality: Ends, model: Model) -> Ends:
    exponent = model.size_exponent
    return quality if exponent == 1 else series.power(quality, (exponent, exponent))


@inlined
def _add_box(work: Any, blocks: Any, box: Any, model: Model, totals: Any) -> None:
    x, y, (low, high) = (box[0, 0], box[0, 1]), (box[1, 0], box[1, 1]), (box[2, 0], box[2, 1])
    at_low, most_pull = pulls_of((low, low), model), pulls_of((high, high), model)[1]
    for k in range(_ALL_SUMS):
        for n in range(_LANES):
            work.sums[k, n] = 0.0
    for k in range(len(blocks)):
        block = blocks[k]
        _set_ranges(work, block, x, y)
        _survey(work, block, model)
        _set_lines(work, block, 0, at_low[1])
        _set_lines(work, block, 1, most_pull)
        _add_rows(work)
        _add_extremes(work, block, (at_low[0], most_pull))
    for k in range(_ALL_SUMS):
        total = 0.0
        for n in range(_LANES):
            total += work.sums[k, n]
        totals[k] += total


def new_scratch() -> tuple[Any, Any]:
    """Memory for `sum_lines`. Numba would free an array of its own under a record of it."""
    return np.empty(1, _WORK), np.empty(_BLOCKS, _BLOCK)


@subroutine
def sum_lines(table: Any, rows: Any, boxes: Any, model: Model, scratch: Any) -> Any:
    """For each box, its sums over these rows. They count only if all are finite."""
    (works, blocks), totals = scratch, np.zeros((len(boxes), _ALL_SUMS))
    for first in range(0, len(rows), _BLOCKS * _LANES):
        count = min((len(rows) - first + _LANES - 1) // _LANES, _BLOCKS)
        for k in range(count):
            _gather(blocks[k], table, rows[first + k * _LANES :])
        for box in range(len(boxes)):
            _add_box(works[0], blocks[:count], boxes[box], model, totals[box])
    additions = 3 * _BLOCKS + _LANES + len(rows) // (_BLOCKS * _LANES)
    error = (ROUNDINGS + additions) * EPSILON  # twice what they can cause
    for box in range(len(boxes)):
        noise = above(error * totals[box, _SIZE])
        for first in (0, 4):
            totals[box, first + CONSTANT] = above_sum(totals[box, first + CONSTANT] + noise)
            totals[box, first + BEND] += _further_bend(totals[box], boxes[box])
        totals[box, LEAST] = below_sum(totals[box, LEAST] - noise)
        totals[box, BEND_IN_PULL] = above(totals[box, BEND_IN_PULL] * (1 + error))
    return totals
