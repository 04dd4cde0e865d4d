"""A search that remembers its steps, so that any moment of it can be shown again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from workbench.arithmetic.interval import Array, Interval, from_ends
from workbench.search.algorithm import Search
from workbench.search.examination import REDUCING_TESTS
from workbench.search.step import Fate, Step

_NEVER = np.iinfo(np.int32).max
#: Beyond this many remembered boxes, `History.is_full` asks its owner to stop.
MOST_BOXES = 1_000_000


@dataclass(frozen=True)
class Moment:
    """The state after some step."""

    boxes_evaluated: int
    waiting: int
    value: Interval
    point: tuple[float, ...] | None


@dataclass(frozen=True, eq=False)
class Subdivision:
    """Boxes that tile the search box, with the parts that tests have trimmed off.

    A trimmed box appears whole, with the trimming test as its fate, before what remains of it.
    """

    boxes: Array
    fates: np.ndarray
    #: The stage of the policy that examined each box, or −1 if none has.
    stages: np.ndarray


@dataclass(frozen=True)
class Verdict:
    """What a step did to one box. `value` is in the objective's own sign."""

    box: tuple[Interval, ...]
    forms: tuple[str, ...]
    #: Only the end that bounds the optimum is as tight as the forms allow.
    value: Interval
    fate: Fate
    #: The tests that trimmed the box without emptying it.
    trimmed_by: tuple[str, ...]
    pieces: tuple[tuple[Interval, ...], ...]


class History:
    """Owns the stepping of a fresh search. Moment 0 is the start, and moment k follows step k."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.steps: list[Step] = []
        self.moments = [self._now()]
        self._count = 0
        n = len(search.problem.box)
        box, moment = (float, (n, 2)), np.int32
        self._records = np.zeros(
            0,
            [
                ("box", *box),
                ("kept", *box),
                ("born", moment),
                ("examined", moment),
                ("swept", moment),
                ("fate", np.int8),
                ("trimmer", np.int8),
                ("stage", np.int8),
            ],
        )
        self._add(search.problem.box[None])

    @property
    def is_full(self) -> bool:
        return self._count >= MOST_BOXES

    def _now(self) -> Moment:
        search = self.search
        return Moment(
            search.boxes_evaluated, len(search.waiting), search.value, search.incumbent.point
        )

    def _add(self, boxes: Array) -> None:
        total = self._count + len(boxes)
        if total > len(self._records):
            self._records = np.concatenate([self._records, np.zeros(total, self._records.dtype)])
        new = self._records[self._count : total]
        new["box"], new["born"] = boxes, len(self.steps)
        new["examined"] = new["swept"] = _NEVER
        self._count = total

    def step(self, count: int | None = None) -> Step:
        step = self.search.step(count)
        self.steps.append(step)
        records, serials = self._records, step.serials.astype(int)
        trims = _trims(step)
        first_trimmer = Fate.MONOTONICITY + trims.argmax(axis=1)
        records["trimmer"][serials] = np.where(trims.any(axis=1), first_trimmer, 0)
        records["kept"][serials] = step.remains[:, -1]
        records["fate"][serials], records["stage"][serials] = step.fates, step.stages
        records["examined"][serials] = records["swept"][step.swept.astype(int)] = len(self.steps)
        self._add(step.pieces)
        self.moments.append(self._now())
        return step

    def subdivision(self, moment: int) -> Subdivision:
        records = self._records[: self._count]
        records = records[: np.searchsorted(records["born"], moment, side="right")]
        is_examined = records["examined"] <= moment
        fates = np.where(is_examined, records["fate"], Fate.WAITING)
        stages = np.where(is_examined, records["stage"], -1)
        is_trimmed = is_examined & (fates < Fate.INFEASIBLE) & (records["trimmer"] > 0)
        is_leaf = (fates != Fate.DIVIDED) & (fates != Fate.REDUCED)
        leaves = np.where((fates == Fate.SOLUTION)[:, None, None], records["kept"], records["box"])
        fates[records["swept"] <= moment] = Fate.CUTOFF
        return Subdivision(
            np.concatenate([records["box"][is_trimmed], leaves[is_leaf]]),
            np.concatenate([records["trimmer"][is_trimmed], fates[is_leaf]]),
            np.concatenate([stages[is_trimmed], stages[is_leaf]]),
        )

    def verdict(self, moment: int, index: int = 0) -> Verdict:
        """On one of the boxes of the step that led to this moment."""
        step = self.steps[moment - 1]
        value, fate = from_ends(step.values[index]), Fate(step.fates[index])
        trims = zip(REDUCING_TESTS, _trims(step)[index], strict=True)
        return Verdict(
            tuple(map(from_ends, step.boxes[index])),
            list(self.search.policy.stages.values())[step.stages[index]],
            -value if self.search.problem.maximize else value,
            fate,
            tuple(test for test, trimmed in trims if trimmed and fate < Fate.INFEASIBLE),
            tuple(tuple(map(from_ends, piece)) for piece in step.pieces[step.parents == index]),
        )


def _trims(step: Step) -> np.ndarray:
    """(box, test): whether the test changed the box."""
    before = np.concatenate([step.boxes[:, None], step.remains[:, :-1]], axis=1)
    return (before != step.remains).any(axis=(2, 3))
