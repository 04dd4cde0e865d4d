"""One tape that does all the interval work on a box: F(Y) = ⋂ Fᵢ(Y), then the contractors."""

from __future__ import annotations

import functools

from workbench.calculus.constraint import Constraint, are_slack, are_violated
from workbench.calculus.function import Box, Function
from workbench.expressions.graph import (
    EMPTY,
    ENTIRE,
    NONNEGATIVE,
    ONE,
    ZERO,
    Node,
    all_of,
    is_bounded,
    or_else,
    parameter,
    variable,
    where,
)
from workbench.expressions.tape import NamedTape
from workbench.forms.registry import Form
from workbench.search import constraints
from workbench.search.contractors import CONTRACTORS
from workbench.search.contractors.contractor import Evidence, Faces
from workbench.search.step import Findings


@functools.lru_cache(maxsize=128)
def examination(
    f: Function,
    constraint: Node | None,
    forms: tuple[Form, ...],
    tests: frozenset[str],
    first_parameter: int,
    grounded: int = 0,
    general: tuple[Constraint, ...] = (),
    *,
    guesses: bool = False,
) -> NamedTape[Findings]:
    """The tape reads the best value f̃, then the search box's faces, from `first_parameter` on.

    `grounded` has a bit for each variable that ground limits. Each box then has one more side,
    which is [1, 1] if the box is inside the ground.
    """
    box = f.variables
    best, *ends = (parameter(first_parameter + k) for k in range(2 * f.arity + 1))
    enclosures = [form(f, box) for form in forms]
    unaided = [e.linear for e in enclosures if e.linear and not e.on_feasible]
    if constraint is not None:
        enclosures = [x for e in enclosures for x in (e.on_feasible() if e.on_feasible else [e])]
    values = [e.value if e.for_minimum is None else e.for_minimum for e in enclosures]
    linears = [e.linear for e in enclosures if e.linear]
    is_free = variable(f.arity) if grounded else ONE
    if constraint is not None:
        is_free = all_of([is_free, constraints.is_strictly_feasible(constraint)])
        values.append(where(constraints.is_infeasible(constraint), EMPTY, ENTIRE))
        if unaided:
            linears.append(constraints.lagrangian(unaided[0], constraint, box))
            values.append(or_else(linears[-1].over(box) + NONNEGATIVE, ENTIRE))
    if general:
        is_free = all_of([is_free, are_slack(general)])
        values.append(where(are_violated(general), EMPTY, ENTIRE))
    known = Evidence(
        f=f,
        box=box,
        faces=list(map(Faces, ends[::2], ends[1::2])),
        best=best,
        enclosures=enclosures,
        linear_bounds=linears,
        is_free=is_free,
    )
    remains, parts = _contracted(known, tests)
    guess = next((each.guess for each in enclosures if each.guess), [EMPTY] * f.arity)
    exported = linears if grounded else []
    return NamedTape(
        Findings(
            value=functools.reduce(Node.intersect, values),
            remains=remains,
            parts=parts,
            sensitivity=_sensitivities(known, grounded),
            levels=[each.value for each in exported],
            slopes=[each.slopes for each in exported],
            centres=[each.centre for each in exported],
            guesses=guess if guesses else (),
        )
    )


def _contracted(known: Evidence, tests: frozenset[str]) -> tuple[list[Box], tuple[Box, Box]]:
    """What is left after each contractor in turn, and the first division into parts on offer."""
    left, remains, parts = known.box, [], None
    for contractor in CONTRACTORS:
        if contractor.name in tests and any(map(contractor.is_licensed_by, known.enclosures)):
            for contraction in contractor.contract(known):
                left = list(map(Node.intersect, left, contraction.kept))
                parts = parts or contraction.parts
        remains.append(left)
    return remains, parts or (known.box, known.box)


def _sensitivities(known: Evidence, grounded: int) -> Box:
    """A side that a constraint may cut, or that no form has a rate for, gets an unbounded one."""
    f, box, is_free = known.f, known.box, known.is_free
    constrained = is_free.variables | grounded

    def is_uncut(x: Node) -> Node:
        return is_free if constrained & x.variables else ONE

    def has_rate(x: Node, derivative: Node) -> Node:
        return all_of([f.is_defined(box), is_uncut(x), is_bounded(derivative)])

    # A form that knows its own errors is asked before one that has only a gradient.
    by_knowledge = sorted(known.enclosures, key=lambda each: bool(each.sensitivity))
    for each in reversed(by_knowledge):
        if each.sensitivity and each.linear:
            return [
                where(is_uncut(x), rate, (abs(rate) + abs(slope)).hi + NONNEGATIVE)
                for x, rate, slope in zip(box, each.sensitivity, each.linear.slopes, strict=True)
            ]
        if each.gradient:
            return [
                where(has_rate(x, g), g, ENTIRE) for x, g in zip(box, each.gradient, strict=True)
            ]
    return [ENTIRE if (f.root.variables | constrained) & x.variables else ZERO for x in box]
