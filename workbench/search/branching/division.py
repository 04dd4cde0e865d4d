"""The termination rule and the division rule, compiled."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from workbench.arithmetic.basic import larger, smaller
from workbench.arithmetic.compiled import inlined, kernel, subroutine
from workbench.arithmetic.rounding import LARGEST
from workbench.search.step import Fate
from workbench.search.triage import ALIVE

_REDUCED, _SOLUTION, _CUTOFF = int(Fate.REDUCED), int(Fate.SOLUTION), int(Fate.CUTOFF)
# Halving toward zero could otherwise go on through 10¹⁵ subnormal numbers.
_NARROWEST = 1e-300
_MANY_ORDERS = 2000.0
#: A box that the tests have cut to this share of its size is examined again before it is divided.
_REDUCED_ENOUGH = 0.4


class Limits(NamedTuple):
    #: A box whose lower bound is above this is discarded.
    cutoff: float
    #: f̃, and how far below it a bound may lie within the tolerance.
    best: float
    gap: float
    #: The share of its scale at which a side is small.
    fineness: float
    #: How often a box that is divided is halved.
    halvings: int
    #: Whether a side that spans many orders of magnitude is cut among them, not in the middle.
    is_geometric: bool


@kernel
def branch(
    boxes: Any,
    values: Any,
    remains: Any,
    parts: Any,
    weights: Any,
    scales: Any,
    limits: Limits,
    fates: Any,
) -> tuple[Any, Any]:
    """Cut off, accept or divide each box that is still alive. Returns pieces and their parents."""
    last, n = remains.shape[1] - 1, remains.shape[2]
    most = 0
    for fate in fates:
        most += (fate == ALIVE) << limits.halvings
    pieces, parents, count = np.empty((most, n, 2)), np.empty(most, np.int64), 0
    for box in range(len(boxes)):
        lower, upper = values[box, 0], values[box, 1]
        if fates[box] == ALIVE and lower > limits.cutoff:
            fates[box] = _CUTOFF
        if fates[box] != ALIVE:
            continue
        is_small, has_shrunk, before, after = True, False, 0.0, 0.0
        for j in range(n):
            lo, hi = remains[box, last, j, 0], remains[box, last, j, 1]
            pieces[count, j, 0], pieces[count, j, 1] = lo, hi
            is_small &= hi - lo <= limits.fineness * smaller(larger(abs(lo), 1.0), scales[j])
            has_shrunk |= (lo > boxes[box, j, 0]) | (hi < boxes[box, j, 1])
            before = larger(weights[box, j] * radius(boxes[box, j, 0], boxes[box, j, 1]), before)
            after = larger(weights[box, j] * radius(lo, hi), after)
        first = count
        if lower >= limits.best - limits.gap and (is_small or upper - lower <= limits.gap):
            fates[box] = _SOLUTION  # nothing in it is much better than f̃, and it is localised
        elif after < _REDUCED_ENOUGH * before:
            fates[box], count = _REDUCED, count + 1
        else:
            count += 1
            for _ in range(limits.halvings):
                for piece in range(first, count):
                    count += _bisect(pieces, piece, count, weights[box], parts[box], limits)
            if count == first + 1:
                # It is too narrow to cut, but its bound may still be that of a wider box.
                fates[box], count = (_REDUCED, count) if has_shrunk else (_SOLUTION, first)
        for piece in range(first, count):
            parents[piece] = box
    return pieces[:count], parents[:count]


@inlined
def radius(lo: float, hi: float) -> float:
    """An unbounded side counts as a few times as long as its distance from zero."""
    half = 0.5 * hi - 0.5 * lo
    return half if half < math.inf else smaller(4 * larger(larger(lo, -hi), 1.0), 1e300)


@inlined
def _cut(lo: float, hi: float, is_geometric: bool) -> float:
    near, far = larger(larger(lo, -hi), 1.0), larger(hi, -lo)
    if far < math.inf and not (is_geometric and far > _MANY_ORDERS * near):
        return 0.5 * lo + 0.5 * hi
    if lo < -1 and hi > 1:
        return 0.0
    # Ever longer strides reach the end of the doubles in a few dozen cuts.
    stride = smaller(8 * near * math.sqrt(math.sqrt(near)), LARGEST)
    size = math.sqrt(near) * math.sqrt(far) if far < math.inf else stride
    return size if hi > -lo else -size


@subroutine
def _bisect(pieces: Any, piece: int, new: int, weights: Any, parts: Any, limits: Limits) -> bool:
    """Cut across the weightiest side: in the middle, or around a hole that a test has made."""
    side, most, below, above = -1, -math.inf, 0.0, 0.0
    for j in range(len(weights)):
        lo, hi = pieces[piece, j, 0], pieces[piece, j, 1]
        middle, score = _cut(lo, hi, limits.is_geometric), weights[j] * radius(lo, hi)
        near = larger(larger(lo, -hi), 1.0)
        if hi - lo == math.inf and near < _MANY_ORDERS and weights[j] != 0:
            score = LARGEST / near  # no bound holds on it until its far end is cut off
        if lo < middle < hi and hi - lo > _NARROWEST and score > most:
            side, most, below, above = j, score, middle, middle
            hole_from, hole_to = parts[0, j, 1], parts[1, j, 0]
            if lo <= hole_from < hole_to <= hi:
                below, above = hole_from, hole_to
    if side < 0:
        return False
    for j in range(len(weights)):
        pieces[new, j, 0], pieces[new, j, 1] = pieces[piece, j, 0], pieces[piece, j, 1]
    pieces[piece, side, 1], pieces[new, side, 0] = below, above
    return True
