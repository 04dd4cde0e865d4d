"""What a finder of good points is given, and how it declares itself."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from workbench.expressions.interval import Array, midpoints
from workbench.search.incumbents.incumbent import Incumbent
from workbench.search.problem import Problem
from workbench.search.step import Findings
from workbench.search.triage import ALIVE

# A step counts as one unit of waiting, and so does each batch of this many boxes in it.
_BOXES_A_UNIT = 100


class Finder(ABC):
    """Made once for each search. It only guesses: the `Incumbent` verifies every point."""

    def __init__(self, problem: Problem, incumbent: Incumbent) -> None:
        self.problem, self.incumbent = problem, incumbent

    @staticmethod
    def suits(problem: Problem, is_automatic: bool) -> bool:
        """Whether to use it. What goes beyond the paper suits only `forms="auto"`."""
        return True

    @abstractmethod
    def points(self, findings: Findings, fates: np.ndarray) -> Array:
        """Points worth trying, if any, after a step's boxes have been examined."""


class OccasionalFinder(Finder):
    """One that costs as much as several steps. It waits twice as long after each failure."""

    first_wait: float
    longest_wait: float

    def __init__(self, problem: Problem, incumbent: Incumbent) -> None:
        super().__init__(problem, incumbent)
        self._wait = self._left = self.first_wait
        self.has_just_succeeded = False

    def points(self, findings: Findings, fates: np.ndarray) -> Array:
        self._left -= 1 + len(fates) / _BOXES_A_UNIT
        none = np.empty((0, len(self.problem.box)))
        if self._left > 0 or not (findings.value[fates == ALIVE, 0] < self.incumbent.aim).any():
            return none
        aim = self.incumbent.aim
        with np.errstate(all="ignore"):  # a guess may overflow, and is then simply no good
            points = self.search(findings, fates)
        self.has_just_succeeded = len(points) > 0 and self.incumbent.consider(points)
        is_worth_it = self.incumbent.upper < aim
        self._wait = self.first_wait if is_worth_it else min(2 * self._wait, self.longest_wait)
        self._left = self._wait
        return none

    @abstractmethod
    def search(self, findings: Findings, fates: np.ndarray) -> Array:
        """Points worth trying. Some box is still alive."""


def lowest_boxes(findings: Findings, fates: np.ndarray, count: int) -> np.ndarray:
    """The rows of the boxes with the lowest bounds, of those that are alive."""
    alive = np.flatnonzero(fates == ALIVE)
    return alive[np.argsort(findings.value[alive, 0], kind="stable")[:count]]


def points_in(findings: Findings, rows: np.ndarray) -> Array:
    """The guess for each of these boxes, or else its middle."""
    guesses = findings.guesses[rows, :, 0]
    return np.where(np.isnan(guesses), midpoints(findings.remains[rows, -1]), guesses)
