"""The compiled decisions on examined boxes: which to discard, and which points to try."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from workbench.arithmetic.compiled import inlined, kernel
from workbench.search.step import Fate

_ALIVE, _INFEASIBLE, _CUTOFF, _FIRST_REDUCING_TEST = map(
    int, (Fate.DIVIDED, Fate.INFEASIBLE, Fate.CUTOFF, Fate.MONOTONICITY)
)


@kernel
def triage(
    values: Any,
    inherited: Any,
    remains: Any,
    cutoff: float,
    search_box: Any,
    fates: Any,
    points: Any,
) -> int:
    """Note in `fates` the first test that removes each box, and choose `points` worth trying.

    Returns the number of points. They come from the boxes whose values look lowest, and from the
    one with the lowest bound, which may hold a spike.
    """
    tests, n = remains.shape[1], remains.shape[2]
    most = len(points) // 2
    promising, promises, count = np.empty(most + 1, np.int64), np.empty(most + 1), 0
    lowest = 0
    for box in range(len(values)):
        if values[box, 0] < inherited[box]:
            values[box, 0] = inherited[box]
        lower = values[box, 0]
        fates[box] = _INFEASIBLE if math.isnan(lower) else _CUTOFF if lower > cutoff else _ALIVE
        for test in range(tests):
            for j in range(n):
                if fates[box] == _ALIVE and math.isnan(remains[box, test, j, 0]):
                    fates[box] = _FIRST_REDUCING_TEST + test
        if fates[box] == _ALIVE:
            promise, place = lower + values[box, 1], count
            while place > 0 and promise < promises[place - 1]:
                promising[place], promises[place] = promising[place - 1], promises[place - 1]
                place -= 1
            promising[place], promises[place] = box, promise
            lowest = box if count == 0 or lower < values[lowest, 0] else lowest
            count += count < most
    if count == most and not _is_among(lowest, promising, count):
        promising[count - 1] = lowest
    chosen = 0
    for k in range(count):
        is_special = False
        for j in range(n):
            lo, hi = remains[promising[k], tests - 1, j, 0], remains[promising[k], tests - 1, j, 1]
            middle = 0.5 * lo + 0.5 * hi
            special = _special_point(lo, middle, hi, search_box[j, 0], search_box[j, 1])
            points[chosen, j], points[chosen + 1, j] = middle, special
            is_special |= special != middle
        chosen += 1 + is_special
    return chosen


@inlined
def _is_among(box: int, boxes: Any, count: int) -> bool:
    found = False
    for k in range(count):
        found |= boxes[k] == box
    return found


@inlined
def _special_point(lo: float, middle: float, hi: float, least: float, most: float) -> float:
    """Where optima like to be and midpoints never are: on a face, or on an end of a tiny side."""
    if (lo == least) != (hi == most):
        return lo if lo == least else hi
    if (middle == lo) | (middle == hi):
        return hi if middle == lo else lo
    return middle
