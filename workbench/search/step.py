"""The record of one pass through the loop of Algorithm 1."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from workbench.expressions.interval import Array

#: What Python spends on a step. Work is counted in interval operations, not seconds, so that
#: every run takes the same steps.
STEP_OVERHEAD = 300_000

#: The best point so far, if there is one.
Point = tuple[float, ...] | None


class Fate(IntEnum):
    """What has become of a box. Those from INFEASIBLE on were discarded.

    The contractors' fates are the numbers after CUTOFF: see `contractors.TEST_OF_FATE`.
    """

    WAITING = 0
    DIVIDED = 1
    REDUCED = 2
    SOLUTION = 3
    INFEASIBLE = 4
    CUTOFF = 5


class Narrowing(NamedTuple):
    """What a narrower finds, with a row for each box."""

    #: The part that may hold a feasible point with f ≤ f̃. An empty side discards the box.
    kept: Array
    #: Holds f at those points. It is empty only if no point of the box is feasible.
    value: Array
    #: In interval operations.
    work: int
    #: A promising point, and each side's share in what weakens the bound.
    guesses: Array | None = None
    blame: Array | None = None


class Findings(NamedTuple):
    """An examination's outputs: nodes in its graph, and then arrays with a row for each box."""

    #: F(Y), of the minimand, which for a maximum is −f.
    value: Any
    #: By contractor and side: what is left of the box after each in turn.
    remains: Any
    #: The lower parts of the sides, then the upper parts. There may be a hole between them.
    parts: Any
    #: By side: how much its length matters. Unbounded if that is unknown.
    sensitivity: Any
    #: The linear bounds, if the problem's ground will use them: their values, then by side their
    #: slopes and centres.
    levels: Any = ()
    slopes: Any = ()
    centres: Any = ()
    #: By side: a point of the box that a narrower or a form found promising, or NaN.
    guesses: Any = ()

    @classmethod
    def unknown(cls, count: int, arity: int, contractors: int) -> Findings:
        """For this many boxes, of which nothing is known and nothing is left."""
        unused = np.empty((count, 0, 2))
        value = np.empty((count, 2))
        value[:] = -np.inf, np.inf
        return cls(
            value=value,
            remains=np.full((count, contractors, arity, 2), np.nan),
            parts=np.zeros((count, 2, arity, 2)),
            sensitivity=np.zeros((count, arity, 2)),
            levels=unused,
            slopes=unused,
            centres=unused,
            guesses=np.full((count, arity, 2), np.nan),
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    #: The selected boxes, their serial numbers and their stages of the policy.
    boxes: Array
    serials: Array
    stages: np.ndarray
    #: No lower bound among them is below that of the box's parent.
    findings: Findings
    fates: np.ndarray
    #: The new waiting boxes, numbered on from `first_serial`, and their parents' places in `boxes`.
    pieces: Array
    parents: np.ndarray
    first_serial: int
    #: The serials of the listed boxes that a better f̃ cut off.
    swept: Array
