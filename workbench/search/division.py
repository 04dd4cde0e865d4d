"""The termination rule and the division rule, compiled."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from workbench.arithmetic.basic import larger, smaller
from workbench.arithmetic.compiled import inlined, kernel, subroutine
from workbench.search.step import Fate

_DIVIDED, _REDUCED, _SOLUTION, _CUTOFF = map(
    int, (Fate.DIVIDED, Fate.REDUCED, Fate.SOLUTION, Fate.CUTOFF)
)
# Halving toward zero could otherwise go on through 10¹⁵ subnormal numbers.
_NARROWEST = 1e-300
_UNKNOWN = 1e300
#: A box that the tests have cut to this share of its size is examined again before it is divided.
_REDUCED_ENOUGH = 0.4


@kernel
def conclude(
    examined: Any,
    values: Any,
    remains: Any,
    guides: Any,
    scales: Any,
    limits: tuple[float, float, float, float],
    halvings: int,
    fates: Any,
    pieces: Any,
    parents: Any,
) -> int:
    """Cut off, accept or divide each box that is still alive. Returns the number of `pieces`.

    `guides` are the examination's cuts and sensitivities. `limits` are the cut-off value, f̃,
    the gap allowed below it, and the share of its scale at which a side is small.
    """
    cutoff, best, gap, fineness = limits
    n, last = remains.shape[2], remains.shape[1] - 1
    weights = np.empty(n)
    count = 0
    for box in range(len(examined)):
        lower, upper = values[box, 0], values[box, 1]
        if fates[box] == _DIVIDED and lower > cutoff:
            fates[box] = _CUTOFF
        if fates[box] != _DIVIDED:
            continue
        is_near_best = lower >= best - gap
        to_gain = 0.0 if is_near_best else smaller(best, upper) - lower
        _weigh_sides(examined, guides, box, scales, to_gain, weights)
        is_small, before, after = True, 0.0, 0.0
        for j in range(n):
            lo, hi = remains[box, last, j, 0], remains[box, last, j, 1]
            pieces[count, j, 0], pieces[count, j, 1] = lo, hi
            is_small &= hi - lo <= fineness * smaller(larger(abs(lo), 1.0), scales[j])
            before = larger(weights[j] * _radius(examined[box, j, 0], examined[box, j, 1]), before)
            after = larger(weights[j] * _radius(lo, hi), after)
        first = count
        if is_near_best and (is_small or upper - lower <= gap):
            fates[box] = _SOLUTION  # nothing in it is much better than f̃, and it is localised
        elif after < _REDUCED_ENOUGH * before:
            fates[box], count = _REDUCED, count + 1
        else:
            count += 1
            for _ in range(halvings):
                for piece in range(first, count):
                    count += _bisect(pieces, piece, count, weights, guides, box)
            if count == first + 1:
                fates[box], count = _SOLUTION, first  # too narrow to cut
        for piece in range(first, count):
            parents[piece] = box
    return count


@inlined
def _radius(lo: float, hi: float) -> float:
    return 0.5 * hi - 0.5 * lo


@subroutine
def _weigh_sides(
    boxes: Any, guides: Any, box: int, scales: Any, to_gain: float, weights: Any
) -> None:
    """How fast f may change along each side.

    Sides across a cusp or a constraint have no such rate. They share the blame for what the
    bound has yet `to_gain`; if that is unknown too, all sides count by their relative length.
    """
    n, widest = len(weights), 0.0
    for j in range(n):
        weights[j] = larger(-guides[box, 2 * n + j, 0], guides[box, 2 * n + j, 1])
        if not weights[j] < _UNKNOWN:
            widest = larger(_radius(boxes[box, j, 0], boxes[box, j, 1]) / scales[j], widest)
    for j in range(n):
        if not 0 < to_gain < _UNKNOWN * widest:
            weights[j] = 1 / scales[j] if weights[j] != 0 and widest > 0 else weights[j]
        elif not weights[j] < _UNKNOWN:
            weights[j] = 0.25 * to_gain / widest / scales[j]
        weights[j] = smaller(weights[j], _UNKNOWN)


@subroutine
def _bisect(pieces: Any, piece: int, new: int, weights: Any, guides: Any, box: int) -> bool:
    """Cut across the weightiest side: in the middle, or around a hole that pruning has made."""
    n = len(weights)
    side, most, below, above = -1, -math.inf, 0.0, 0.0
    for j in range(n):
        lo, hi = pieces[piece, j, 0], pieces[piece, j, 1]
        middle, score = 0.5 * lo + 0.5 * hi, weights[j] * _radius(lo, hi)
        if lo < middle < hi and hi - lo > _NARROWEST and score > most:
            side, most, below, above = j, score, middle, middle
            hole_from, hole_to = guides[box, j, 1], guides[box, n + j, 0]
            if lo <= hole_from < hole_to <= hi:
                below, above = hole_from, hole_to
    if side < 0:
        return False
    for j in range(n):
        pieces[new, j, 0], pieces[new, j, 1] = pieces[piece, j, 0], pieces[piece, j, 1]
    pieces[piece, side, 1], pieces[new, side, 0] = below, above
    return True
