"""For each box, the fewest rows whose error is small beside the chord form's own."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from workbench.arithmetic import quick
from workbench.arithmetic.basic import ENTIRE, Ends, larger, smaller
from workbench.arithmetic.compiled import inlined, kernel, subroutine
from workbench.location.groups.errors import Model, Sites, errors_of
from workbench.location.groups.sums import CONSTANT, LEAST, SUMS, pulls_of, sum_lines
from workbench.location.table import COLUMN
from workbench.location.tree import Tree

# The groups may err by this share of what the lines are guessed to.
_ERROR_SHARE = 0.15
# As a share of a box's squared diagonal.
_TINY_CIRCLE = 1 / 64


class Groups(NamedTuple):
    tree: Tree
    #: A `GROUP` for each node.
    records: Any
    #: The points in the tree's order, and then the nodes.
    table: Any


@inlined
def _neighbours(boxes: Any, first: int, model: Model) -> tuple[Sites, int]:
    """The run of boxes from `first` on that together are at most twice as wide, and its end."""
    west, east, south, north = (
        boxes[first, 0, 0],
        boxes[first, 0, 1],
        boxes[first, 1, 0],
        boxes[first, 1, 1],
    )
    across, up, quality, end = east - west, north - south, boxes[first, 2, 1], first + 1
    least_quality = boxes[first, 2, 0]
    while end < len(boxes):
        box, end = boxes[end], end + 1
        hull = (
            min(west, box[0, 0]),
            max(east, box[0, 1]),
            min(south, box[1, 0]),
            max(north, box[1, 1]),
        )
        is_as_large = box[0, 1] - box[0, 0] + box[1, 1] - box[1, 0] >= 0.7 * (across + up)
        if not is_as_large or hull[1] - hull[0] + hull[3] - hull[2] > 2.1 * (across + up):
            end -= 1
            break
        (west, east, south, north), quality = hull, max(quality, box[2, 1])
        least_quality = min(least_quality, box[2, 0])
    least_pull, pull = pulls_of((least_quality, quality), model)
    return Sites(west, east, south, north, least_pull, pull, across**2 + up**2), end


@subroutine
def _rows_for(
    tree: Tree, groups: Any, sites: Sites, model: Model, slack: float, rows: Any
) -> tuple[int, Ends]:
    """Open the groups that err most until the rest err little. Gives the rows' count and error."""
    nodes, count = len(groups), 0
    front, errors, guesses = np.empty(nodes, np.int64), np.empty((nodes, 2)), np.empty(nodes)
    front[0], errors[0, 0], errors[0, 1], guesses[0] = 0, -math.inf, math.inf, 0.0
    size, total, of_points, allowed = 1, ENTIRE, 0.0, 0.0
    while total[1] - total[0] > allowed:
        threshold, kept, end = allowed / size, 0, size
        for k in range(size):
            node, child = front[k], tree.children[front[k]]
            if errors[k, 1] - errors[k, 0] < threshold:
                front[kept], guesses[kept] = node, guesses[k]
                errors[kept, 0], errors[kept, 1] = errors[k, 0], errors[k, 1]
                kept += 1
            elif child:
                front[end], front[end + 1] = child, child + 1
                end += 2
            else:
                of_points += guesses[k]
                for row in range(tree.spans[node, 0], tree.spans[node, 1]):
                    rows[count] = row
                    count += 1
        if kept == size:
            break
        for k in range(size, end):
            front[kept] = front[k]
            (errors[kept, 0], errors[kept, 1]), guesses[kept] = errors_of(
                groups[front[k]], sites, model
            )
            kept += 1
        size, total, guessed = kept, (0.0, 0.0), of_points
        for k in range(size):
            total, guessed = quick.add(total, (errors[k, 0], errors[k, 1])), guessed + guesses[k]
        allowed = 2 * smaller(larger(_ERROR_SHARE * guessed, slack), 1e300)
    for k in range(size):
        rows[count + k] = len(tree.order) + front[k]
    return count + size, total


@inlined
def _circles_first(table: Any, rows: Any, sites: Sites) -> int:
    """Moves the rows whose minimum distances matter to these sites to the front, and counts them.

    A circle matters if it may reach them, and is not tiny beside a box. It is only a guess, since
    a bound that leaves one out is no less true.
    """
    count = 0
    for k in range(len(rows)):
        row = rows[k]
        clearance = table[COLUMN.clearance_squared, row, 1]
        if clearance >= _TINY_CIRCLE * sites.width:
            x, y = table[COLUMN.x, row, 0], table[COLUMN.y, row, 0]
            dx = max(sites.west - x, x - sites.east, 0.0)
            dy = max(sites.south - y, y - sites.north, 0.0)
            if dx * dx + dy * dy <= 1.001 * clearance:
                rows[k], rows[count] = rows[count], row
                count += 1
    return count


@kernel
def select(
    groups: Groups, boxes: Any, model: Model, slack: float, is_maximised: bool, scratch: Any
) -> Any:
    """The rows that a tape must sum, each box's span in them, and its sums over all the others.

    An error of `slack` does no harm. Only an upper bound can be summed here, so a minimum leaves
    all to the tape.
    """
    tree, records, table = groups
    rows = np.empty(len(boxes) * len(tree.order), np.int64)
    spans, sums = np.empty((len(boxes), 2), np.int64), np.zeros((len(boxes), SUMS, 2))
    first = used = 0
    while first < len(boxes):
        sites, end = _neighbours(boxes, first, model)
        count, doubt = _rows_for(tree, records, sites, model, slack, rows[used:])
        if is_maximised:
            chosen = rows[used : used + count]
            circles = _circles_first(table, chosen, sites)
            totals = sum_lines(table, chosen[circles:], boxes[first:end], model, scratch)
            if _copy_if_finite(totals, sums[first:end]):
                count = circles
        for box in range(first, end):
            spans[box, 0], spans[box, 1] = used, used + count
            for k in (CONSTANT, 4 + CONSTANT, LEAST):
                total = quick.add((sums[box, k, 0], sums[box, k, 1]), doubt)
                sums[box, k, 0], sums[box, k, 1] = total
        first, used = end, used + count
    return rows[:used], spans, sums


@inlined
def _copy_if_finite(totals: Any, intervals: Any) -> bool:
    for total in totals.ravel():
        if not abs(total) < math.inf:
            return False
    for box in range(len(totals)):
        for k in range(SUMS):
            intervals[box, k, 0] = intervals[box, k, 1] = totals[box, k]
    return True
