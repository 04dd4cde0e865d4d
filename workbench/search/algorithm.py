"""Algorithm 1, advanced by a budget of boxes. With a budget of one it is the paper's own."""

from __future__ import annotations

import math
import reprlib
import time
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from workbench.errors import InputError
from workbench.expressions.interval import Array, Interval, from_ends, thin
from workbench.forms.policy import FormsLike, as_policy
from workbench.search import messages
from workbench.search.boxlist import BoxList
from workbench.search.branching import BISECTION, MULTISECTION
from workbench.search.branching.division import Limits, branch
from workbench.search.contractors import CUTOFF, FATE_COUNT, NARROWERS, TEST_OF_FATE, checked_tests
from workbench.search.examiner import Examiner
from workbench.search.incumbents import FINDERS
from workbench.search.incumbents.incumbent import Incumbent
from workbench.search.limits import Budget, Tolerance
from workbench.search.pacing import Pacing
from workbench.search.problem import Problem
from workbench.search.result import Result
from workbench.search.running import Running
from workbench.search.screening import Screening
from workbench.search.step import Fate, Step
from workbench.search.triage import ALIVE, triage

#: The lists may hold this many bytes. A step briefly needs up to three times as much.
MEMORY_LIMIT = 64 * 2**20

_UNBOUNDED_SCALE = 16.0
# NumPy is many times slower with a member of an enumeration.
_SOLUTION, _CUTOFF = int(Fate.SOLUTION), int(Fate.CUTOFF)


