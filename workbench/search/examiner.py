"""Runs the examination that each box's width calls for."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from workbench.expressions.interval import Array, thin
from workbench.expressions.tape import NamedTape
from workbench.forms.policy import Policy, form_sets, stage_of
from workbench.search.examination import examination
from workbench.search.ground import Standing
from workbench.search.limits import Tolerance
from workbench.search.problem import Problem
from workbench.search.step import Findings


class Examiner:
    def __init__(
        self,
        problem: Problem,
        policy: Policy,
        tests: frozenset[str],
        scales: Array,
        tolerance: Tolerance | None = None,
    ) -> None:
        self._policy, self._scales, self._tolerance = policy, scales, tolerance
        self._best_slot = len(problem.data.parameters)
        best, faces = np.array([[0, math.inf]]), problem.faces.reshape(-1, 2)
        parameters = np.concatenate([problem.data.parameters, best, faces])
        self._data = replace(problem.data, parameters=parameters)
        self._ground = ground = problem.ground
        f, grounded = problem.minimand, ground.variables if ground else 0
        self._is_maximised, stages = problem.maximize, form_sets(policy)
        self._summaries = [problem.summary if x == (problem.own_form,) else None for x in stages]

        def tape(stage: int) -> NamedTape[Findings]:
            summary = self._summaries[stage]
            forms = (summary.form(problem.maximize),) if summary else stages[stage]
            given = problem.constraint, forms, tests, self._best_slot, grounded, problem.constraints
            return examination(f, *given, guesses=problem.summary is not None)

        #: Each is made when a box first needs it.
        self._tape, self._tapes = tape, {(widest := len(stages) - 1): tape(widest)}
        summary = self._summaries[-1]
        typical = self._data.table[:, : summary.typical_rows] if summary else self._data.table
        #: The work for one of the widest boxes, in interval multiplications.
        self.cost = self._tapes[widest].cost(replace(self._data, table=typical))

    def __call__(self, boxes: Array, best: float) -> tuple[np.ndarray, Findings]:
        """Each box's stage of the policy, and what that stage's forms and the tests find."""
        self._data.parameters[self._best_slot] = min(best, 0.0), best
        stages = stage_of(self._policy, boxes, self._scales)
        present = set(stages.tolist())
        if len(present) == 1:
            return stages, self._examine(present.pop(), boxes)
        columns: list[Array] = []
        for stage in present:
            chosen = stages == stage
            found = self._examine(stage, boxes[chosen])
            columns = columns or [np.empty((len(boxes), *each.shape[1:])) for each in found]
            for column, part in zip(columns, found, strict=True):
                column[chosen] = part
        return stages, Findings(*columns)

    def _examine(self, stage: int, boxes: Array) -> Findings:
        if self._ground is None:
            return self._run(stage, boxes)
        standing = self._ground.standing(boxes)
        is_inside = thin(standing == Standing.INSIDE)[:, None]
        found = self._run(stage, np.concatenate([boxes, is_inside], axis=1))
        found.value[standing == Standing.OUTSIDE] = math.nan
        cut = np.flatnonzero(standing == Standing.CUT)
        for k in range(found.levels.shape[1] if len(cut) else 0):
            linear = found.levels[cut, k], found.slopes[cut, k], found.centres[cut, k]
            bound = self._ground.lowest(boxes[cut], *linear)
            found.value[cut, 0] = np.maximum(found.value[cut, 0], bound)
        # Stages differ in their number of linear bounds, which nothing later needs.
        unused = np.empty((len(boxes), 0, 2))
        return found._replace(levels=unused, slopes=unused, centres=unused)

    def _run(self, stage: int, boxes: Array) -> Findings:
        if stage not in self._tapes:
            self._tapes[stage] = self._tape(stage)
        if summary := self._summaries[stage]:
            best = self._data.parameters[self._best_slot, 1]
            gap = self._tolerance.gap(best) if self._tolerance and best < math.inf else 0.0
            tape, parameters = self._tapes[stage], self._data.parameters
            return summary.examine(tape, boxes, parameters, gap / 3, self._is_maximised)
        return self._tapes[stage].run(boxes, self._data)
