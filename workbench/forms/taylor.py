"""The second-order Taylor form, F(c) + F′(c)t + ½ t′F″(X)t with t = X − c. Order 3.

The Hessian is split into its midpoint and the rest. The midpoint makes a quadratic whose range
is found almost exactly; the rest is the remainder, and shrinks with the cube of the width.
"""

from workbench.calculus.function import Box, Function
from workbench.expressions import operations as op
from workbench.expressions.graph import ZERO, Node, dot, node, times, where
from workbench.forms.centered import centered
from workbench.forms.enclosure import Curvature, Enclosure, LinearBound, offsets


def taylor(f: Function, box: Box) -> Enclosure:
    """Taylor's theorem needs f smooth on the box. Elsewhere this is the centered form."""
    centre = [x.mid for x in box]
    t = offsets(box, centre)
    value, gradient, hessian = f(centre), f.gradient(centre), f.hessian(box)
    is_smooth, fallback = f.is_smooth(box), centered(f, box)

    remainder, at_least, at_most = split_quadratic(value, gradient, hessian, t)

    plain = LinearBound(value + _half_quadratic(hessian, t), gradient, centre)
    gradient_over_box = [
        where(is_smooth, natural.intersect(at_centre + dot(row, t)), natural)
        for natural, at_centre, row in zip(f.gradient(box), gradient, hessian, strict=True)
    ]
    return Enclosure(
        where(is_smooth, remainder + at_least.intersect(at_most), fallback.value),
        plain.provided(is_smooth),
        gradient_over_box,
        Curvature(gradient, hessian, centre),
        for_minimum=where(
            is_smooth, (remainder + at_least).intersect(plain.over(box)), fallback.value
        ),
    )


def split_quadratic(
    value: Node, gradient: Box, hessian: list[list[Node]], t: Box
) -> tuple[Node, Node, Node]:
    """value + g·t + ½ t′Ht lies in the first interval plus either of the two half-lines."""
    g, h = [x.mid for x in gradient], [[x.mid for x in row] for row in hessian]
    rest = [offsets(row, middle) for row, middle in zip(hessian, h, strict=True)]
    remainder = value + dot(offsets(gradient, g), t) + _half_quadratic(rest, t)
    at_most = -_quadratic_minimum([-x for x in g], [[-x for x in row] for row in h], t)
    return remainder, _quadratic_minimum(g, h, t), at_most


def _half_quadratic(matrix: list[list[Node]], t: Box) -> Node:
    """½ t′Mt for a symmetric M, in plain interval arithmetic."""
    total = ZERO
    for j, row in enumerate(matrix):
        total += times(0.5 * t[j] ** 2, row[j]) + times(t[j], dot(row[:j], t))
    return total


def _quadratic_minimum(g: Box, h: list[list[Node]], t: Box) -> Node:
    """[m, ∞), where m is the least value of g·t + ½ t′ht."""
    entries = [entry for row, last in zip(h, g, strict=True) for entry in (*row, last)]
    return node(op.QUADRATIC_MINIMUM, *entries, *t)
