"""The sum over a market's rows of lines in D, as a quadratic in the site's offset."""

from __future__ import annotations

from typing import NamedTuple

from workbench.calculus.function import Box
from workbench.expressions.functions import maximum
from workbench.expressions.graph import Node, clipped_point, row_sum


class Paraboloid(NamedTuple):
    """constant + tilt·t + bend·|t|², with t the offset from the centre."""

    constant: Node
    tilt: Box
    bend: Node

    def plus(self, other: Paraboloid) -> Paraboloid:
        tilt = list(map(Node.__add__, self.tilt, other.tilt))
        return Paraboloid(self.constant + other.constant, tilt, self.bend + other.bend)

    def over(self, t: Box) -> Node:
        sides = zip(self.tilt, t, strict=True)
        return sum((parabola(tilt, self.bend, x) for tilt, x in sides), self.constant)

    def slopes(self, t: Box) -> list[Node]:
        return [tilt + self.bend * x for tilt, x in zip(self.tilt, t, strict=True)]


def parabola(linear: Node, quadratic: Node, t: Node) -> Node:
    """The range of linear·t + quadratic·t²: it lies between its ends' values and any tangent."""

    def at(point: Node) -> Node:
        return (linear + quadratic * point) * point

    vertex = clipped_point(-linear / (2 * quadratic), t)
    tangent = at(vertex) + (linear + 2 * quadratic * vertex) * (t - vertex)
    return at(t.lo).hull(at(t.hi)).hull(tangent)


def sum_of_lines(at_centre: Node, slope: Node, away: Box) -> Paraboloid:
    """Σ at_centre + slope·δ. With the centre `away` from the row's point, δ = 2·away·t + |t|²."""
    return Paraboloid(row_sum(at_centre), [2 * row_sum(slope * e) for e in away], row_sum(slope))


def summit(linear: Node, quadratic: Node, t: Node) -> Node:
    """A good guess at where linear·t + quadratic·t² is highest."""
    return clipped_point(linear / maximum(-2 * quadratic, 1e-290), t)
