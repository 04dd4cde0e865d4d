"""Algorithm 1, advanced by a budget of boxes. With a budget of one it is the paper's own."""

from __future__ import annotations

import math
import reprlib
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from workbench.arithmetic.interval import Array, Interval, from_ends, midpoints
from workbench.arithmetic.tape import Data
from workbench.errors import InputError, positive_number
from workbench.forms.policy import as_policy, form_sets, stage_of
from workbench.search.boxlist import BoxList
from workbench.search.discarding import CUTOFF, TESTS
from workbench.search.division import divide
from workbench.search.examination import REDUCING_TESTS, Layout, examination
from workbench.search.incumbent import Incumbent
from workbench.search.problem import Problem
from workbench.search.result import Result
from workbench.search.step import Fate, Step

DEFAULT_MAX_BOXES = 5_000_000
#: The lists may hold this many bytes. A step briefly needs up to three times as much.
MEMORY_LIMIT = 64 * 2**20

# Work is counted in interval operations, not seconds, so that every run takes the same steps.
_STEP_OVERHEAD = 300_000  # what Python spends on a step
_LONGEST_STEP = 50_000_000  # keeps a search quick to interrupt
_POINTS_TRIED = 4
# Once the value is known as well as it can be, this many more boxes may sharpen the regions.
_BOXES_FOR_REGIONS = 20_000


def _checked_tests(tests: Any) -> frozenset[str]:
    if tests is None:
        return frozenset(TESTS)
    names = tests.replace(",", " ").split() if isinstance(tests, str) else tests
    if not hasattr(names, "__iter__") or any(name not in TESTS for name in names):
        raise InputError(f"tests must be among {', '.join(TESTS)}, not {reprlib.repr(tests)}")
    return frozenset(names)


