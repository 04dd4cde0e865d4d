"""What an inclusion form gives: bounds on f, and by-products that discarding tests can use."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from workbench.calculus.function import Box
from workbench.expressions.graph import ENTIRE, Node, dot, where


def offsets(box: Box, centre: Box) -> list[Node]:
    """X − c."""
    return [x - c for x, c in zip(box, centre, strict=True)]


@dataclass(frozen=True)
class LinearBound:
    """f(x) ∈ value + slopes·(x − centre) for every x in the box."""

    value: Node
    slopes: Box
    centre: Box

    def over(self, box: Box) -> Node:
        return self.value + dot(self.slopes, offsets(box, self.centre))

    def provided(self, premise: Node) -> LinearBound:
        """The same bound, which says nothing on a box where the premise may fail."""
        return LinearBound(where(premise, self.value, ENTIRE), self.slopes, self.centre)


@dataclass(frozen=True)
class Curvature:
    """∇f(x) ∈ gradient + hessian·(x − centre) for every x in a box where f is smooth."""

    gradient: Box
    hessian: list[list[Node]]
    centre: Box


@dataclass(frozen=True)
class Enclosure:
    #: Holds f(x) for every x in the box where f is defined.
    value: Node
    #: Licenses the pruning test.
    linear: LinearBound | None = None
    #: Licenses the monotonicity test.
    gradient: Box | None = None
    #: Licenses the non-convexity test and the Newton step.
    curvature: Curvature | None = None
    #: A cheaper enclosure with the same lower end, for a search that has no use for the upper one.
    for_minimum: Node | None = None
    #: How much a unit of each side's length harms the bound, if the form knows. It guides division.
    sensitivity: Box | None = None
    #: Near where a profit's upper bound is attained, if the form knows. It is worth a try.
    guess: Box | None = None
    #: Makes tighter enclosures that hold only where a market's own minimum distances are kept.
    on_feasible: Callable[[], list[Enclosure]] | None = None

    def __neg__(self) -> Enclosure:
        """Of −f, for a form that gives no derivatives."""
        linear = self.linear and LinearBound(
            -self.linear.value, [-s for s in self.linear.slopes], self.linear.centre
        )
        return Enclosure(-self.value, linear, sensitivity=self.sensitivity, guess=self.guess)
