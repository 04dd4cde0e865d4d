"""One tape that does all the interval work on a box: F(Y) = ⋂ Fᵢ(Y), then the discarding tests."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from workbench.arithmetic.function import Box, Function
from workbench.arithmetic.graph import (
    EMPTY,
    ENTIRE,
    NONNEGATIVE,
    ONE,
    ZERO,
    Node,
    all_of,
    parameter,
    where,
)
from workbench.arithmetic.tape import Tape
from workbench.forms.enclosure import Enclosure
from workbench.forms.registry import Form
from workbench.search import constraints
from workbench.search.discarding import (
    MONOTONICITY,
    NEWTON,
    NONCONVEXITY,
    PRUNING,
    monotonicity_test,
    newton_step,
    nonconvexity_test,
    pruning_test,
)

#: The tests that can shrink a box, in the order in which they get credit for discarding one.
REDUCING_TESTS = (MONOTONICITY, NONCONVEXITY, PRUNING, NEWTON)


@dataclass(frozen=True)
class Layout:
    """Where the examination's outputs are, after F(Y) at 0. Each group has an entry a side."""

    arity: int

    @property
    def remains(self) -> slice:
        """What is left of the box after each of the `REDUCING_TESTS`."""
        return slice(1, 1 + len(REDUCING_TESTS) * self.arity)

    @property
    def cuts(self) -> slice:
        """What is left below, then above, a hole that pruning has made in a side."""
        return slice(self.remains.stop, self.remains.stop + 2 * self.arity)

    @property
    def sensitivities(self) -> slice:
        """How fast f may change along each side. Unbounded means unknown."""
        return slice(self.cuts.stop, self.cuts.stop + self.arity)


@functools.lru_cache(maxsize=128)
def examination(
    f: Function,
    constraint: Node | None,
    forms: tuple[Form, ...],
    tests: frozenset[str],
    first_parameter: int,
) -> Tape:
    """The tape reads the best value f̃, then the search box, from `first_parameter` on."""
    box = f.variables
    best, *search_box = (parameter(first_parameter + k) for k in range(f.arity + 1))
    enclosures = [form(f, box) for form in forms]
    values = [e.value if e.for_minimum is None else e.for_minimum for e in enclosures]
    linears = [e.linear for e in enclosures if e.linear]
    is_free = ONE
    if constraint is not None:
        is_free = constraints.is_strictly_feasible(constraint)
        values.append(where(constraints.is_infeasible(constraint), EMPTY, ENTIRE))
        if linears:
            linears.append(constraints.lagrangian(linears[0], constraint, box))
            values.append(linears[-1].over(box) + NONNEGATIVE)

    kept: dict[str, list[Box]] = {test: [] for test in REDUCING_TESTS}
    for each in enclosures:
        if each.gradient and MONOTONICITY in tests:
            applies = all_of([is_free, f.is_regular(box)])
            kept[MONOTONICITY].append(monotonicity_test(box, each.gradient, search_box, applies))
        if each.curvature:
            applies = all_of([is_free, f.is_smooth(box)])
            for name, test in ((NONCONVEXITY, nonconvexity_test), (NEWTON, newton_step)):
                if name in tests:
                    kept[name].append(test(box, each.curvature, search_box, applies))
    below, above = box, box
    if PRUNING in tests:
        for linear in reversed(linears):
            parts = pruning_test(box, linear, best)
            below, above = [part[0] for part in parts], [part[1] for part in parts]
            kept[PRUNING].append([part[0].hull(part[1]) for part in parts])

    remains, outputs = box, [functools.reduce(Node.intersect, values)]
    for name in REDUCING_TESTS:
        for reduced in kept[name]:
            remains = [x.intersect(y) for x, y in zip(remains, reduced, strict=True)]
        outputs += remains
    sensitivities = [where(is_free, s, ENTIRE) for s in _sensitivities(f, enclosures)]
    return Tape([*outputs, *below, *above, *sensitivities])


def _sensitivities(f: Function, enclosures: list[Enclosure]) -> Box:
    for each in reversed(enclosures):
        if each.gradient:
            return [where(f.is_defined(f.variables), g, ENTIRE) for g in each.gradient]
    return [ENTIRE if f.root.variables & x.variables else ZERO for x in f.variables]
