"""f̃, the best value proven at a feasible point."""

from __future__ import annotations

import functools
import math

import numpy as np

from workbench.calculus.constraint import Constraint, are_met
from workbench.calculus.function import Function
from workbench.expressions.graph import ENTIRE, Node, all_of, or_else, where
from workbench.expressions.interval import Array, thin
from workbench.expressions.tape import Tape
from workbench.search.constraints import is_feasible
from workbench.search.limits import Tolerance
from workbench.search.problem import Problem

# On a long table, the first of the points offered are verified for this many operations.
_WORK = 1_000_000


@functools.lru_cache(maxsize=128)
def _verification(
    f: Function, constraint: Node | None, constraints: tuple[Constraint, ...]
) -> Tape:
    """f at a point, or the whole line unless the point is certainly feasible."""
    premises = [f.is_defined(f.variables), are_met(constraints)]
    if constraint is not None:
        premises.append(is_feasible(constraint))
    return Tape([where(all_of(premises), or_else(f.root, ENTIRE), ENTIRE)])


class Incumbent:
    """Only an interval evaluation can change it, so a poor guess costs nothing but time."""

    def __init__(self, problem: Problem, tolerance: Tolerance) -> None:
        self.problem, self._tolerance = problem, tolerance
        self._tape = _verification(
            problem.minimand, None if problem.admits else problem.constraint, problem.constraints
        )
        self._most_points = max(_WORK // self._tape.cost(problem.data), 4 if problem.suggest else 2)
        faces = problem.faces
        self._least, self._most = faces[:, 0, 1], faces[:, 1, 0]
        self._sides_without_doubles = (self._least > self._most).nonzero()[0].tolist()
        self.point: tuple[float, ...] | None = None
        #: The ends of the minimand's enclosure at the point. f̃ is `upper`.
        self.lower = self.upper = math.inf

    @property
    def aim(self) -> float:
        """Only a value below this would be better by more than the tolerance."""
        return self.upper - self._tolerance.gap(self.upper) if self.point else math.inf

    def consider(self, points: Array) -> bool:
        """Try these points, and tell whether one was better."""
        problem = self.problem
        if problem.suggest:
            points = problem.suggest(points)
        points = np.fmin(np.fmax(points, self._least), self._most)
        if problem.admits:
            points = points[problem.admits(points)]
            if not len(points):
                return False
        points = points[: self._most_points] if problem.summary else points
        boxes = thin(points)
        for j in self._sides_without_doubles:
            boxes[:, j] = problem.box[j]
        values = self._tape.run(boxes, problem.data)[:, 0]
        best = values[:, 1].argmin()
        if not values[best, 1] < self.upper:
            return False
        self.lower, self.upper = values[best].tolist()
        self.point = tuple((points[best] + 0.0).tolist())  # never −0
        return True
