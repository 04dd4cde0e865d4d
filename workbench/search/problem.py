"""What a search or a study is given."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Protocol

import numpy as np

from workbench.arithmetic.rounding import LARGEST
from workbench.calculus.constraint import Constraint, are_met
from workbench.calculus.function import Function
from workbench.calculus.rewriting import tightened
from workbench.expressions.graph import Node
from workbench.expressions.interval import Array, thin
from workbench.expressions.tape import Data, NamedTape, Outputs, Tape, tape_for
from workbench.forms.registry import CHORD, Form
from workbench.search.ground import Ground


class Question(NamedTuple):
    """What a result answers, so that it is never taken for the answer to something else."""

    #: The scenario, if the problem came from one.
    subject: Any
    box: Array
    maximize: bool


class Summary(Protocol):
    """A table in which one row may stand for a group of rows that is far from a box."""

    #: About how many rows on a tape would cost as much as a box does.
    typical_rows: int

    def form(self, is_maximised: bool) -> Form:
        """It takes the place of the objective's own form."""

    def examine(
        self,
        tape: NamedTape[Outputs],
        boxes: Array,
        parameters: Array,
        slack: float,
        is_maximised: bool,
    ) -> Outputs:
        """Run a tape of that form on each box with its own rows. An error of `slack` is fine."""


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise or maximise `objective` over the points of `box` where it is defined."""

    objective: Function
    box: Array
    maximize: bool = False
    data: Data = field(default_factory=Data)
    #: A point is feasible if this is at most zero in every row of the table.
    constraint: Node | None = None
    #: A point must also lie on this.
    ground: Ground | None = None
    #: Which points are feasible, decided exactly. It stands in for both of the above.
    admits: Callable[[Array], np.ndarray] | None = None
    #: Shorter tables, which do for `own_form` wherever it is used alone.
    summary: Summary | None = None
    #: From points worth trying to those and others nearby, the likeliest first. Each is verified.
    suggest: Callable[[Array], Array] | None = None
    #: The same function written in a way that overestimates less, for finding true ranges.
    equivalent: Problem | None = None
    name: str = ""
    #: (side, end, 2): enclosures of the ends that the user gave, of which `box` has the outer ones.
    ends: Array | None = None
    #: The scenario that it came from, if any.
    subject: Any = None
    #: A formula's constraints. `constraint` is a market's, which has a value for each row.
    constraints: tuple[Constraint, ...] = ()
    #: Of the variables, if they have any.
    names: tuple[str, ...] = ()

    @property
    def is_formula(self) -> bool:
        """Whether it is a plain graph, with no table of demand points."""
        return self.subject is None and not len(self.data.table)

    @functools.cached_property
    def is_unbounded(self) -> bool:
        return bool(np.isinf(self.box).any())

    @functools.cached_property
    def variable_names(self) -> tuple[str, ...]:
        usual = ("x", "y", "quality") if self.subject is not None else ()
        is_usual = len(usual) == len(self.box)
        return self.names or (
            usual if is_usual else tuple(f"x{j + 1}" for j in range(len(self.box)))
        )

    @property
    def question(self) -> Question:
        return Question(self.subject, self.box, self.maximize)

    @property
    def own_form(self) -> Form | None:
        """A form made for this objective."""
        return CHORD if CHORD.applies_to(self.objective) else None

    @functools.cached_property
    def faces(self) -> Array:
        """(side, end, 2): where each face of the box lies. A face need not be at a double."""
        faces = thin(self.box)
        if self.ends is not None:
            is_users = self.ends[:, (0, 1), (0, 1)] == self.box  # a copy may have another box
            faces = np.where(is_users[..., None], self.ends, faces)
        if self.is_unbounded:  # such a face is all that lies beyond the doubles
            faces = np.clip(faces, [-np.inf, -LARGEST], [LARGEST, np.inf])
        return faces

    @property
    def minimand(self) -> Function:
        return -self.objective if self.maximize else self.objective

    def with_ceiling(self) -> Data:
        """A formula's parameters, and one more, for the values up to f̃."""
        return Data(np.concatenate([self.data.parameters, [[-np.inf, np.inf]]]))

    def rewritten(self) -> Problem:
        """The same problem, in a writing that intervals overestimate less."""
        return replace(
            self,
            objective=Function(tightened(self.objective.root), self.objective.arity),
            constraints=tuple(c._replace(body=tightened(c.body)) for c in self.constraints),
        )

    def without_idle_constraints(self) -> Problem:
        """Those that hold on the whole box."""
        if not self.constraints:
            return self
        tape = Tape([are_met([each]) for each in self.constraints])
        is_idle = tape.run(self.box[None], self.data)[0, :, 0] > 0
        return replace(self, constraints=tuple(itertools.compress(self.constraints, ~is_idle)))

    def unconstrained(self) -> Problem:
        return replace(self, constraint=None, constraints=(), ground=None, admits=None)

    def enclose(self, boxes: Array, form: Form) -> Array:
        """One form's enclosure of the objective over each box."""
        return tape_for(_enclosure(self.objective, form)).run(boxes, self.data)[:, 0]

    def cost(self, form: Form) -> int:
        """The interval operations that one such enclosure takes."""
        return tape_for(_enclosure(self.objective, form)).cost(self.data)


@functools.lru_cache(maxsize=256)
def _enclosure(f: Function, form: Form) -> Node:
    return form(f, f.variables).value
