"""The lists of Algorithm 1: L_W, the boxes that wait, and L_S, the solution boxes."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from workbench.arithmetic.compiled import kernel
from workbench.expressions.interval import Array


class BoxList:
    """Boxes, each with a serial number and a lower bound on f, in one array."""

    def __init__(self, arity: int) -> None:
        self._arity = arity
        self._rows = np.empty((0, 2 + 2 * arity))

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def nbytes(self) -> int:
        return self._rows.nbytes

    @property
    def boxes(self) -> Array:
        return self._boxes_in(self._rows)

    @property
    def lowest(self) -> float:
        bounds = self._rows[:, 0]
        return bounds.item(bounds.argmin()) if len(bounds) else math.inf

    def lowest_box(self) -> Array:
        """Of those with the lowest bound, the newest, which is the narrowest."""
        return self.boxes[np.flatnonzero(self._rows[:, 0] == self.lowest)[-1]]

    def count_below(self, bound: float) -> int:
        return int(np.count_nonzero(self._rows[:, 0] < bound))

    def _boxes_in(self, rows: Array) -> Array:
        return rows[:, 2:].reshape(len(rows), self._arity, 2)

    def add(self, boxes: Array, lower: Array, serials: np.ndarray) -> None:
        old = len(self._rows)
        rows = np.empty((old + len(boxes), self._rows.shape[1]))
        rows[:old], rows[old:, 0], rows[old:, 1] = self._rows, lower, serials
        rows[old:, 2:] = boxes.reshape(len(boxes), 2 * self._arity)
        self._rows = rows

    def take_lowest(self, count: int) -> tuple[Array, Array, Array]:
        """The selection rule: remove the boxes with the least lower bounds."""
        last = np.partition(self._rows[:, 0], count - 1)[count - 1] if count < len(self) else np.inf
        boxes, lower, serials, self._rows = _take(self._rows, last, min(count, len(self)))
        return boxes, lower, serials

    def cut_off(self, best: float) -> Array:
        """The cut-off test: remove the boxes whose bound exceeds `best`, and give their serials."""
        is_beaten = self._rows[:, 0] > best
        serials = self._rows[:, 1][is_beaten]
        if len(serials):
            self._rows = self._rows.compress(~is_beaten, axis=0)
        return serials


@kernel
def _take(rows: Any, last: float, count: int) -> Any:
    """The boxes, bounds and serials of `count` rows whose bounds are up to `last`, and the rest."""
    arity, ties, taken = rows.shape[1] // 2 - 1, count, 0
    for k in range(len(rows)):
        ties -= rows[k, 0] < last
    boxes, lower, serials = np.empty((count, arity, 2)), np.empty(count), np.empty(count)
    rest = np.empty((len(rows) - count, rows.shape[1]))
    for k in range(len(rows)):
        # Ties go to the oldest, so that the order is the same on every processor.
        is_tie = not (rows[k, 0] < last or rows[k, 0] > last)
        if rows[k, 0] < last or (is_tie and ties > 0):
            lower[taken], serials[taken] = rows[k, 0], rows[k, 1]
            for j in range(arity):
                boxes[taken, j, 0], boxes[taken, j, 1] = rows[k, 2 + 2 * j], rows[k, 3 + 2 * j]
            taken, ties = taken + 1, ties - is_tie
        else:
            for j in range(rows.shape[1]):
                rest[k - taken, j] = rows[k, j]
    return boxes, lower, serials, rest
