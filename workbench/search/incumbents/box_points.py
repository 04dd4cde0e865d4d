"""The paper's own source of points: the middles of the most promising boxes."""

from __future__ import annotations

from typing import Any

import numpy as np

from workbench.arithmetic.compiled import inlined, kernel
from workbench.arithmetic.sets import midpoint
from workbench.expressions.interval import Array
from workbench.search.incumbents.finder import Finder
from workbench.search.incumbents.summits import Summits
from workbench.search.problem import Problem
from workbench.search.step import Findings
from workbench.search.triage import ALIVE

_BOXES_TRIED = 6


class BoxPoints(Finder):
    @staticmethod
    def suits(problem: Problem, is_automatic: bool) -> bool:
        return not Summits.suits(problem, is_automatic)

    def points(self, findings: Findings, fates: np.ndarray) -> Array:
        return _points(findings.value, findings.remains, fates, self.problem.box)


@kernel
def _points(values: Any, remains: Any, fates: Any, search_box: Any) -> Any:
    last, n = remains.shape[1] - 1, remains.shape[2]
    points, count = np.empty((2 * _BOXES_TRIED, n)), 0
    for box in _promising(values, fates):
        is_special = False
        for j in range(n):
            lo, hi = remains[box, last, j, 0], remains[box, last, j, 1]
            middle = midpoint((lo, hi))[0]
            special = _special_point(lo, middle, hi, search_box[j, 0], search_box[j, 1])
            points[count, j], points[count + 1, j] = middle, special
            is_special |= special != middle
        count += 1 + is_special
    return points[:count]


@inlined
def _promising(values: Any, fates: Any) -> Any:
    """The boxes whose values look lowest, and the lowest bound's, which may hold a spike."""
    boxes, promises = np.empty(_BOXES_TRIED + 1, np.int64), np.empty(_BOXES_TRIED + 1)
    count = lowest = 0
    for box in range(len(values)):
        if fates[box] == ALIVE:
            promise, place = values[box, 0] + values[box, 1], count
            while place > 0 and promise < promises[place - 1]:
                boxes[place], promises[place] = boxes[place - 1], promises[place - 1]
                place -= 1
            boxes[place], promises[place] = box, promise
            lowest = box if count == 0 or values[box, 0] < values[lowest, 0] else lowest
            count += count < _BOXES_TRIED
    has_lowest = False
    for k in range(count):
        has_lowest |= boxes[k] == lowest
    if count and not has_lowest:
        boxes[count - 1] = lowest
    return boxes[:count]


@inlined
def _special_point(lo: float, middle: float, hi: float, least: float, most: float) -> float:
    """Where optima like to be and midpoints never are: on a face, or on an end of a tiny side."""
    if (lo == least) != (hi == most):
        return lo if lo == least else hi
    if (middle == lo) | (middle == hi):
        return hi if middle == lo else lo
    return middle