class Search:
    """A branch and bound in progress. `result()` is true at any moment."""

    def __init__(
        self,
        problem: Problem,
        *,
        forms: Any = "auto",
        tests: Any = None,
        tol: float = 1e-8,
        max_boxes: float | None = None,
        time_limit: float | None = None,
        start: Any = None,
        sharpen_regions: bool = True,
    ) -> None:
        self.problem, self._f = problem, problem.minimand
        self.policy = as_policy(forms, self._f.arity)
        self.tests = _checked_tests(tests)
        self.tol = min(positive_number(tol, "tol"), 1e300)
        self._max_boxes = (
            DEFAULT_MAX_BOXES if max_boxes is None else positive_number(max_boxes, "max_boxes")
        )
        self._time_limit = (
            math.inf if time_limit is None else positive_number(time_limit, "time_limit")
        )
        self._multisects = isinstance(forms, str) and forms == "auto"
        self._boxes_for_regions = _BOXES_FOR_REGIONS if sharpen_regions else 0
        self._layout = Layout(self._f.arity)
        self._half_sides = 0.5 * problem.box[:, 1] - 0.5 * problem.box[:, 0]
        self._scales = np.clip(self._half_sides, 1e-300, 1e300) * 2
        self._best_slot = len(problem.data.parameters)
        parameters = np.concatenate([problem.data.parameters, [[0, math.inf]], problem.box])
        self._data = Data(parameters, problem.data.table)
        self._tapes = [
            examination(self._f, problem.constraint, forms, self.tests, self._best_slot)
            for forms in form_sets(self.policy)
        ]
        self._cost = self._tapes[-1].cost(self._data)

        self.incumbent = Incumbent(problem)
        self.waiting, self.solutions = BoxList(self._f.arity), BoxList(self._f.arity)
        self.waiting.add(problem.box[None], np.array([-math.inf]), np.zeros(1))
        self.boxes_evaluated = 0
        self._serials_used = 1
        self._fate_counts = np.zeros(len(Fate), dtype=int)
        self._seconds = 0.0
        self._settled_at: int | None = None
        #: Why the search ended, or None while it can go on.
        self.ended: str | None = None
        if start is not None:
            self.incumbent.consider(_checked_point(start, self._f.arity)[None])

    def run(self, checkpoint: Callable[[], None] = lambda: None) -> Result:
        """Search to the end. `checkpoint` is called between steps, and may raise to stop."""
        while not self.ended:
            checkpoint()
            self.step()
        return self.result()

    def step(self, count: int | None = None) -> Step:
        """Select up to `count` boxes, or as many as is efficient, and deal with each."""
        if not len(self.waiting):
            raise InputError("the search has no box left to step through")
        began = time.perf_counter()
        boxes, inherited, serials = self.waiting.take_lowest(self._batch_size(count))
        stages, outputs = self._examine(boxes)
        values = outputs[:, 0]
        lower = values[:, 0] = np.maximum(values[:, 0], inherited)
        remains = outputs[:, self._layout.remains].reshape(len(boxes), -1, *boxes.shape[1:])
        kept = remains[:, -1]

        fates = self._discard(lower, remains)
        swept = self._improve_incumbent(kept, values, fates)
        alive = np.flatnonzero(fates == Fate.DIVIDED)
        is_final = self._terminates(kept[alive], values[alive])
        fates[alive] = Fate.SOLUTION  # unless they give pieces
        pieces, parents = self._divide(alive[~is_final], boxes, kept, outputs, count is None)
        piece_counts = np.bincount(parents, minlength=len(boxes))
        fates[piece_counts == 1] = Fate.REDUCED
        fates[piece_counts > 1] = Fate.DIVIDED

        first_serial = self._serials_used
        self._serials_used += len(pieces)
        self.waiting.add(pieces, lower[parents], np.arange(first_serial, self._serials_used))
        if (solved := fates == Fate.SOLUTION).any():
            self.solutions.add(kept[solved], lower[solved], serials[solved])
        self.boxes_evaluated += len(boxes)
        self._fate_counts += np.bincount(fates, minlength=len(Fate))
        self._fate_counts[Fate.CUTOFF] += len(swept)
        self._seconds += time.perf_counter() - began
        self.ended = self._reason_to_end()
        return Step(
            boxes, serials, stages, values, remains, fates, pieces, parents, first_serial, swept
        )

    def _batch_size(self, count: int | None) -> int:
        if count is None:
            count = max(2 * _STEP_OVERHEAD // self._cost, 32, len(self.waiting) // 2)
            count = min(count, max(_LONGEST_STEP // self._cost, 32), 2**15)
        return max(1, int(min(count, self._max_boxes - self.boxes_evaluated)))

    def _examine(self, boxes: Array) -> tuple[np.ndarray, Array]:
        """Evaluate F(Y) and the reducing tests, with the forms that each width calls for."""
        best = self.incumbent.upper
        self._data.parameters[self._best_slot] = min(best, 0.0), best
        with np.errstate(over="ignore"):
            stages = stage_of(self.policy, boxes[..., 1] - boxes[..., 0], self._scales)
        first, last = stages.min(), stages.max()
        if first == last:
            return stages, self._tapes[first].run(boxes, self._data)
        outputs = np.empty((len(boxes), self._layout.sensitivities.stop, 2))
        for stage in range(first, last + 1):
            if (chosen := stages == stage).any():
                outputs[chosen] = self._tapes[stage].run(boxes[chosen], self._data)
        return stages, outputs

    def _discard(self, lower: Array, remains: Array) -> np.ndarray:
        """The first test that emptied each box, or DIVIDED for a box that is still alive."""
        tests_passed = len(REDUCING_TESTS) - np.isnan(remains[..., 0]).any(axis=2).sum(axis=1)
        fates = _FATE_BY_TESTS_PASSED[tests_passed]
        if CUTOFF in self.tests:
            fates[lower > self.incumbent.upper] = Fate.CUTOFF
        fates[np.isnan(lower)] = Fate.INFEASIBLE
        return fates

    def _improve_incumbent(self, boxes: Array, values: Array, fates: np.ndarray) -> Array:
        """Try the most promising midpoints. Returns the serials that a better f̃ cuts off."""
        alive = np.flatnonzero(fates == Fate.DIVIDED)
        if not len(alive):
            return np.empty(0)
        with np.errstate(invalid="ignore", over="ignore"):
            promise = values[alive, 0] + values[alive, 1]
        chosen = boxes[alive[np.argsort(promise, kind="stable")[:_POINTS_TRIED]]]
        points = midpoints(chosen)
        if self._is_small(chosen[:1])[0]:  # a kink or the domain's border may lie on a corner
            points = np.concatenate([points, chosen[0].T])
        if not self.incumbent.consider(points) or CUTOFF not in self.tests:
            return np.empty(0)
        best = self.incumbent.upper
        fates[alive[values[alive, 0] > best]] = Fate.CUTOFF
        return np.concatenate([self.waiting.cut_off(best), self.solutions.cut_off(best)])

    @property
    def _allowed_gap(self) -> float:
        """A gap below f̃ that is within the tolerance, with a little to spare."""
        return 0.99 * self.tol * max(1.0, abs(self.incumbent.upper) / (1 + self.tol))

    def _resolution(self, boxes: Array) -> Array:
        """Lengths below which optimisers are not told apart. Near one, f grows as their square."""
        size = np.maximum(np.abs(midpoints(boxes)), 1.0)
        return min(math.sqrt(self.tol), 1e-2) * np.minimum(size, self._scales)

    def _is_small(self, boxes: Array) -> np.ndarray:
        return (boxes[..., 1] <= boxes[..., 0] + self._resolution(boxes)).all(axis=1)

    def _terminates(self, boxes: Array, values: Array) -> np.ndarray:
        """The termination rule: nothing in the box is much better than f̃, and it is localised."""
        best, gap = self.incumbent.upper, self._allowed_gap
        is_final = values[:, 0] >= best - gap
        if is_final.any():
            is_final &= (values[:, 1] <= values[:, 0] + gap) | self._is_small(boxes)
        return is_final

    def _divide(
        self, chosen: np.ndarray, examined: Array, kept: Array, outputs: Array, in_bulk: bool
    ) -> tuple[Array, np.ndarray]:
        halvings = 1
        if self._multisects and in_bulk and len(chosen):
            room = _STEP_OVERHEAD / self._cost / len(chosen)
            halvings = int(min(max(math.log2(room) + 1, 2), 6))
        pieces = np.empty((len(chosen) << halvings, *kept.shape[1:]))
        parents = np.empty(len(pieces), dtype=np.int64)
        cuts, sensitivities = (
            outputs[chosen, self._layout.cuts],
            outputs[chosen, self._layout.sensitivities],
        )
        count = divide(
            examined[chosen],
            kept[chosen],
            cuts,
            sensitivities,
            self._scales,
            halvings,
            pieces,
            parents,
        )
        return pieces[:count], chosen[parents[:count]]

    def _reason_to_end(self) -> str | None:
        """The status to report if the value's width turns out not to be within the tolerance."""
        if not len(self.waiting):
            return "precision_limit"
        if not self._is_settled():
            self._settled_at = None
        elif self._settled_at is None:
            self._settled_at = self.boxes_evaluated
        if self._settled_at is not None:
            allowed = min(self._boxes_for_regions, 20 * _LONGEST_STEP // self._cost)
            if self.boxes_evaluated >= self._settled_at + allowed:
                return "precision_limit"
        is_full = self.waiting.nbytes + self.solutions.nbytes > MEMORY_LIMIT
        if is_full or self.boxes_evaluated + 1 > self._max_boxes:
            return "box_limit"
        return "time_limit" if self._seconds >= self._time_limit else None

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

    def result(self) -> Result:
        """What is proven so far."""
        value = self.value
        if value.is_empty:
            status = "infeasible"
        else:
            status = "optimal" if value.relative_width <= self.tol else self.ended or "stopped"
        boxes = np.concatenate([self.solutions.boxes, self.waiting.boxes])
        counts = {
            fate.name.lower(): int(self._fate_counts[fate])
            for fate in Fate
            if fate >= Fate.INFEASIBLE
        }
        return Result(
            value,
            self.incumbent.point,
            status,
            self.boxes_evaluated,
            counts,
            self._seconds,
            _boxes=boxes,
            _reach=self._resolution(boxes),
        )


_FATE_BY_TESTS_PASSED = np.array([*(Fate[test.upper()] for test in REDUCING_TESTS), Fate.DIVIDED])


def _checked_point(point: Any, arity: int) -> Array:
    try:
        return np.array(point, dtype=float).reshape(arity)
    except (TypeError, ValueError):
        raise InputError(f"start must be {arity} numbers, not {reprlib.repr(point)}") from None
