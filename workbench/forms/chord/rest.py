"""The part of a large market that a tape does not sum by itself."""

from __future__ import annotations

from typing import NamedTuple

from workbench.calculus.function import Box
from workbench.expressions.functions import maximum
from workbench.expressions.graph import ENTIRE, ZERO, Node, or_else
from workbench.forms.chord.paraboloid import Paraboloid
from workbench.forms.taylor import split_quadratic

_FLAT = Paraboloid(ZERO, [ZERO, ZERO], ZERO)


class Rest(NamedTuple):
    """What those demand points add that are left out of the table, as summed elsewhere."""

    #: At the two ends of the quality's range.
    ends: tuple[Paraboloid, Paraboloid] = (_FLAT, _FLAT)
    #: p and c of a further term p·(tx² − ty²) + 2c·tx·ty, which both ends have.
    skew: tuple[Node, Node] | None = None
    #: As in `RowChords`.
    bend_in_pull: Node = ZERO
    #: Roughly by how much the paraboloids are too high.
    gaps: Node = ZERO
    #: A lower bound, if the paraboloids are only upper ones.
    least: Node | None = None


NO_REST = Rest()


def highest(
    ends: tuple[Paraboloid, Paraboloid], skew: tuple[Node, Node], bulge: Node, t: Box
) -> Node:
    """(−∞, m], from one quadratic in t and the fraction v of the pull's range. Order 3."""
    (low, high), (plus, cross), unit = ends, skew, ZERO.hull(1)
    bend, (twist_x, twist_y) = maximum(low.bend, high.bend), map(Node.__sub__, high.tilt, low.tilt)
    hessian = [
        [2 * (bend + plus), 2 * cross, twist_x],
        [2 * cross, 2 * (bend - plus), twist_y],
        [twist_x, twist_y, -2 * bulge],
    ]
    gradient = [*low.tilt, high.constant.hi - low.constant.hi + bulge]
    remainder, _, at_most = split_quadratic(low.constant.hi, gradient, hessian, [*t, unit])
    return or_else(remainder + at_most, ENTIRE)
