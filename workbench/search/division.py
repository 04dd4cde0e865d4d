"""The division rule: cut a box across the side along which f may change the most."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from workbench.arithmetic.compiled import kernel

# Halving toward zero could otherwise go on through 10¹⁵ subnormal numbers.
_NARROWEST = 1e-300
#: A box that the tests have cut to this share of its size is examined again before it is divided.
_REDUCED_ENOUGH = 0.4


@kernel
def divide(
    examined: Any,
    boxes: Any,
    cuts: Any,
    sensitivities: Any,
    scales: Any,
    halvings: int,
    pieces: Any,
    parents: Any,
) -> int:
    """Cut each box into up to 2^halvings `pieces`, note their `parents`, and count them.

    `boxes` are what the tests left of the `examined` ones. A box too narrow to cut gives none.
    """
    n = boxes.shape[1]
    weights = np.empty(n)
    count = 0
    for parent in range(len(boxes)):
        is_known = True
        for j in range(n):
            weights[j] = max(-sensitivities[parent, j, 0], sensitivities[parent, j, 1])
            is_known &= weights[j] < 1e150
        before = after = 0.0
        for j in range(n):
            if not is_known and weights[j] != 0:
                weights[j] = 1 / scales[j]
            lo, hi = boxes[parent, j, 0], boxes[parent, j, 1]
            pieces[count, j, 0], pieces[count, j, 1] = lo, hi
            after = max(after, weights[j] * (0.5 * hi - 0.5 * lo))
            before = max(
                before, weights[j] * (0.5 * examined[parent, j, 1] - 0.5 * examined[parent, j, 0])
            )
        first, count = count, count + 1
        is_reduced = after < _REDUCED_ENOUGH * before
        for _ in range(0 if is_reduced else halvings):
            for piece in range(first, count):
                side, most, below, above = -1, -math.inf, 0.0, 0.0
                for j in range(n):
                    lo, hi = pieces[piece, j, 0], pieces[piece, j, 1]
                    middle = 0.5 * lo + 0.5 * hi
                    score = weights[j] * (hi - middle)
                    if lo < middle < hi and hi - lo > _NARROWEST and score > most:
                        side, most, below, above = j, score, middle, middle
                        hole_from, hole_to = cuts[parent, j, 1], cuts[parent, n + j, 0]
                        if lo <= hole_from < hole_to <= hi:
                            below, above = hole_from, hole_to
                if side >= 0:
                    for j in range(n):
                        pieces[count, j, 0] = pieces[piece, j, 0]
                        pieces[count, j, 1] = pieces[piece, j, 1]
                    pieces[piece, side, 1], pieces[count, side, 0] = below, above
                    count += 1
        if count == first + 1 and not is_reduced:
            count = first
        for piece in range(first, count):
            parents[piece] = parent
    return count