class Search(Running[Result]):
    """A branch and bound in progress. `result()` is true at any moment.

    It is made of parts: the forms of a policy, contractors, finders of good points and a
    branching rule. `automatic` adds the parts that go beyond the paper, as `forms="auto"` does.
    For `sharpen_regions` see `Pacing`, and for `thrift` see `Screening`.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        forms: FormsLike = "auto",
        tests: Iterable[str] | str | None = None,
        automatic: bool | None = None,
        tol: float = 1e-8,
        scale: float = 1.0,
        max_boxes: float | None = None,
        time_limit: float | None = None,
        start: Sequence[float] | None = None,
        sharpen_regions: float = 1.0,
        thrift: float = 0.0,
        scale_of: Array | None = None,
    ) -> None:
        if automatic is None:
            automatic = isinstance(forms, str) and forms == "auto"
        self.problem, arity = problem, len(problem.box)
        self.policy = as_policy(forms, problem.objective)
        is_pure = not (automatic or problem.constraints or problem.is_unbounded)
        self.tests = checked_tests(tests, is_pure=is_pure)
        self.tolerance = Tolerance.checked(tol, scale)
        self.budget = Budget.checked(max_boxes, time_limit)
        self._pacing = Pacing(
            arity=arity,
            branching=MULTISECTION if automatic else BISECTION,
            is_relaxed=bool(problem.constraints),
            # The narrowest boxes of a long table are the dearest.
            sharpening=0.0 if problem.summary else sharpen_regions,
        )
        # Optimisers closer than this share of their scale are not told apart, as f is flat there.
        self._fineness = min(math.sqrt(self.tol), 1e-2)
        self._scales = _scales(problem.box if scale_of is None else scale_of)
        self._is_automatic_formula = automatic and problem.is_formula
        if self._is_automatic_formula:
            problem = problem.rewritten()
        self.incumbent = Incumbent(problem, self.tolerance)
        self._examine: Examiner | Screening
        narrows = any(each.name in self.tests and each.applies_to(problem) for each in NARROWERS)
        if narrows or problem.constraints or self._is_automatic_formula:
            self._examine = Screening(self.incumbent, self.policy, self.tests, self._scales, thrift)
        else:
            self._examine = Examiner(problem, self.policy, self.tests, self._scales, self.tolerance)
        self._finders = [
            finder(problem, self.incumbent)
            for finder in FINDERS
            if finder.suits(problem, automatic)
        ]

        self.waiting, self.solutions = BoxList(arity), BoxList(arity)
        self.waiting.add(problem.box[None], np.array([-math.inf]), np.zeros(1))
        self.boxes_evaluated = 0
        self._serials_used = 1
        self._fate_counts = np.zeros(FATE_COUNT, dtype=int)
        self.seconds = 0.0
        self._settled_at: int | None = None
        #: Why the search ended, or None while it can go on.
        self.ended: str | None = None
        if start is not None:
            self.incumbent.consider(checked_point(start, arity)[None])

    @property
    def tol(self) -> float:
        return self.tolerance.tol

    def step(self, count: int | None = None) -> Step:
        """Select up to `count` boxes, or as many as is efficient, and deal with each."""
        if not len(self.waiting):
            raise InputError("the search has no box left to step through")
        began = time.perf_counter()
        boxes, inherited, serials = self.waiting.take_lowest(self._batch_size(count))
        stages, findings = self._examine(boxes, self.incumbent.upper)
        fates = triage(findings.value, findings.remains, inherited, self._cutoff)
        swept = self._try(finder.points(findings, fates) for finder in self._finders)
        narrowed = boxes
        if isinstance(self._examine, Screening):
            narrowed = findings.remains[:, len(NARROWERS) - 1].copy()
        limits = Limits(
            cutoff=self._cutoff,
            best=self.incumbent.upper,
            gap=self._allowed_gap,
            fineness=self._fineness,
            halvings=self._halvings(fates) if count is None else 1,
            is_geometric=self._is_automatic_formula,
        )
        weights = self._pacing.branching.weights(
            narrowed, findings.value, findings.sensitivity, self._scales, limits
        )
        found = findings.value, findings.remains, findings.parts
        pieces, parents = branch(narrowed, *found, weights, self._scales, limits, fates)
        if len(solved := (fates == _SOLUTION).nonzero()[0]):
            # Boxes too narrow to cut get no later chance to offer a point.
            unsettled = solved[findings.value[solved, 0] < limits.best - limits.gap]
            swept = np.append(swept, self._try([_corners(findings.remains[unsettled, -1])]))
        step = Step(
            boxes=boxes,
            serials=serials,
            stages=stages,
            findings=findings,
            fates=fates,
            pieces=pieces,
            parents=parents,
            first_serial=self._serials_used,
            swept=swept,
        )
        self._store(step)
        self.seconds += time.perf_counter() - began
        self.ended = self._reason_to_end()
        return step

    def _try(self, offers: Iterable[Array]) -> Array:
        """Returns the serials of the listed boxes that a better f̃ cuts off."""
        before = self.incumbent.upper
        for points in offers:
            if len(points):
                self.incumbent.consider(points)
        if self.incumbent.upper == before:
            return np.empty(0)
        swept = self.waiting.cut_off(self._cutoff)
        return np.append(swept, self.solutions.cut_off(self._cutoff)) if self.solutions else swept

    def _store(self, step: Step) -> None:
        lower, counts = step.findings.value[:, 0], np.bincount(step.fates, minlength=FATE_COUNT)
        self._serials_used += len(step.pieces)
        self.waiting.add(
            step.pieces, lower[step.parents], np.arange(step.first_serial, self._serials_used)
        )
        if counts[_SOLUTION]:
            solved = step.fates == _SOLUTION
            self.solutions.add(
                step.findings.remains[solved, -1], lower[solved], step.serials[solved]
            )
        self.boxes_evaluated += len(step.boxes)
        self._fate_counts += counts
        self._fate_counts[_CUTOFF] += len(step.swept)

    def _batch_size(self, count: int | None) -> int:
        if count is None:
            count = self._pacing.batch_size(self._examine.cost, len(self.waiting))
            if (self._is_automatic_formula or self.problem.summary) and self._settled_at is None:
                # Boxes that are good enough for the proof wait until it is done.
                count = min(count, self.waiting.count_below(self.incumbent.aim))
        last = min(self.budget.boxes, self._last_box_for_regions)
        return max(1, int(min(count, last - self.boxes_evaluated)))

    @property
    def _last_box_for_regions(self) -> float:
        if self._settled_at is None:
            return math.inf
        proof = self._settled_at
        return proof + self._pacing.boxes_for_regions(self._examine.cost, proof)

    def _halvings(self, fates: np.ndarray) -> int:
        alive = max(int(np.count_nonzero(fates == ALIVE)), 1)
        return self._pacing.halvings(self._examine.cost, alive + len(self.waiting))

    @property
    def _cutoff(self) -> float:
        return self.incumbent.upper if CUTOFF.name in self.tests else math.inf

    @property
    def _allowed_gap(self) -> float:
        return self.tolerance.gap(self.incumbent.upper)

    def _reason_to_end(self) -> str | None:
        """The status to report if the value's width turns out not to be within the tolerance."""
        if not len(self.waiting):
            return "precision_limit"
        if not self._is_settled():
            self._settled_at = None
        elif self._settled_at is None:
            self._settled_at = self.boxes_evaluated
        if self.boxes_evaluated >= self._last_box_for_regions:
            return "precision_limit"
        return self.budget.exceeded_by(
            self.boxes_evaluated, self.seconds, is_memory_full=self.nbytes > MEMORY_LIMIT
        )

    @property
    def nbytes(self) -> int:
        return self.waiting.nbytes + self.solutions.nbytes

    def _is_settled(self) -> bool:
        """Whether further boxes cannot improve the value, or need not."""
        lowest, incumbent = self.waiting.lowest, self.incumbent
        if incumbent.point is None:
            return lowest > 1e308 or self.solutions.lowest <= lowest
        if lowest == -math.inf and incumbent.upper < -1e150:
            return True  # so deep in a pole that slopes overflow
        rounding_noise = incumbent.upper - incumbent.lower
        floor = incumbent.upper - max(self._allowed_gap, 8 * rounding_noise)
        return lowest >= min(floor, self.solutions.lowest)

    @property
    def value(self) -> Interval:
        """Holds the global optimum."""
        lowest = min(self.waiting.lowest, self.solutions.lowest, self.incumbent.lower)
        if lowest == math.inf:
            return Interval.empty()
        ends = lowest, self.incumbent.upper
        return from_ends((-ends[1], -ends[0]) if self.problem.maximize else ends)

    @property
    def discarded(self) -> dict[str, int]:
        names = {Fate.INFEASIBLE.value: "infeasible"} | {k: t.name for k, t in TEST_OF_FATE.items()}
        return {name: int(self._fate_counts[fate]) for fate, name in names.items()}

    @property
    def obstacle(self) -> messages.Obstacle:
        weakest, point = (
            min(self.solutions, self.waiting, key=lambda x: x.lowest),
            self.incumbent.point,
        )
        box = weakest.lowest_box() if len(weakest) else thin(point)
        names = self.problem.variable_names
        if not self.boxes_evaluated:  # a part of a sum whose turn has not come
            return messages.Obstacle(box, names)
        return messages.Obstacle(box, names, weakest.lowest == -math.inf, point is None)

    def boxes_left(self) -> tuple[Array, Array]:
        """Those that may hold an optimiser, and by side how near two must be to count as one."""
        boxes = np.concatenate([self.solutions.boxes, self.waiting.boxes])
        sizes = np.minimum(np.maximum(abs(boxes[..., 0]), 1), self._scales)
        return boxes, min(5 * self._fineness, 0.01) * sizes

    def result(self) -> Result:
        """What is proven so far."""
        value, (boxes, reach) = self.value, self.boxes_left()
        status = self.tolerance.status(value, self.ended)
        if status in ("optimal", "infeasible"):
            message = messages.finished(value, self.tolerance)
        else:
            is_full = self.nbytes > MEMORY_LIMIT
            message = messages.unfinished(status, self.obstacle, is_memory_full=is_full)
        return Result(
            value=value,
            point=self.incumbent.point,
            status=status,
            boxes_evaluated=self.boxes_evaluated,
            discarded=self.discarded,
            seconds=self.seconds,
            message=message,
            _question=self.problem.question,
            _boxes=boxes,
            _reach=reach,
        )


def _scales(box: Array) -> Array:
    """Each side's length, or for an unbounded one a few times its end's distance from zero."""
    lengths = (
        hi - lo if -math.inf < lo <= hi < math.inf else _UNBOUNDED_SCALE * max(lo, -hi, 1)
        for lo, hi in box.tolist()
    )
    return np.array([min(max(length, 1e-300), 1e300) for length in lengths])


def checked_point(point: Any, arity: int) -> Array:
    try:
        return np.array(point, dtype=float).reshape(arity)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"start must be {arity} numbers, not {reprlib.repr(point)}") from None


def _corners(boxes: Array) -> Array:
    return np.concatenate([boxes[..., 0], boxes[..., 1]])
