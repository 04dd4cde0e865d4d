"""Where a form's own bound is attained. On a narrow box that is far better than the middle."""

from __future__ import annotations

import numpy as np

from workbench.expressions.interval import Array
from workbench.search.incumbents.finder import Finder, points_in
from workbench.search.problem import Problem
from workbench.search.step import Findings
from workbench.search.triage import ALIVE

# In turn, the best box is chosen with this share of the error that its bound is guessed to have.
_DOUBTS = (1.0, 0.25, 0.0)


class Summits(Finder):
    """For the highest profit on a long table, where a step can verify only a few points."""

    @staticmethod
    def suits(problem: Problem, is_automatic: bool) -> bool:
        return is_automatic and problem.maximize and problem.summary is not None

    def points(self, findings: Findings, fates: np.ndarray) -> Array:
        alive, chosen = np.flatnonzero(fates == ALIVE), list[int]()
        with np.errstate(all="ignore"):
            radii = np.diff(findings.remains[alive, -1])[..., 0] / 2
            errors = (np.fmax(findings.sensitivity[alive, :, 0], 0) * radii).sum(axis=1)
            for doubt in _DOUBTS[: len(alive)]:
                order = alive[np.argsort(findings.value[alive, 0] + doubt * errors, kind="stable")]
                chosen.append(next(box for box in order if box not in chosen))
        return points_in(findings, np.array(chosen, dtype=int))
